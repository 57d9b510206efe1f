"""Hillock sweeps against the paper's planes, labelled one by one, and against the optimum."""

from itertools import pairwise

import highspy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from PIL import Image
from scipy import ndimage, sparse
from skimage import data

import tonewright as tw

# Limits are kept as float32, rounded down.
TOLERANCE = 1e-4
LUMA = np.array([299, 587, 114])


def unrounded(image, delta=1.0, **options):
    return tw.hillock(image, delta, out_dtype="f8", out_range=(0, 255), **options)


def grey(name):
    return np.asarray(Image.fromarray(getattr(data, name)()).convert("L"))


def pairs(shape):
    """The flat indices of the two pixels of every pair of neighbours."""
    index = np.arange(np.prod(shape)).reshape(shape)
    return [
        np.concatenate([np.delete(index, end, axis).ravel() for axis in range(index.ndim)])
        for end in (-1, 0)
    ]


def sweep(heights, room, slope_limit):
    """Each pixel's lift. A hillock is stretched from one plane to the next as far as it may be."""
    lift = np.zeros(heights.shape)
    planes = np.unique(heights[~np.isnan(heights)])
    for plane, next_plane in pairwise(planes):
        labels, count = ndimage.label(heights > plane)
        inside = labels > 0
        headroom, slope, peak = np.full((3, count + 1), [[np.inf], [np.inf], [-np.inf]])
        np.minimum.at(headroom, labels[inside], (room - lift)[inside])
        np.minimum.at(slope, labels[inside], slope_limit[inside])
        np.maximum.at(peak, labels[inside], heights[inside])
        slope = np.minimum(slope[1:], 1 + headroom[1:] / (peak[1:] - plane))
        lift[inside] += (slope[labels[inside] - 1] - 1) * (next_plane - plane)
    return lift


def plane_by_plane(tones, delta, ceiling=255):
    """NaN marks the pixels that take no part."""
    budget = np.broadcast_to(1.0 + delta, tones.shape)
    raised = tones + sweep(tones, ceiling - tones, budget)
    spent = np.ones(tones.size)
    for low, high in (pairs(tones.shape), pairs(tones.shape)[::-1]):
        up = tones.flat[high] > tones.flat[low]
        low, high = low[up], high[up]
        grown = (raised.flat[high] - raised.flat[low]) / (tones.flat[high] - tones.flat[low])
        np.maximum.at(spent, low, grown)
    return raised - sweep(-raised, raised, np.maximum(budget / spent.reshape(tones.shape), 1))


def test_a_row_worked_by_hand():
    # The trunk spans the range and stays. The bump at 40 doubles from its saddle at 30, and the
    # one at 220 from 200. Both valleys lie beside a doubled step, and have no budget left.
    assert tw.hillock(np.uint8([[0, 40, 30, 255, 200, 220]])).tolist() == [
        [0, 50, 30, 255, 200, 240]
    ]
    # Here the valley's walls are untouched, and it doubles from its rim.
    assert tw.hillock(np.uint8([[0, 255, 230, 255]])).tolist() == [[0, 255, 205, 255]]


@given(
    seed=st.integers(0, 2**32),
    shape=st.lists(st.integers(1, 9), min_size=1, max_size=3),
    levels=st.sampled_from([2, 4, 30]),
    delta=st.sampled_from([0.3, 1, 2.5, 10]),
    holes=st.sampled_from([0, 0.2]),
    varying=st.booleans(),
)
def test_small_images(seed, shape, levels, delta, holes, varying):
    rng = np.random.default_rng(seed)
    image = rng.choice(rng.integers(0, 256, levels), shape).astype("u1")
    mask = rng.random(shape) >= holes
    delta = delta * rng.choice([0, 0.5, 1, 1, 1], shape) if varying else delta
    expected = np.where(mask, plane_by_plane(np.where(mask, image, np.nan), delta), image)
    result = unrounded(image, delta, mask=mask, channel_axis=None)
    assert_allclose(result, expected, atol=TOLERANCE)


@pytest.mark.parametrize("shape", [(70, 270), (3, 66, 40), (2, 5, 300), (130, 2), (1, 600)])
@pytest.mark.parametrize("holes", [0, 0.1])
def test_across_the_seams_of_blocks(shape, holes):
    rng = np.random.default_rng(1)
    smooth = ndimage.gaussian_filter(rng.normal(size=shape), 1.5)
    image = (np.round((smooth - smooth.min()) / np.ptp(smooth) * 17) * 15).astype("u1")
    mask = rng.random(shape) >= holes
    expected = np.where(mask, plane_by_plane(np.where(mask, image, np.nan), 1), image)
    assert_allclose(unrounded(image, mask=mask, channel_axis=None), expected, atol=TOLERANCE)


@pytest.mark.parametrize("name", ["camera", "coins", "moon"])
def test_photographs(name, target):
    image = grey(name)[::11, ::11]
    assert_allclose(unrounded(image, 2), plane_by_plane(image.astype(float), 2), atol=TOLERANCE)


@pytest.mark.parametrize("power", [1, 40])
def test_floats_that_all_differ(power):
    image = np.random.default_rng(2).random((30, 30)) ** power
    expected = plane_by_plane(image, 1.5, ceiling=1)
    assert_allclose(tw.hillock(image, 1.5), expected, atol=TOLERANCE / 255)


@pytest.mark.parametrize("varying", [False, True])
def test_colour(varying, target):
    image = data.coffee()[::14, ::14]
    delta = np.random.default_rng(3).uniform(1, 2, image.shape[:2]) if varying else 1.5
    luma = image @ LUMA / 1000
    expected = plane_by_plane(luma, delta, luma * 255 / np.maximum(image.max(axis=-1), 1))
    assert_allclose(unrounded(image, delta) @ LUMA / 1000, expected, atol=TOLERANCE)


def test_a_long_chain_of_slopes():
    # Delta grows with every step, so each hillock has a slope of its own.
    ramp, delta = np.linspace(0, 0.1, 1500)[None], np.linspace(0.5, 3, 1500)[None]
    expected = plane_by_plane(ramp, delta, ceiling=1)
    assert_allclose(tw.hillock(ramp, delta), expected, atol=TOLERANCE / 255)


@pytest.mark.parametrize(("delta", "least", "most"), [(1, 1.51, 1.69), (2, 1.94, 2.27)])
def test_mean_ratios_reach_those_of_a_plain_implementation(delta, least, most):
    images = map(grey, ["camera", "moon", "coins", "coffee", "rocket"])
    ratios = [tw.metrics.local_contrast_ratio(image, unrounded(image, delta)) for image in images]
    assert round(min(ratios), 2) >= least
    assert round(max(ratios), 2) >= most


def optimum(image, delta):
    """The largest mean ratio that keeps the promise: equations 1 to 3 of the paper, by HiGHS."""
    first, second = pairs(image.shape)
    pixels = sparse.identity(image.size, format="csr")
    differences = pixels[second] - pixels[first]
    steps = differences @ image.ravel().astype(float)
    weights = np.divide(1, steps, out=np.zeros_like(steps), where=steps != 0)
    lower, upper = np.sort([steps, (1 + delta) * steps], axis=0)
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.addVars(image.size, np.zeros(image.size), np.full(image.size, 255.0))
    solver.changeColsCost(image.size, np.arange(image.size), -(differences.T @ weights))
    rows = differences.indptr, differences.indices, differences.data
    solver.addRows(len(steps), lower, upper, differences.nnz, *rows)
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return -solver.getObjectiveValue() / np.count_nonzero(steps)


def shrunk(name, size):
    return np.asarray(Image.fromarray(grey(name)).resize((size, size), Image.Resampling.BOX))


@pytest.mark.parametrize("name", ["camera", "moon", "coins", "coffee", "rocket"])
@pytest.mark.parametrize("delta", [1, 2])
def test_near_the_optimum_and_never_above(name, delta):
    image = shrunk(name, 96)
    share = tw.metrics.local_contrast_ratio(image, unrounded(image, delta)) / optimum(image, delta)
    assert 0.68 < share <= 1 + 1e-7


@pytest.mark.parametrize("name", ["camera", "moon", "coins", "coffee", "rocket"])
def test_refining_nears_the_optimum(name):
    image = shrunk(name, 96)
    most = optimum(image, 2) - 1
    shares = [
        (tw.metrics.local_contrast_ratio(image, unrounded(image, 2, refine=count)) - 1) / most
        for count in (0, 1, 10, 100, 300)
    ]
    assert shares == sorted(shares)
    assert shares[3] >= 0.85
    assert 0.92 <= shares[4] <= 1 + 1e-7


def test_the_optimum_is_reached_when_there_is_room():
    image = shrunk("camera", 20) // 4
    assert optimum(image, 2) == pytest.approx(3)
    assert tw.metrics.local_contrast_ratio(image, unrounded(image, 2)) == pytest.approx(3)
