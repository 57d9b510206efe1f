"""The automatic method: what it promises for each kind of image."""

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image, ImageOps
from skimage import data

import tonewright as tw
from tests.oracles import LUMA, distance, hue, hue_shift
from tests.samples import DATA, in_bytes, needs_data, noise
from tests.spoiling import errors

photos = [
    each[::3, ::3] for each in (data.astronaut(), data.coffee(), data.camera(), data.chelsea())
]
coffee = photos[1]


def read(name):
    return np.asarray(Image.open(DATA / "photos" / name))[::2, ::2]


def check_restoration(originals):
    ours = errors(tw.enhance, originals)
    peer = errors(
        lambda image: np.asarray(ImageOps.autocontrast(Image.fromarray(image))), originals
    )
    assert ours[0] <= 6
    assert ours.mean() <= 0.75 * peer.mean()


def test_spoiled_samples_are_restored():
    check_restoration(photos)


@needs_data
def test_spoiled_kodak_photographs_are_restored():
    check_restoration([read(path.name) for path in sorted((DATA / "photos").glob("kodim*"))])


@pytest.mark.parametrize("dtype", ["u1", "u2", "i2", "f4"])
def test_strength_starts_from_the_input(dtype):
    hazy = (coffee * 0.35 + 80) * {"u1": 1, "f4": 1 / 255}.get(dtype, 100)
    hazy = hazy.astype(dtype)
    assert_array_equal(tw.enhance(hazy, strength=0), hazy)
    results = [tw.enhance(hazy, strength=s) for s in (0.01, 0.5, 1)]
    assert distance(results[0], hazy).mean() < 0.03 * distance(results[2], hazy).mean()
    assert (np.diff([(result @ LUMA).std() for result in results]) > 0).all()


def test_strength_above_one_exaggerates():
    dark = coffee // 2
    assert tw.enhance(dark, strength=1.5).mean() > 1.15 * tw.enhance(dark).mean()


@pytest.mark.parametrize(
    "family",
    [
        lambda x, t: x * (1 - 0.97 * t),
        lambda x, t: x * (1 - 0.97 * t) + 0.6 * t,
        lambda x, t: x ** (5 ** (2 * t - 1)),
        lambda x, t: np.where(np.linspace(0, 1, x.size).reshape(x.shape) < t, 0.9, 0.3 * x + 0.2),
    ],
)
def test_no_jumps_between_regimes(family):
    """A jump would stay as large when the steps between inputs are made smaller."""
    grey = photos[2] / 255

    def step(t, size):
        return distance(*(tw.enhance(family(grey, each)) for each in (t, t + size))).mean()

    start, size = max(np.linspace(0, 0.98, 50), key=lambda t: step(t, 0.02)), 0.02
    for _ in range(9):
        size /= 2
        start = max((start, start + size), key=lambda t: step(t, size))
    assert step(start, size) < 1 / 255


def test_fit_shows_what_was_chosen():
    curve = tw.fit(coffee // 4)
    assert curve.details["gain"] == pytest.approx(4, rel=0.1)
    assert "gain=" in repr(curve)
    assert (np.diff(curve.values) >= 0).all()


def test_haze_is_removed_from_the_colours_too():
    result = tw.enhance((coffee * 0.35 + 77).astype("u1"))
    assert hue(result)[1].mean() == pytest.approx(hue(coffee)[1].mean(), rel=0.15)


def test_vivid_colours_are_not_taken_for_haze():
    hues = np.linspace(0, 2 * np.pi, 4096).reshape(64, 64, 1)
    vivid = (127.5 + 200 * np.cos(hues + np.array([0, 2.1, 4.2]))).clip(0, 255).astype("u1")
    assert distance(tw.enhance(vivid), vivid).mean() < 6


def test_a_narrow_histogram_is_not_turned_into_noise():
    flat = np.random.default_rng(0).integers(120, 124, (64, 64), "u1")
    assert tw.enhance(flat).std() < 40


@pytest.mark.parametrize("padding", [0, 0.3, 0.9])
def test_hot_pixels_and_padding_do_not_fool_it(padding):
    clean = photos[2] * 4.0 + 7000
    expected = tw.enhance(clean.astype("u2"), out_dtype="u1")
    rows = round(len(clean) * padding / (1 - padding))
    for dtype, hot in [("u2", 65535), ("f4", 1e9)]:
        spoiled = np.vstack([clean, np.zeros((rows, clean.shape[1]))]).astype(dtype)
        spoiled[5, 5:9] = hot
        assert distance(tw.enhance(spoiled, out_dtype="u1")[: len(clean)], expected).mean() < 10


@pytest.mark.parametrize("gain", [0.3, 1])
def test_sixteen_bits_get_the_curve_of_floats(gain):
    """Most of so many levels are interpolated, whereas those of floats are each worked out."""
    deep = (data.camera() + np.random.default_rng(0).random((512, 512))) * gain * 255
    deep = deep.astype("u2")
    assert distance(tw.enhance(deep, bits=16) / 65535, tw.enhance(deep / 65535)).max() < 0.002


def test_floats_far_below_one():
    assert np.ptp(tw.enhance((photos[2] * 1e-6).astype("f4"))) > 0.9


def test_a_chart_is_left_alone():
    chart = np.full((90, 120, 3), 245, "u1")
    chart[20:70, 10:30], chart[40:70, 50:70] = (200, 60, 40), (50, 90, 180)
    assert_array_equal(tw.enhance(chart), chart)


@needs_data
@pytest.mark.parametrize("name", ["lol001_kitchen.png", "vv_backlit_alhambra.jpg"])
def test_shadows_are_lifted_without_burning_or_dulling(name):
    image = read(name)
    result = tw.enhance(image)
    before, after = image @ LUMA, result @ LUMA
    shadows = before < np.median(before)
    assert after[shadows].mean() > 2.5 * before[shadows].mean()
    assert (after > 254).mean() < (before > 254).mean() + 0.005
    assert hue(result)[1].mean() > hue(image)[1].mean()
    assert hue_shift(image, result)[hue(result)[1] > 20].max() < 5


@needs_data
@pytest.mark.parametrize("path", sorted((DATA / "deep").glob("*.tif")), ids=lambda path: path.name)
def test_instrument_data_uses_the_range(path):
    image = tifffile.imread(path, key=0)
    assert np.ptp(np.percentile(tw.enhance(image, out_dtype="u1"), (0.5, 99.5))) > 150


@needs_data
@pytest.mark.parametrize(("method", "most"), [(tw.enhance, 5.5), (tw.photo, 6.5)])
def test_good_photographs_are_spared(method, most):
    images = (np.asarray(Image.open(path)) for path in (DATA / "good").glob("*.webp"))
    moved = np.array([distance(method(each), each).mean() for each in images])
    assert moved.mean() <= most
    assert (moved > 25).mean() < 0.055


@pytest.mark.parametrize("method", [tw.enhance, tw.photo])
@pytest.mark.parametrize("overexposure", [1, 1.4, 2])
@pytest.mark.parametrize("photo", photos)
def test_a_percent_of_exposure_moves_it_little(method, overexposure, photo):
    clipped = in_bytes(photo * overexposure + 10.0)
    means = [method(in_bytes(clipped * gain)).mean() for gain in 1.1 * 0.99 ** np.arange(35)]
    assert np.abs(np.diff(means)).max() <= 5


def scanned(picture, width, has_holes):
    rng = np.random.default_rng(0)
    scan = rng.normal(8, 4, (len(picture) + 2 * width, picture.shape[1] + 2 * width, 3))
    for left in range(10, scan.shape[1] - 30, 50) if has_holes else ():
        scan[width // 4 : width // 2, left : left + 25] += 238
    scan[width:-width, width:-width] = picture
    return in_bytes(scan)


@pytest.mark.parametrize("method", [tw.enhance, tw.photo])
@pytest.mark.parametrize("has_holes", [False, True])
@pytest.mark.parametrize("width", [5, 20, 70])
@pytest.mark.parametrize("picture", [data.astronaut() // 3 + 80, data.coffee() // 2 + 60])
def test_a_scans_border_does_not_defeat_it(method, has_holes, width, picture):
    inside = method(scanned(picture, width, has_holes))[width:-width, width:-width]
    assert inside.std() > 0.9 * method(picture).std()


def test_a_silhouette_under_a_dim_sky_is_not_blackened():
    ground = data.grass()[:90, :300] * 0.1 + 3
    scene = in_bytes(np.vstack([np.linspace(150, 50, 110)[:, None] + noise((110, 300), 2), ground]))
    assert tw.enhance(scene)[110:].mean() > scene[110:].mean()


def test_water_does_not_turn_neon():
    water = in_bytes(photos[3] * [0.1, 0.6, 0.4] + [5, 60, 45])
    assert hue(tw.enhance(water))[1].mean() < 1.25 * hue(water)[1].mean()


def test_tiles_of_floats_with_few_tones_are_those_of_bytes():
    dark = np.dstack([photos[2] // 5, photos[2] // 4, photos[2] // 4 + 6])
    assert distance(255 * tw.enhance(dark / 255, grid=4), tw.enhance(dark, grid=4)).mean() < 3
