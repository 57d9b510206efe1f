"""The kernels against plain NumPy, and every vector target and thread count against each other."""

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests import oracles
from tests.cases import each
from tests.gathering import gathered
from tests.oracles import distance
from tonewright import _core

seeds = st.integers(0, 2**32)


def noise(shape, dtype="u1", seed=0):
    values = np.random.default_rng(seed).random(shape) ** 2
    return (values if np.dtype(dtype).kind == "f" else values * np.iinfo(dtype).max).astype(dtype)


@pytest.mark.parametrize(
    "shape", [(1, 1), (3, 31), (17, 129), (701, 1303), (2, 70_001), (40_000, 3)]
)
def test_counts(target, shape):
    image = noise(shape)
    image[: shape[0] // 3] = image[-shape[0] // 3 :] = 9
    mask = noise(shape, seed=1) > 60
    for threads in (1, 2):
        tw.set_threads(threads)
        assert_array_equal(tw.histogram(image).counts, np.bincount(image.ravel(), minlength=256))
        masked = tw.histogram(image, mask=mask).counts
        assert_array_equal(masked, np.bincount(image[mask], minlength=256))
        deep = noise(shape, "u2")
        counts = tw.histogram(deep, bits=16).counts
        assert_array_equal(counts, np.bincount(deep.ravel(), minlength=65536))


@given(seeds, st.lists(st.tuples(st.integers(1, 40), st.integers(1, 6)), min_size=1, max_size=3))
def test_tile_counts(seed, axes):
    shape, grid = [length for length, _ in axes], tuple(min(axis) for axis in axes)
    image = noise(shape, seed=seed)
    counts = tw.histogram(image, grid=grid, channel_axis=None).counts
    for index, tile in oracles.tiles(shape, grid):
        assert_array_equal(counts[index], np.bincount(image[tile].ravel(), minlength=256))


@pytest.mark.parametrize("dtype", ["u1", "u2"])
@pytest.mark.parametrize("masked", [False, True])
@pytest.mark.parametrize("window", [1, 3, 9, 61])
def test_statistics(target, dtype, masked, window):
    photo = data.camera()[100:140, 150:223]
    top = np.iinfo(dtype).max
    image = photo.astype(dtype) * (top // 255)
    valid = noise(photo.shape) > 20 if masked else np.ones(photo.shape, bool)
    weights = noise(photo.shape, "f8")
    weights /= weights.max()
    options = {"mask": valid if masked else None, "bits": 8 * image.itemsize, "importance": weights}

    def check(kind, per_pixel, threshold=0.0):
        table_of = gathered(image, (2, 3), kind, window, threshold, **options)
        for index, tile in oracles.tiles(photo.shape, (2, 3)):
            expected = np.bincount(photo[tile].ravel(), (per_pixel * valid)[tile].ravel(), 256)
            assert_allclose(table_of(kind)[index], expected, atol=2e-5, rtol=1e-6)
        return table_of

    tones = photo / 255
    variance = oracles.windowed_variance(tones, valid, window)
    check("variance", variance)
    check("variance_gate", variance > 0.00123, 0.00123)
    check("importance", weights)

    padded = np.pad(np.where(valid, tones, np.nan), 2, constant_values=np.nan)

    def step(down, across):
        return np.nan_to_num(np.roll(padded, (-down, -across), (0, 1))[2:-2, 2:-2] - tones) * valid

    sizes = np.abs(step(0, -2))
    totals = check("difference_gate", sizes > 5.5 / 255, 5.5 / 255)("differences")
    assert_allclose(totals.ravel(), [sizes[t].sum() for _, t in oracles.tiles(photo.shape, (2, 3))])
    gradient = np.hypot(step(0, 1) - step(0, -1), step(1, 0) - step(-1, 0)) / 2
    check("edges", gradient)


@pytest.mark.parametrize("length", [1, 15, 16, 33, 63, 64, 65, 255, 1000])
def test_lookup(target, length):
    table = noise(256, seed=length)
    image = np.resize(np.random.default_rng(0).permutation(256).astype("u1"), (3, length))
    assert_array_equal(tw.apply_lut(image, table), table[image])
    assert_array_equal(tw.apply_lut(image, table * 0.5, out_dtype="f4"), table[image] * 0.5)
    deep, long_table = noise((3, length), "u2"), noise(65536, "u2")
    assert_array_equal(tw.apply_lut(deep, long_table), long_table[deep])
    signed = deep.view("i2")
    assert_array_equal(
        tw.apply_lut(signed, long_table, out_dtype="u2"), long_table[signed.astype(int) + 32768]
    )


def test_lookup_lays_a_table_over_floats():
    image = noise((9, 9), "f8")
    assert_allclose(tw.apply_lut(image, [0, 3, 1]), np.interp(image, [0, 0.5, 1], [0, 3, 1]))


@pytest.mark.parametrize(
    ("shape", "grid"),
    [((37, 203), (3, 4)), ((5, 2300), (1, 2)), ((9, 11), (9, 11)), ((7, 20, 70), (3, 2, 2))],
)
def test_blending(target, shape, grid):
    values = np.rint(noise((*grid, 256), "f8") * 255)
    image = noise(shape)
    expected = oracles.blended(image, values, np.arange(256))
    # A volume's layers are mixed into 8-bit tables first, which rounds once more.
    assert distance(tw.CurveGrid(values)(image), expected).max() < (
        0.53 if len(grid) == 2 else 1.03
    )
    for dtype, tolerance in [("f4", 1e-4), ("f8", 1e-12)]:
        image = noise(shape, dtype)
        expected = oracles.blended(image, values, np.linspace(0, 1, 256)) / 255
        assert distance(tw.CurveGrid(values)(image), expected).max() < tolerance


@pytest.mark.parametrize(("dtype", "top"), [("u1", 255), ("u2", 65535), ("f4", 1), ("f8", 1)])
def test_colour(target, dtype, top):
    image = noise((50, 101, 3), dtype)
    curve = tw.fit(image, "equalize")
    result = curve(image)
    luma = image @ oracles.LUMA
    goal = np.interp(luma, curve.levels, curve.values)
    assert np.percentile(distance(result @ oracles.LUMA, goal), 99) < 3 / 255 * top
    vivid = np.minimum(oracles.hue(result)[1], oracles.hue(image)[1]) > top / 8
    assert oracles.hue_shift(image, result)[vivid].max() < (2 if dtype == "u1" else 0.02)

    # Saturation follows the luma, as far as the gamut allows.
    floor, new = top / 128, result @ oracles.LUMA
    with np.errstate(divide="ignore", invalid="ignore"):
        limits = (top - new) / (image.max(axis=2) - luma), new / (luma - image.min(axis=2))
    # Black is where the line through the 1% and 99% points of the curve starts.
    ends = np.percentile(luma.round() if top > 1 else luma, [1, 99], method="inverted_cdf")
    black = np.polyfit(np.interp(ends, curve.levels, curve.values), ends, 1)[1]
    gain = np.fmin((new + floor) / ((luma - black).clip(0) + floor), np.fmin(*limits))
    expected = new[..., None] + gain[..., None] * (image - luma[..., None])
    assert (
        np.percentile(distance(result, expected), 99) < (4 / 255 if dtype == "u1" else 2e-4) * top
    )

    identity = tw.Curve([0, top], in_range=(0, top), out_range=(0, top))
    assert distance(identity(image, color="luminance"), image).max() <= (1e-7 if top == 1 else 0)
    grey = np.dstack([image[..., 0]] * 3)
    assert distance(tw.clahe(grey)[..., 1], tw.clahe(image[..., 0])).max() <= 1e-6


def test_byte_luma_is_rec_601(target):
    image = noise((200, 301, 3))
    ours = tw.histogram(image).counts
    exact = np.bincount(np.floor(image @ oracles.LUMA + 0.5).astype(int).ravel(), minlength=256)
    assert np.abs(np.cumsum(ours - exact)).sum() < 0.01 * ours.sum()


def test_float16_is_converted_exactly(target):
    halves = np.arange(65536, dtype="u2").view("f2")
    halves = halves[np.isfinite(halves)][None]
    ends = (-65504, 65504)
    line = tw.Curve([-65536, 65536], in_range=(-65536, 65536), out_range=ends)
    assert_array_equal(line(halves, out_dtype="f8", out_range=ends), halves.astype("f8"))
    values = np.random.default_rng(0).integers(-(2**30), 2**30, (2, 999)) / [[2**15], [2**36]]
    assert_array_equal(line(values, out_dtype="f2", out_range=ends), values.astype("f2"))


@each()
@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_targets_agree(case, dtype):
    photo = data.astronaut()[::8, ::3] / 255
    image = (photo if dtype == "f4" else photo * np.iinfo(dtype).max).astype(dtype)
    alpha = np.dstack([image, image[..., 0]])

    def results(name):
        _core.set_target(name)
        return case(image), case(image[..., 1].copy()), case(alpha, mask=photo[..., 0] > 0.2)

    expected = results("portable")
    for name in _core.available_targets()[1:]:
        for result, wanted in zip(results(name), expected, strict=True):
            assert_array_equal(result, wanted)


@each()
@pytest.mark.parametrize("dtype", ["u1", "f4"])
def test_thread_counts_agree(case, dtype):
    # Large enough to be shared out, which a window's work is at a smaller size.
    image = np.tile(data.coffee(), (1, 2, 1))[: 30 if "window" in dict(case.scope) else None, :1001]
    image = image if dtype == "u1" else (image[..., 1] / 255).astype(dtype)
    tw.set_threads(1)
    expected = case(image)
    tw.set_threads(5)
    assert_array_equal(case(image), expected)


def test_equalize_is_the_textbook_formula():
    for image in (data.moon(), data.camera().astype("u2") * 13, noise((40, 50), "i2")):
        info = np.iinfo(image.dtype)
        below = np.searchsorted(np.sort(image, axis=None), image, side="right")
        expected = info.min + (2 * (info.max - info.min) * below + image.size) // (2 * image.size)
        assert_array_equal(tw.equalize(image), expected)


@given(seeds, st.integers(1, 90), st.integers(1, 90), st.integers(1, 9), st.floats(0.5, 40))
def test_clahe(seed, rows, columns, tiles, clip_limit):
    image = noise((rows + 1, columns), seed=seed)
    image[0, 0], image[1, 0] = 0, 1
    grid = min(tiles, rows + 1), min(tiles + 1, columns)
    result = tw.clahe(image, clip_limit, grid=grid)
    assert distance(result, oracles.clahe(image, clip_limit, grid)).max() < 1.03


def test_clahe_is_close_to_opencv():
    image = data.camera()
    assert distance(tw.clahe(image, 3), cv2.createCLAHE(3, (8, 8)).apply(image)).mean() < 1.5


def test_deep_data_keeps_its_precision():
    ramp = np.arange(4096, dtype="u2").reshape(64, 64)
    assert len(np.unique(tw.clahe(ramp, grid=None))) == 4096
    floats = np.linspace(0, 1, 300**2).reshape(300, 300)
    for method in ("clahe", "equalize"):
        assert (np.diff(tw.enhance(floats, method, grid=None).ravel()[20:]) > 0).all()


@pytest.mark.parametrize("spacing", [3, 16, 64.06, 257])
def test_gaps_between_levels_do_not_weaken_the_clip_limit(spacing):
    image = data.camera()
    promoted = np.rint(image * float(spacing)).astype("u2") + 0
    assert distance(tw.clahe(promoted, out_dtype="u1"), tw.clahe(image)).max() <= 1
