"""The promise of hillock sweeps, on every kind of image."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from skimage import data

import tonewright as tw
from tests.methods.test_hillock_oracle import LUMA, grey, unrounded
from tests.samples import data_files, needs_data
from tonewright import _core

DELTAS = [0, 0.1, 0.5, 1, 2, 10]


def assert_promise(before, after, delta, limits=(0, 255), slack=1e-9):
    for axis in range(before.ndim):
        steps, new_steps = (np.diff(image.astype(float), axis=axis) for image in (before, after))
        assert np.abs(new_steps[steps == 0]).max(initial=0) <= slack
        growth = new_steps * np.sign(steps) - np.abs(steps)
        assert growth.min(initial=0) >= -slack
        bound = delta
        if np.ndim(delta):
            bound = np.maximum(np.delete(delta, 0, axis), np.delete(delta, -1, axis))
        assert (growth <= bound * np.abs(steps) + slack).all()
    assert limits[0] <= after.min() <= after.max() <= limits[1]


def assert_nothing_shrinks(before, after):
    for axis in range(before.ndim):
        steps, new_steps = (np.diff(image.astype("i8"), axis=axis) for image in (before, after))
        assert_array_equal(np.sign(new_steps), np.sign(steps))
        assert (np.abs(new_steps) >= np.abs(steps)).all()


def spiral(size):
    """One corridor that winds inward between walls, and climbs all the way."""
    path, (y, x), (dy, dx) = [], (0, -2), (0, 1)
    for length in [size + 1, *np.repeat(np.arange(size - 1, 0, -2), 2)]:
        path += [(y + dy * k, x + dx * k) for k in range(1, length + 1)]
        (y, x), (dy, dx) = path[-1], (dx, -dy)
    image = np.zeros((size, size))
    image[tuple(np.transpose(path[1:]))] = np.linspace(0.1, 0.7, len(path) - 1)
    return image


def generated():
    rng = np.random.default_rng(0)
    y, x = np.indices((75, 290))
    return {
        "plateaus": np.kron(rng.integers(0, 6, (9, 30)) * 51, np.ones((9, 10))),
        "checkerboard": 100 + 20 * ((x + y) % 2),
        "rough checkerboard": 200 * ((x + y) % 2) + rng.integers(0, 56, x.shape),
        "ramp": 40 + (x + y) // 3,
        "spiral": spiral(141) * 255,
        "pit": 255 - spiral(141) * 255,
        "noise": rng.integers(0, 256, x.shape),
        "constant": np.full(x.shape, 77),
        "row": rng.integers(0, 256, (1, 700)),
        "column": rng.integers(0, 256, (700, 1)),
        "pixel": np.array([[9]]),
        "volume": rng.integers(0, 256, (9, 10, 11)),
    }


IMAGES = {name: image.astype("u1") for name, image in generated().items()}
IMAGES |= {name: grey(name)[-300:, -400:] for name in ("camera", "moon", "coins", "text")}


@pytest.mark.parametrize("name", IMAGES)
def test_the_promise(name):
    image = IMAGES[name]
    for delta in DELTAS:
        exact = unrounded(image, delta, channel_axis=None)
        rounded = tw.hillock(image, delta, channel_axis=None)
        assert_promise(image, exact, delta)
        assert_nothing_shrinks(image, rounded)
        assert_array_equal(rounded, np.floor(exact + 0.5))


@needs_data
@pytest.mark.parametrize("path", data_files("photos"), ids=lambda path: path.name)
def test_the_promise_on_real_photographs(path):
    with Image.open(path) as file:
        colour = np.asarray(file.convert("RGB"))[:500, :700]
    assert_promise(colour[..., 1], unrounded(colour[..., 1], 3), 3)
    assert_promise(colour @ LUMA / 1000, unrounded(colour, 3) @ LUMA / 1000, 3)


@given(
    seed=st.integers(0, 2**32),
    dtype=st.sampled_from(["u1", "i1", "u2", "i2", "u4", "i4"]),
    delta=st.floats(0, 10),
    share=st.sampled_from([1, 0.6, 0.01]),
)
def test_the_promise_for_integers(seed, dtype, delta, share):
    limits = np.iinfo(dtype).min, np.iinfo(dtype).max
    ends = [int(limit * share) for limit in limits]
    image = np.random.default_rng(seed).integers(*ends, (20, 25), dtype, endpoint=True)
    exact = tw.hillock(image, delta, out_dtype="f8", out_range=limits)
    assert_promise(image, exact, delta, limits, slack=limits[1] * 1e-10)
    assert_nothing_shrinks(image, tw.hillock(image, delta))


@pytest.mark.parametrize("dtype", ["u1", "u2", "i2", "i4", "i8"])
@pytest.mark.parametrize("delta", [0.1, 0.3, 0.5, 0.7, 1.1])
def test_half_levels_round_alike(dtype, delta):
    image = grey("camera")[::2, ::2].astype(dtype) - 100 * (dtype[0] == "i")
    result = tw.hillock(image, delta)
    assert_nothing_shrinks(image, result)
    assert_promise(image, result, delta, (-np.inf, np.inf), slack=1)
    assert not np.array_equal(result, image)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("size", [1, 1e-25])
def test_the_promise_for_floats(dtype, size):
    image = (np.random.default_rng(4).random((80, 300)) * size).astype(dtype)
    result = tw.hillock(image, 2, out_dtype="f8")
    assert_promise(image, result, 2, (0, 1), slack=size * 1e-14)
    assert tw.metrics.local_contrast_ratio(image, result) > 1.05


@pytest.mark.parametrize("size", [1e-300, 1e300])
def test_any_range_of_floats_gives_the_same_picture(size):
    image = grey("camera")[::4, ::4]
    result = tw.hillock(image * size, in_range=(0, 255 * size), out_range=(0, 255))
    assert_allclose(result, unrounded(image), atol=1e-4)


@pytest.mark.parametrize("dtype", ["u1", "i2", "u2", "i8", "f2", "f4", "f8"])
@pytest.mark.parametrize("shape", [(40, 50), (40, 50, 3)])
def test_delta_zero_returns_the_input(dtype, shape):
    noise = np.random.default_rng(5).random(shape)
    image = (noise if dtype[0] == "f" else noise * 255).astype(dtype)
    assert_array_equal(tw.hillock(image, 0), image, strict=True)


@pytest.mark.parametrize("name", ["astronaut", "coffee", "rocket", "colorwheel"])
@pytest.mark.parametrize("delta", [0.5, 10])
def test_colour_keeps_its_chromaticity(name, delta):
    image = getattr(data, name)()[::2, ::2]
    result = unrounded(image, delta)
    luma, new_luma = image @ LUMA / 1000, result @ LUMA / 1000
    assert_promise(luma, new_luma, delta, (0, 255 + 1e-9))
    # A clipped channel would fall short of the common factor.
    factor = np.divide(new_luma, luma, out=np.ones_like(luma), where=luma > 0)
    assert_allclose(result, image * factor[..., None], atol=1e-9)
    assert np.abs(tw.hillock(image, delta) - result).max() <= 0.5 + 1e-9
    assert np.abs(result - image).max() > 1


def test_grey_stored_as_colour_is_grey():
    image = grey("coins")
    assert_allclose(unrounded(np.dstack([image] * 3))[..., 0], unrounded(image), atol=1e-4)


def test_linked_channels_share_only_their_range():
    image = np.random.default_rng(6).random((20, 20, 3)) * [2, 5, 9]
    whole = image.min(), image.max()
    expected = tw.hillock(image, color="channels", in_range=whole)
    assert_array_equal(tw.hillock(image, color="linked"), expected)


@pytest.mark.parametrize("dtype", ["f8", "f4", ">f4", "u1", "longdouble"])
def test_a_region_of_interest(dtype):
    image = grey("camera")
    y, x = np.indices(image.shape)
    delta = np.clip(5 - np.hypot(y - 380, x - 300) / 25, 0, 3).astype(dtype)
    result = unrounded(image, delta)
    assert_promise(image, result, delta)
    assert_array_equal(result[delta == 0], image[delta == 0])
    assert tw.metrics.local_contrast_ratio(image, result, mask=delta == 3) > 1.5


def test_an_even_delta_map_is_that_number():
    image = data.chelsea()
    even = np.broadcast_to(1.5, image.shape[:2])
    assert_allclose(unrounded(image, even), unrounded(image, 1.5), atol=1e-9)


def test_delta_may_be_overwritten_by_the_result():
    image = np.random.default_rng(7).random((30, 30, 3))
    expected = tw.hillock(image, image[..., 0], color="channels")
    assert_array_equal(tw.hillock(image, image[..., 0], color="channels", out=image), expected)


@pytest.mark.parametrize(
    ("delta", "message"),
    [
        (-1, "delta must be a number that is at least 0"),
        (np.inf, "delta must be"),
        (True, "delta must be"),
        (np.ones((4, 3)), r"delta.*\(3, 4\).*\(4, 3\)"),
        (np.full((3, 4), -0.5), "each value of delta.*-0.5"),
        (np.full((3, 4), np.nan), "each value of delta.*nan"),
        (np.full((3, 4), np.inf), "each value of delta.*inf"),
    ],
)
def test_bad_deltas(delta, message):
    with pytest.raises((ValueError, TypeError), match=message):
        tw.hillock(np.zeros((3, 4), "u1"), delta)


def test_a_huge_delta():
    image = grey("coins")
    assert_promise(image, unrounded(image, 1e300), 1e300)


def test_too_many_pixels_are_refused():
    with pytest.raises(ValueError, match="limit is 2147483647 pixels"):
        tw.hillock(np.broadcast_to(np.uint8(1), (2**16, 2**15)))


def test_nothing_is_written_if_a_later_channel_is_refused():
    image = np.random.default_rng(8).integers(0, 1000, (9, 9, 3), "u2")
    image[4, 4, 2] = 5000
    kept = image.copy()
    with pytest.raises(ValueError, match="bits=12"):
        tw.hillock(image, bits=12, color="channels", out=image)
    assert_array_equal(image, kept)


@pytest.mark.parametrize("shape", [(1, -1), (-1, 1), (256, 256)])
def test_65536_nested_hillocks(shape):
    ramp = np.arange(2**16, dtype="u2").reshape(shape)
    assert_array_equal(tw.hillock(ramp, 3), ramp)
    assert_array_equal(tw.hillock(ramp.astype("u4"), 3), ramp.astype("u4") * 4)


def test_a_million_nested_slopes():
    # Every step has a slope of its own, and the second row lies at the foot of them all. Walking
    # down one hillock at a time would take 10**11 steps.
    count = 2**20
    image, delta = np.zeros((2, count)), np.ones((2, count))
    image[0], delta[0] = np.linspace(0.01, 0.2, count), np.linspace(0.5, 3, count)
    image[1] = 0.01 * (np.arange(count) % 2)
    result = tw.hillock(image, delta)
    assert_promise(image, result, delta, (0, 1), slack=1e-14)
    assert np.diff(result[0, -2:]) / np.diff(image[0, -2:]) == pytest.approx(4)


def test_a_long_spiral():
    image = spiral(601)
    assert_allclose(tw.hillock(image), image / 0.7, atol=1e-12)


@pytest.mark.parametrize("kind", ["grey", "colour", "floats", "volume"])
def test_every_target_and_thread_count_agrees(kind, target):
    rng = np.random.default_rng(9)
    image = {
        "grey": grey("camera")[:, :-3],
        "colour": data.astronaut()[:, :-3],
        "floats": rng.random((300, 517)),
        "volume": grey("camera").reshape(8, 128, 256),
    }[kind]
    options = {"channel_axis": None, "mask": image != 9} if kind == "volume" else {}
    results = []
    for threads in (2, 5, 1):
        tw.set_threads(threads)
        results.append(unrounded(image, 1.3, **options))
    _core.set_target("portable")
    for result in results:
        assert_array_equal(result, unrounded(image, 1.3, **options))
