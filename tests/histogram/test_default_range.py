"""No single pixel decides a picture, and even bins are spent where the pixels are."""

import pickle

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from skimage import color, data, transform

import tonewright as tw
from tests.cases import CASES, TILED, WHOLE, each
from tests.oracles import distance
from tests.samples import DATA, needs_data

CAMERA, COFFEE = data.camera(), data.coffee()[::3, ::3]
SMALL, PAGE = CAMERA[::3, ::3], data.page()[:, :200]
TYPES = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"]
# Their slopes are measured against the range.
BY_SLOPE = ("clahe", "octm", "joint_octm", "gated_equalize", "soft_equalize", "weighted_equalize")
each_by_slope = each(where=lambda case: case.name in (*BY_SLOPE, "warp", "split_equalize"))


def shown(case, image, **options):
    if case.name == "black_white_stretch":  # The case's own lie outside most of these images.
        options |= {"black": None, "white": None}
    return case(image, out_dtype="u1", **options)


def with_pixel(image, value):
    spoiled = image.copy()
    spoiled[5, 5] = value
    return spoiled


def largest_step(call, image, values):
    """The most that the other pixels move on average, from one value of a pixel to the next."""
    results = np.array([call(with_pixel(image, value)) for value in values], float)
    results[:, 5, 5] = 0
    return np.abs(np.diff(results, axis=0)).reshape(len(values) - 1, -1).mean(axis=1).max()


def drawn(dtype, rng, grey=SMALL, colored=COFFEE[:100, :140]):
    """A picture somewhere in its type. It has a fine grain, as that of a sensor has."""
    picture = (grey if rng.random() < 0.7 else colored) / 255
    picture = (picture + rng.random(picture.shape) / 255).clip(0, 1)
    if dtype.kind == "f":
        low, span = [(0, 0.2), (0, 1), (0.3, 0.6), (500, 255), (-100, 300)][rng.integers(5)]
    elif dtype.itemsize == 1:
        low, span = np.iinfo(dtype).min + rng.integers(60), rng.integers(150, 190)
    else:
        low, span = rng.integers(-1024 if dtype.kind == "i" else 0, 999), rng.integers(700, 9000)
    return (low + span * picture).astype(dtype)


def walk(image, upward, is_in_steps_of_type):
    """From inside the data to the end of its type. Steps grow with the distance from the data."""
    limits = np.finfo(image.dtype) if image.dtype.kind == "f" else np.iinfo(image.dtype)
    low, high = float(image.min()), float(image.max())
    end = float(limits.max if upward else limits.min) * (1 - 1e-15)
    near = np.r_[np.arange(-0.01, 0.06, 0.002), np.geomspace(0.06, 1, 12)]
    far = np.r_[np.arange(1.15, 3.1, 0.15), np.geomspace(3.6, 30, 9)]
    spans = np.r_[near, far, np.geomspace(100, 1e300, 40)[:6], 1e303]
    values = (high + (high - low) * spans) if upward else (low - (high - low) * spans)
    if is_in_steps_of_type:
        stop = float(upward) if image.dtype.kind == "f" else end
        values = np.r_[np.linspace(high if upward else low, stop, 80), values[-1]]
    values = values.clip(*sorted((end, low if upward else high)))
    return values[np.r_[True, np.diff(values) != 0]].astype(image.dtype)


@each(CASES, lambda case: case.name != "bit_planes")
@pytest.mark.parametrize("dtype", TYPES)
def test_no_step_of_one_pixel_moves_the_others(case, dtype):
    rng = np.random.default_rng([TYPES.index(dtype), CASES.index(case)])
    # In a photograph, what `document` takes for paper is arbitrary.
    pages = (PAGE, PAGE[..., None] * [1, 0.95, 0.8]) if case.name == "document" else ()
    image = drawn(np.dtype(dtype), rng, *pages)
    # The sweeps start at the darkest pixel and stop at white, so that they follow a pixel as far as
    # it goes within the range.
    follows = case.name == "hillock" and (dtype[0] != "f" or 0 <= image.min() <= image.max() <= 1)
    values = walk(image, rng.random() < 0.5, follows)
    values = values[:-1] if follows and dtype[0] == "f" else values
    # However little their bins shift, the optimum of a linear program can move to another corner.
    limit = 3 if case.name in ("octm", "joint_octm") else 2
    assert largest_step(lambda each: shown(case, each), image, values) <= limit


@pytest.mark.parametrize(
    ("method", "image", "values"),
    [
        ("clahe", CAMERA[::2, ::2].astype("u2") * 12 + 300, range(3300, 4400, 11)),
        ("photo", COFFEE.astype("u2") * 16 + 15, range(4090, 4300, 3)),
        ("document", COFFEE.astype("u2") * 32 + 31, range(8185, 8500, 5)),
        ("photo", COFFEE.astype("i2") * 16, range(20, -200, -4)),
        ("zscale", SMALL // 2 + 100, range(110, -1, -1)),
        ("clahe", (SMALL // 4).astype("i1"), range(3, -9, -1)),
    ],
)
def test_where_there_could_be_a_threshold(method, image, values):
    assert largest_step(lambda x: tw.enhance(x, method, out_dtype="u1"), image, values) <= 2


@pytest.mark.parametrize("method", ["clahe", "midtone", "auto"])
def test_a_bright_patch_fades_in_as_it_grows(method):
    rng = np.random.default_rng(0)
    image, means = CAMERA[::2, ::2].astype("u2") * 4 + 100, []
    glare = rng.integers(3000, 4000, image.size)
    for count in range(1500):
        image.flat[:count] = glare[:count]
        means.append(tw.enhance(image, method, out_dtype="u1")[16:].mean())
    assert np.abs(np.diff(means)).max() < 0.05 * np.ptp(means)


@each()
@pytest.mark.parametrize("value", [-1e-7, 1.0001, -0.2, 1.3])
def test_a_float_just_beyond_0_to_1(case, value):
    image = with_pixel(SMALL / 255 * 0.2, value)
    assert distance(shown(case, image), shown(case, image.clip(0, 1))).mean() < 0.5


@each(WHOLE, lambda case: case.name != "tone_map")  # Light has no range to overshoot.
@pytest.mark.parametrize("image", [SMALL / 255, data.astronaut()[::4, ::4] / 850], ids=np.ndim)
def test_floats_that_were_resized(case, image):
    resized = transform.resize(image, (200, 200), order=3, clip=False)
    assert resized.min() < 0
    assert distance(shown(case, resized), shown(case, resized.clip(0, 1))).mean() < 1


@pytest.mark.parametrize(("low", "high"), [(-0.1, 0.1), (-0.01, 0.02), (1, 1.2), (0, 2), (-1, 1)])
def test_floats_that_are_measurements_keep_their_range(low, high):
    image = low + (high - low) * (CAMERA / 255)
    for method, options in (("clahe", {}), ("gamma", {"gamma": 2})):
        assert tw.fit(image, method, **options).in_range == (image.min(), image.max())


def test_a_threshold_may_lie_among_the_outliers():
    hot = with_pixel(SMALL + 500.0, 1e6)
    assert tw.threshold(hot, 1e5).sum() == 1
    assert tw.slice_levels(hot, 1e5, 1e7, keep=False).sum() == 1


@each_by_slope
def test_a_saturated_column(case):
    clean = CAMERA[::2, ::2].astype("u2") * 4 + 100
    spoiled = clean.copy()
    spoiled[:, 100] = 65535
    assert abs(shown(case, spoiled).mean() - shown(case, clean).mean()) < 3


def radar(dtype, shape=(256, 256)):
    """Speckle, and the same with a thousandth of its pixels up to 1,000 times as bright."""
    rng = np.random.default_rng(0)
    speckle = rng.gamma(4, 4, shape) * np.linspace(1, 2, shape[1])
    gains = np.where(
        rng.random(shape) < 1e-3, np.geomspace(1, 1000, 999).take(rng.integers(999, size=shape)), 1
    )
    return speckle.astype(dtype), (speckle * gains).astype(dtype)


@each_by_slope
@pytest.mark.parametrize("dtype", ["f4", "i4"])
def test_a_bright_tail_leaves_the_picture_visible(case, dtype):
    clean, bright = (shown(case, each).mean() for each in radar(dtype))
    assert clean - 10 < bright < clean + 40


@pytest.mark.parametrize("method", ["clahe", "octm", "warp", "soft_equalize"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_tail_keeps_its_order(method, sign):
    image = sign * radar("f8")[1]
    result = tw.enhance(image, method, grid=None)
    far = sign * image > 200
    assert (np.diff(result[far][np.argsort(image[far])]) > 0).all()
    assert (np.diff(result.flat[np.argsort(image, axis=None)]) >= 0).all()
    assert_array_equal(tw.fit(image, method, grid=None)(image), result)


@each(where=lambda case: case.name in ("clahe", "octm"))
def test_a_tail_in_every_scope(case):
    image = radar("u2")[1]
    result = case(image)
    assert len(np.unique(result[image > 500])) > 0.9 * len(np.unique(image[image > 500]))
    stands_out = (image[:, 1:] > 500) & (image[:, :-1] < 100)
    assert (result[:, 1:] > result[:, :-1])[stands_out].all()
    assert_array_equal(case(da.from_array(image, 100)).compute(scheduler="synchronous"), result)


@pytest.mark.parametrize("grid", [None, 4])
def test_a_histogram_remembers_its_tail(grid):
    image = radar("u2", (768, 768))[1]
    counted = pickle.loads(pickle.dumps(tw.histogram(image, grid=grid)))
    for each_histogram in (counted, counted + counted):
        assert (
            distance(tw.fit(each_histogram, "clahe")(image), tw.clahe(image, grid=grid)).max()
            <= 257
        )


def test_a_picture_that_fills_its_type_keeps_its_highlights():
    moon = data.moon()
    assert distance(tw.clahe(moon * np.uint16(257), out_dtype="u1"), tw.clahe(moon)).max() <= 1


@needs_data
@pytest.mark.parametrize("name", ["astro_spitzer_float32", "fluorescence_speckles_12bit"])
def test_real_long_tails(name):
    image = pytest.importorskip("tifffile").imread(DATA / "deep" / f"{name}.tif")
    result = tw.octm(image, out_dtype="f8")
    assert np.nanpercentile(result, 95) > 0.25
    assert (result == 1).sum() <= (image == np.nanmax(image)).sum()


@each(WHOLE + TILED, lambda case: case.name not in ("equalize", "match", "threshold"))
@pytest.mark.parametrize("fill", [np.finfo("f4").min, -1e20])
def test_a_fill_of_any_size(case, fill):
    def filled(value):
        image = (SMALL + 500.0).astype("f4")
        image[:17] = value
        return shown(case, image)[17:]

    assert distance(filled(fill), filled(-9999)).mean() < 1


@pytest.mark.parametrize("fill", [-9999, -1e20, 1e20])
def test_a_fill_takes_no_tones_from_the_picture(fill):
    image = (CAMERA + 500.0).astype("f4")
    image[:50] = fill
    assert len(np.unique(tw.enhance(image, out_dtype="u1")[50:])) >= 237
    assert tw.fit(image, "clahe").in_range == (500, 755)


def saturation(picture):
    return color.rgb2hsv(picture)[16:, :, 1].mean()


@each(where=lambda case: case.uses_histogram or case.name == "photo")
@pytest.mark.parametrize(("dtype", "scale"), [("f4", 1), ("u2", 200)])
def test_a_lamp_takes_no_colour_from_the_picture(case, dtype, scale):
    clean = data.astronaut()[::3, ::3] / 255 * scale
    lit = clean.copy()
    lit[2:12, 2:12] = scale * np.geomspace(1, 300, 100).reshape(10, 10, 1)
    before, after = (saturation(shown(case, each.astype(dtype))) for each in (clean, lit))
    assert after > 0.75 * before


@pytest.mark.parametrize("scale", [1, 1 / 300])
def test_a_lamp_in_any_range(scale, tmp_path):
    clean = data.astronaut() / 255
    lit = clean.copy()
    lit[:15, :60] = np.geomspace(1, 300, 900).reshape(15, 60, 1)
    result = tw.stretch(lit * scale)
    assert saturation(result) > 0.95 * saturation(clean)
    tw.fit(lit * scale, "stretch").save(tmp_path / "curve.json")
    assert_array_equal(tw.load(tmp_path / "curve.json")(lit * scale), result)
    video = tw.VideoEnhancer("stretch")
    assert saturation(
        [video(lit * scale * gain) for gain in (1, 0.99, 0.98)][-1]
    ) > 0.9 * saturation(clean)


@pytest.mark.parametrize("method", ["clahe", "octm", "auto", "negative"])
@pytest.mark.parametrize("seed", range(12))
def test_a_subsample_never_changes_the_range(method, seed):
    """Chunks are always counted in full."""
    rng = np.random.default_rng(seed)
    picture = (CAMERA, data.astronaut(), data.moon())[seed % 3] / 255
    image = (picture + rng.normal(0, 0.002, picture.shape)).clip(0, 1) ** rng.uniform(0.5, 3)
    image.flat[rng.integers(image.size, size=rng.integers(4))] = rng.uniform(1, 1.06)
    image = (image * 4000).astype("u2") if seed % 2 else image * [1, 255, 2][seed // 2 % 3]
    lazy = tw.enhance(da.from_array(image, 300), method)
    assert_array_equal(lazy.compute(scheduler="synchronous"), tw.enhance(image, method))
