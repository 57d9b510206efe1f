"""The stretches for sky and instrument data, beside astropy and their formulas."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests.samples import DATA, needs_data

visualization = pytest.importorskip("astropy.visualization")

STRETCHES = [tw.zscale, tw.midtone, tw.asinh, partial(tw.stretch, sigmas=2)]
each_stretch = pytest.mark.parametrize(
    "call", STRETCHES, ids=["zscale", "midtone", "asinh", "sigmas"]
)


def star_field(seed=0, stars=900, shape=(170, 200)):
    rng = np.random.default_rng(seed)
    sky = rng.normal(1000, 10, shape)
    sky.flat[rng.integers(0, sky.size, stars)] += 3e4 * rng.random(stars) ** 6
    return sky


SKIES = {
    "floats": star_field(),
    "crowded": star_field(1, 6000).astype("f4"),
    "counts": star_field(2).astype("u2"),
    "about zero": star_field(3) - 1000,
    "fractions": star_field(4) / 32_000,
    "moon": data.moon()[::3, ::3],
}
each_sky = pytest.mark.parametrize("sky", SKIES.values(), ids=SKIES)


def assert_near_astropy(image, contrast=0.25):
    interval = visualization.ZScaleInterval(n_samples=image.size, contrast=contrast)
    low, high = interval.get_limits(image.astype(float))
    found = tw.fit(image, "zscale", contrast=contrast).details
    assert_allclose([found["black"], found["white"]], [low, high], atol=0.02 * (high - low), rtol=0)
    line = np.interp(image, (found["black"], found["white"]), (0, 1))
    assert_allclose(tw.zscale(image, contrast, out_dtype="f8"), line, atol=1e-9)


@each_sky
@pytest.mark.parametrize("contrast", [0.25, 1])
def test_zscale_is_astropys(sky, contrast):
    assert_near_astropy(sky, contrast)


@needs_data
@pytest.mark.parametrize("name", ["astro_spitzer_float32", "fluorescence_speckles_12bit"])
def test_zscale_on_real_images(name):
    image = pytest.importorskip("tifffile").imread(DATA / "deep" / f"{name}.tif")
    assert_near_astropy(image[:: len(image) // 150, :: image.shape[1] // 150])


@each_sky
@pytest.mark.parametrize(("sigmas", "target"), [(2.8, 0.25), (1, 0.1)])
def test_midtone_follows_its_formula(sky, sigmas, target):
    median = float(np.median(sky))
    deviation = 1.4826 * float(np.median(np.abs(sky - median)))
    curve = tw.fit(sky, "midtone", sigmas=sigmas, target=target, out_dtype="f8")
    ends = curve.details["black"], curve.details["white"]
    assert ends[0] == pytest.approx(median - sigmas * deviation, abs=0.03 * deviation)
    assert ends[1] == (255 if sky.dtype == "u1" else max(sky.max(), 1))
    x, middle = np.interp(sky, ends, (0, 1)), np.interp(median, ends, (0, 1))
    m = middle * (target - 1) / (2 * middle * target - middle - target)
    assert_allclose(curve(sky), (m - 1) * x / ((2 * m - 1) * x - m), atol=2e-3)
    assert np.median(curve(sky)) == pytest.approx(target, abs=2e-3)


@each_sky
@pytest.mark.parametrize("softening", [0.1, 1e-4])
def test_asinh_is_astropys(sky, softening):
    curve = tw.fit(sky, "asinh", softening=softening, out_dtype="f8")
    ends = curve.details["black"], curve.details["white"]
    wanted = np.percentile(sky, (0.25, 99.75), method="inverted_cdf")
    assert_allclose(ends, wanted, atol=1e-3 * np.ptp(wanted), rtol=0)
    expected = visualization.AsinhStretch(softening)(np.interp(sky, ends, (0, 1)))
    assert_allclose(curve(sky), expected, atol=5e-5)


@each_sky
def test_a_stretch_about_the_mean(sky):
    mean, deviation = sky.mean(dtype=float), sky.std(dtype=float)
    expected = np.interp(sky, (mean - 2.5 * deviation, mean + 2.5 * deviation), (0, 1))
    assert_allclose(tw.stretch(sky, sigmas=2.5, out_dtype="f8"), expected, atol=2e-3)


@each_stretch
@pytest.mark.parametrize(("scale", "hot"), [(1, 1e30), (1, -1e9), (2e-6, 1), (np.uint16(1), 65535)])
def test_nan_and_hot_pixels(call, scale, hot):
    sky = np.random.default_rng(0).gamma(4, 20, (200, 200)).astype("u2") * scale
    sky = sky + 0.0 if type(scale) is int else sky
    spoiled = sky.copy()
    spoiled[0, :20] = hot
    if sky.dtype.kind == "f":
        spoiled[1, :40] = np.nan
    found = call(spoiled, out_dtype="f4")
    assert_array_equal(np.isnan(found), np.isnan(spoiled))
    assert np.abs(found - call(sky, out_dtype="f4"))[2:].max() < 0.02
    assert np.ptp(found[2:]) > 0.6


@each_stretch
def test_a_hot_pixel_within_the_types_range(call):
    clean = np.random.default_rng(0).normal(40, 3, (150, 150)).astype("u1")
    hot = clean.copy()
    hot[7, 7] = 255
    assert np.abs(call(hot).astype(int) - call(clean))[8:].max() <= 1


def test_a_dead_column_does_not_widen_the_deviation():
    frame = np.random.default_rng(0).normal(1000, 10, (200, 200)).astype("u2")
    frame[:, 7] = 65535
    assert tw.stretch(frame, sigmas=2, out_dtype="u1")[:, 8:].std() > 55


def test_midtone_on_tiny_fluxes():
    fluxes = (star_field() * 1e-25).astype("f4")
    assert np.median(tw.midtone(fluxes)) == pytest.approx(0.25, abs=0.01)


@each_stretch
def test_a_background_of_one_tone_hides_no_star(call):
    counts = np.zeros((60, 60), "u2")
    counts[::6, ::6] = np.arange(1, 101).reshape(10, 10)
    result = call(counts, out_dtype="u1")
    assert result[1, 1] <= 128 < 250 <= result.max()
    assert len(np.unique(result)) > 15


@pytest.mark.parametrize("call", [tw.zscale, tw.midtone, tw.asinh])
def test_tiles_level_a_sloping_sky(call):
    sky = star_field(shape=(240, 240)) + np.linspace(0, 150, 240)

    def slope(result):
        return np.median(result[:, 160:220]) - np.median(result[:, 20:80])

    assert abs(slope(call(sky, grid=8))) < 0.15 * slope(call(sky))


@pytest.mark.parametrize("call", [tw.midtone, tw.asinh])
def test_a_faint_star_keeps_its_colour(call):
    sky = np.dstack([star_field(stars=0)] * 3)
    sky[:9] += np.linspace(0, 900, 200)[:, None]
    sky[80:90, 80:90] = 1060, 1040, 1020
    red, green, blue = call(sky)[85, 85]
    assert red > 1.15 * green > 1.15**2 * blue


@pytest.mark.parametrize(
    ("call", "options"),
    [
        (tw.stretch, {"sigmas": 2, "percentiles": (2, 98)}),
        (tw.stretch, {"sigmas": 0}),
        (tw.zscale, {"contrast": 0}),
        (tw.midtone, {"target": 1}),
        (tw.asinh, {"softening": 0}),
    ],
)
def test_mistakes(call, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        call(SKIES["moon"], **options)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("stretch", {}),
        ("stretch", {"max_slope": 2}),
        ("zscale", {}),
        ("midtone", {}),
        ("asinh", {}),
    ],
)
@pytest.mark.parametrize("dtype", ["u2", "f8"])
def test_details_are_the_contrast_limits(method, options, dtype):
    curve = tw.fit(star_field().astype(dtype), method, out_dtype="f8", **options)
    black, white = curve.details["black"], curve.details["white"]
    tones = np.linspace(black, white, 9)[None]
    shown = curve(tones)[0]
    assert 900 < black < white
    assert shown[[0, -1]] == pytest.approx([0, 1], abs=0.01)
    assert (np.diff(shown) > 0).all()


@pytest.mark.parametrize("dtype", ["u2", "f8"])
def test_the_limits_of_sigmas_may_lie_beyond_the_data(dtype):
    sky = star_field().astype(dtype)
    curve = tw.fit(sky, "stretch", sigmas=2, out_dtype="f8")
    black, white = curve.details["black"], curve.details["white"]
    assert black < sky.min()
    assert_allclose([black, white], sky.mean() + np.array([-2, 2]) * sky.std(), atol=5)
    assert_allclose(curve(sky), ((sky - black) / (white - black)).clip(0, 1), atol=1e-3)
