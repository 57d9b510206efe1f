"""`sample=n`: measure about n scattered pixels, and map all."""

import dask.array as da
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from skimage import data

import tonewright as tw
from benchmarks.photographs import mosaic
from tests.cases import TILED, WHOLE, each, narrow
from tests.oracles import distance
from tonewright._bench.pictures import Pictures

each_sampling = each(WHOLE + TILED, lambda case: case.takes("sample"))


def chosen(shape, sample):
    """Which pixels are measured, as a mask: each has a value of its own to be found by."""
    numbers = np.arange(np.prod(shape), dtype="u2").reshape(shape)
    counts = tw.histogram(numbers, sample=sample, bits=16, channel_axis=None).counts
    assert counts.max() <= 1
    return counts[: numbers.size].reshape(shape) == 1


@pytest.mark.parametrize("shape", [(250, 260), (1, 65000), (65000, 1), (20, 50, 60), (7, 9000)])
@pytest.mark.parametrize("sample", [300, 4000, 20_000])
def test_about_so_many_are_measured_all_over_the_image(shape, sample):
    mask = chosen(shape, sample)
    assert mask.sum() == pytest.approx(sample, rel=0.2), "the step is a prime number"
    for axis in np.flatnonzero(np.array(shape) >= 20):
        for part in np.array_split(mask, 4, axis):
            assert part.mean() == pytest.approx(mask.mean(), rel=0.15)


def test_a_sample_of_everything_is_exact():
    image = data.coffee()
    assert_array_equal(tw.clahe(image, sample=10**9), tw.clahe(image))


def patterns(photo):
    rows, columns = np.indices(photo.shape[:2])
    grey = photo[..., 1]
    yield "photograph", grey
    yield "colour", photo
    yield (
        "Bayer",
        np.choose(rows % 2 + columns % 2, np.moveaxis(photo // np.uint8([2, 1, 4]), 2, 0)),
    )
    for period in (2, 3, 4, 8, 16, 17, 34, 128):
        for name, phase in [("columns", columns), ("rows", rows), ("diagonals", rows + columns)]:
            yield f"{name} of {period}", np.where(phase % period == 0, 255 - grey // 3, grey // 2)


def test_equalize_stays_within_two_levels():
    for name, image in patterns(Pictures(mosaic()).rgb()):
        exact, sampled = (tw.fit(image, "equalize", sample=n).table for n in (None, 2**17))
        assert distance(exact, sampled).max() <= 2, name


@pytest.mark.parametrize("dtype", ["u1", "u2", ">i2", "f4", "f8"])
@pytest.mark.parametrize("channels", [(), (3,)])
@each(
    WHOLE + TILED,
    lambda case: case.takes("sample") and "gated" not in case.name,
)
def test_the_curve_is_that_of_the_chosen_pixels(case, dtype, channels):
    photo = data.astronaut()[::3, ::3] if channels else data.camera()[::3, ::3]
    image = (photo / 255 if dtype[0] == "f" else photo // 2).astype(dtype)
    region = chosen(image.shape[:2], 3000)
    assert_array_equal(case(image, sample=3000), case.fit(image, mask=region)(image))


@pytest.mark.parametrize("color", ["luminance", "linked"])
def test_tiles_and_masks_count_the_chosen_pixels(color):
    image = data.coffee()[::2, ::2]
    mask = narrow(image.shape[:2]) > 110
    options = {"grid": (3, 5), "color": color, "nodata": 9}
    assert_array_equal(
        tw.histogram(image, sample=5000, mask=mask, **options).counts,
        tw.histogram(image, mask=mask & chosen(mask.shape, 5000), **options).counts,
    )


@pytest.mark.parametrize("grid", [None, 2])
@pytest.mark.parametrize(
    ("method", "options"), [("gated_equalize", {}), ("soft_equalize", {"weighted": True})]
)
def test_chosen_pixels_are_weighed_by_all_their_neighbours(method, options, grid):
    exact, sampled = (
        tw.enhance(data.camera(), method, grid=grid, sample=n, **options) for n in (None, 2**15)
    )
    assert 0 < distance(sampled, exact).mean() < 2


@each_sampling
@pytest.mark.parametrize("dtype", ["u1", "f4"])
def test_threads_and_chunks_choose_the_same_pixels(case, dtype):
    image = np.tile(data.camera(), (3, 3))[:1300, :1100].astype(dtype)
    tw.set_threads(1)
    expected = case(image, sample=700_000)
    tw.set_threads(3)
    assert_array_equal(case(image, sample=700_000), expected)
    corner = image[:300, :700]
    lazy = case(da.from_array(corner, (130, 301)), sample=50_000)
    assert_array_equal(lazy.compute(scheduler="synchronous"), case(corner, sample=50_000))


@each_sampling
@given(st.integers(1, 40), st.integers(1, 40), st.integers(1, 30))
def test_a_tiny_sample_keeps_the_order_of_tones(case, rows, columns, sample):
    image = narrow((rows, columns)).astype("u2") * 30
    result = case(image, sample=sample)
    assert result.shape == image.shape
    if not case.scope and not case.method.grid:
        assert (np.diff(result.ravel()[np.argsort(image, axis=None)].astype(int)) >= 0).all()


def test_video():
    frames = [np.roll(data.camera(), 3 * k, axis=1) for k in range(6)]
    sampled, exact = (tw.VideoEnhancer("clahe", sample=n) for n in (2**16, None))
    results = [sampled(frame) for frame in frames]
    assert_array_equal(results[0], tw.clahe(frames[0], sample=2**16))
    for result, frame in zip(results, frames, strict=True):
        assert 0 < distance(result, exact(frame)).mean() < 1


@pytest.mark.parametrize("value", [0, -1, 2.5, "all", 2**70])
def test_a_bad_sample_is_named(value):
    with pytest.raises((ValueError, TypeError), match="sample"):
        tw.equalize(narrow(), sample=value)


def test_what_measures_nothing_or_everything_refuses_it():
    image = narrow()
    for call in (tw.negative, tw.hillock, tw.joint_octm, tw.fit(image)):
        with pytest.raises(TypeError, match="no option 'sample'"):
            call(image, sample=100)
    with pytest.raises(ValueError, match=r"window.*sample"):
        tw.equalize(image, window=5, sample=100)


@each_sampling
@pytest.mark.parametrize("sample", [2**6, 2**11])
def test_too_small_a_sample_counts_the_whole_region(case, sample):
    image, mask = data.camera() * np.uint16(9), np.zeros((512, 512), bool)
    mask[200:232, 250:282] = True
    expected = case(image, mask=mask)
    assert_array_equal(case(image, mask=mask, sample=sample), expected)
    lazy = case(
        da.from_array(np.where(mask, image, 65535).astype("u2"), 220), nodata=65535, sample=sample
    )
    assert_array_equal(lazy.compute(scheduler="synchronous")[mask], expected[mask].clip(0, 65534))


@each_sampling
@pytest.mark.parametrize("sample", [1, 3, 100])
def test_any_sample_changes_nothing_at_amount_0(case, sample):
    for image in (narrow() * 1.5 - 170, data.coffee()[::9, ::9].astype("f4"), narrow()):
        assert_array_equal(case(image, sample=sample, amount=0), image)


@pytest.mark.parametrize("sample", [1, 30, 100])
@pytest.mark.parametrize("chunks", [(165, 99), 64])
def test_tiles_that_a_sample_misses_are_the_same_in_chunks(sample, chunks):
    image, options = data.camera(), {"grid": 8, "sample": sample}
    lazy = tw.gated_equalize(da.from_array(image, chunks), **options)
    assert_array_equal(lazy.compute(), tw.gated_equalize(image, **options))
