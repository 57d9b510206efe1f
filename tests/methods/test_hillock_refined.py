"""Hillock's promise when it is refined, and in a video."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests.clips import CUTS, clip, flicker
from tests.methods.test_hillock import IMAGES, assert_nothing_shrinks, assert_promise
from tests.methods.test_hillock_oracle import LUMA, grey, unrounded
from tests.samples import needs_data
from tonewright import _core

UNROUNDED = {"out_dtype": "f8", "out_range": (0, 255)}
gain = tw.metrics.local_contrast_ratio


@pytest.mark.parametrize("name", IMAGES)
@pytest.mark.parametrize(("delta", "refine"), [(0, 5), (0.3, 1), (2, 7), (2, 60), (1e30, 30)])
def test_the_promise(name, delta, refine):
    image = IMAGES[name]
    exact = unrounded(image, delta, refine=refine, channel_axis=None)
    assert_promise(image, exact, delta, slack=0)
    assert_array_equal(tw.hillock(image, delta, refine, channel_axis=None), np.floor(exact + 0.5))


@given(
    seed=st.integers(0, 2**32),
    dtype=st.sampled_from(["u1", "i1", "u2", "i2", "u4", "i4"]),
    delta=st.floats(0, 10),
    share=st.sampled_from([1, 0.6, 0.01]),
    refine=st.integers(1, 40),
)
def test_the_promise_for_integers(seed, dtype, delta, share, refine):
    limits = np.iinfo(dtype).min, np.iinfo(dtype).max
    ends = [int(limit * share) for limit in limits]
    image = np.random.default_rng(seed).integers(*ends, (20, 25), dtype, endpoint=True)
    exact = tw.hillock(image, delta, refine, out_dtype="f8", out_range=limits)
    assert_promise(image, exact, delta, limits, slack=limits[1] * 1e-13)
    assert_nothing_shrinks(image, tw.hillock(image, delta, refine))


@pytest.mark.parametrize("scale", [1, 1e-9])
def test_floats_gain_as_much(scale):
    levels = grey("camera")[::4, ::4]
    image = levels / 255 * scale
    result = tw.hillock(image, 2, 100)
    assert_promise(image, result, 2, (0, 1), slack=1e-15 * scale)
    # The small ones have all the room that they need.
    expected = gain(levels, unrounded(levels, 2, refine=100)) if scale == 1 else 3
    assert gain(image, result) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("shape", [(70, 300), (6, 40, 270)])
def test_a_varying_delta_and_a_mask(shape):
    rng = np.random.default_rng(1)
    image = np.resize(grey("camera")[100:, : shape[-1]], shape)
    delta, mask = (
        rng.choice([0, 0.5, 2, 3], shape, p=[0.01, 0.2, 0.4, 0.39]),
        rng.random(shape) > 0.1,
    )
    options = {"mask": mask, "channel_axis": None}
    result = unrounded(image, delta, refine=50, **options)
    assert_array_equal(result[~mask | (delta == 0)], image[~mask | (delta == 0)])
    for axis in range(image.ndim):
        ends = [(np.delete(each, 0, axis), np.delete(each, -1, axis)) for each in (mask, delta)]
        steps, new = (np.diff(each.astype(float), axis=axis) for each in (image, result))
        kept = (np.abs(new) <= (1 + np.maximum(*ends[1])) * np.abs(steps)) & (
            new * steps >= steps**2
        )
        assert kept[np.logical_and(*ends[0])].all()
    assert gain(image, result, **options) > gain(
        image, unrounded(image, delta, **options), **options
    )


def test_colour_keeps_its_chromaticity_and_its_gamut():
    image = data.astronaut()[::2, ::2]
    result = unrounded(image, 2, refine=100)
    before, after = image @ LUMA / 1000, result @ LUMA / 1000
    assert_promise(before, after, 2)
    assert_allclose(result * before[..., None], image * after[..., None], atol=1e-7)
    assert gain(image, result) > 1.1 * gain(image, unrounded(image, 2))


@pytest.mark.parametrize("shape", [(1024, 600), (9, 200, 330), (40_000, 8), (3, 90_000)])
def test_threads_and_targets_change_nothing(shape, target):
    image = np.resize(data.camera(), shape)
    found = [unrounded(image, 2, refine=31, channel_axis=None, threads=n) for n in (1, 2)]
    assert_promise(image, found[0], 2, slack=0)
    _core.set_target("portable")
    for each in found:
        assert_array_equal(each, unrounded(image, 2, refine=31, channel_axis=None))


@pytest.mark.parametrize("refine", [-1, 1.5, None])
def test_a_bad_count(refine):
    with pytest.raises((ValueError, TypeError), match="refine must be"):
        tw.hillock(IMAGES["ramp"], refine=refine)


def passing(scene, count=6):
    """Something crosses a scene that stands still."""
    for number in range(count):
        frame = scene.copy()
        frame[40:70, 10 + 9 * number : 50 + 9 * number] = scene[-30:, -40:]
        yield frame


@pytest.mark.parametrize("refine", [0, 40])
def test_a_scene_starts_as_a_still_and_stays_so(refine):
    video = tw.VideoEnhancer("hillock", delta=2, refine=refine)
    for scene in (grey("camera")[::4, ::4], grey("astronaut")[::4, ::4]):
        for _ in range(3):
            assert_array_equal(video(scene), tw.hillock(scene, 2, refine))
    assert video.curve is None


@pytest.mark.parametrize("color", ["luminance", "channels"])
def test_the_promise_on_every_frame(color):
    video = tw.VideoEnhancer("hillock", delta=2, color=color, **UNROUNDED)
    tones = LUMA[:, None] / 1000 if color == "luminance" else np.eye(3)
    for frame in passing(data.coffee()[::4, ::4]):
        before, after = (np.moveaxis(each @ tones, -1, 0) for each in (frame, video(frame)))
        for planes in zip(before, after, strict=True):
            assert_promise(*planes, 2)


def test_missing_pixels_that_come_and_go():
    video, rng = tw.VideoEnhancer("hillock", delta=2), np.random.default_rng(0)
    for frame in passing(grey("camera")[::4, ::4] / 255):
        frame[rng.random(frame.shape) < 0.05] = np.nan
        result = video(frame)
        assert_array_equal(np.isnan(result), np.isnan(frame))
        steps, new = np.diff(frame), np.diff(result)
        assert not (np.abs(new - 2 * steps) > np.abs(steps) + 1e-15).any()


def test_a_pickle_goes_on_alike_and_so_does_a_frame_in_place():
    frames, video = [*passing(grey("camera")[::4, ::4])], tw.VideoEnhancer("hillock")
    for frame in frames[:3]:
        video(frame)
    restored = pickle.loads(pickle.dumps(video))
    for frame in frames[3:]:
        expected = video(frame)
        assert (expected != tw.hillock(frame)).any()
        assert_array_equal(restored(frame, out=frame), expected)


def test_with_settle_1_each_frame_is_alone():
    video = tw.VideoEnhancer("hillock", settle=1)
    for frame in passing(grey("camera")[::4, ::4]):
        assert_array_equal(video(frame), tw.hillock(frame))


@needs_data
@pytest.mark.parametrize("name", CUTS)
def test_real_clips_flicker_a_third_as_much_and_keep_their_gain(name):
    def measured(enhance):
        results = []
        moves = flicker(name, lambda frame: results.append(enhance(frame)) or results[-1])
        return moves, np.mean([*map(gain, clip(name)[::10], results[::10])])

    (steady, steady_gain), (alone, gain_alone) = map(
        measured, (tw.VideoEnhancer("hillock"), tw.hillock)
    )
    assert steady <= alone / 3
    assert steady_gain - 1 >= 0.95 * (gain_alone - 1)
