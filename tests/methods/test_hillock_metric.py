"""local_contrast_ratio."""

import numpy as np
import pytest
from skimage import data

from tests.methods.test_hillock_oracle import LUMA, pairs
from tonewright.metrics import local_contrast_ratio


def plain_ratio(before, after):
    first, second = pairs(before.shape)
    steps, new_steps = (a.flat[second].astype(float) - a.flat[first] for a in (before, after))
    return np.mean(new_steps[steps != 0] / steps[steps != 0])


def test_by_hand():
    before = np.uint8([[10, 20], [10, 5]])
    # Three pairs differ: one doubles, one is reversed, and one goes from -15 to -15.
    assert local_contrast_ratio(before, np.uint8([[10, 30], [10, 15]])) == pytest.approx(2 / 3)
    assert local_contrast_ratio(before, before) == 1
    assert local_contrast_ratio(before, 255 - before) == -1


@pytest.mark.parametrize("shape", [(300, 500), (1, 9), (9, 1), (40, 50, 60), (17,)])
def test_against_the_formula(shape):
    before, after = np.random.default_rng(0).integers(0, 9, (2, *shape), "u1")
    ratio = local_contrast_ratio(before, after, channel_axis=None)
    assert ratio == pytest.approx(plain_ratio(before, after))


def test_colour_is_compared_by_luma():
    before = data.chelsea()
    after = before**1.1
    expected = pytest.approx(plain_ratio(before @ LUMA, after @ LUMA))
    assert local_contrast_ratio(before, after) == expected
    flipped = before[..., ::-1], after[..., ::-1]
    assert local_contrast_ratio(*flipped, channel_order="bgr") == expected
    alpha = np.random.default_rng(1).integers(0, 255, before.shape[:2], "u1")
    assert local_contrast_ratio(np.dstack([before, alpha]), np.dstack([after, alpha])) == expected
    noise = np.arange(75).reshape(5, 5, 3)
    assert local_contrast_ratio(noise, noise * [1, 2, 6], color="channels") == pytest.approx(3)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_lumas_that_differ_only_by_rounding_are_equal(dtype):
    before = np.array([[[100, 100, 100], [115, 91, 107], [200, 200, 200]]])
    assert np.ptp(before[0, :2] @ LUMA) == 0
    after = np.array([[[100] * 3, [101] * 3, [301] * 3]])
    ratio = local_contrast_ratio((before / 255).astype(dtype), after / 255)
    assert ratio == pytest.approx(2)


def test_invalid_pixels_take_no_part():
    before, after = np.array([[1.0, 2, 9, 4]]), np.array([[2.0, 5, 0, 0]])
    valid = before != 9
    assert local_contrast_ratio(before, after, mask=valid) == 3
    assert local_contrast_ratio(before, after, nodata=9) == 3
    assert local_contrast_ratio(np.ma.masked_array(before, ~valid), after) == 3
    for bad in (np.nan, np.inf):
        assert local_contrast_ratio(np.where(valid, before, bad), after) == 3
        assert local_contrast_ratio(before, np.where(valid, after, bad)) == 3


@pytest.mark.parametrize("shape", [(0, 0), (1, 1), (4, 5)])
def test_no_pair_differs(shape):
    assert np.isnan(local_contrast_ratio(np.ones(shape), np.ones(shape)))


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match=r"after must have the shape.*\(2, 3\)"):
        local_contrast_ratio(np.ones((2, 3)), np.ones((3, 2)))
    with pytest.raises(TypeError, match="no option 'grid'"):
        local_contrast_ratio(np.ones((2, 3)), np.ones((2, 3)), grid=2)
