"""The measures of the thesis's second chapter."""

import numpy as np
import pytest
from skimage import data

import tonewright as tw
from tonewright.metrics import contrast, contrast_gain, tone_distortion

PHOTO = data.camera()
SHARES = np.bincount(PHOTO.ravel()) / PHOTO.size


def test_contrast():
    assert contrast(np.full((3, 3), 7, np.uint8)) == 0
    assert contrast(np.array([[0, 255, 255, 255]], np.uint8)) == 255 * 0.75
    assert contrast(PHOTO) == pytest.approx(1 - SHARES[0])
    assert contrast(PHOTO.astype("u2") * 5) == pytest.approx(5 * (1 - SHARES[0]))
    assert contrast(PHOTO / 255) == pytest.approx((1 - SHARES[0]) / 255)
    assert contrast(np.array([[0, 9, 200]], np.uint8), nodata=200) == 4.5


def test_the_identity_gains_all_but_the_black_pixels():
    assert contrast_gain(tw.Histogram([1, 1, 2]), [0, 1, 2]) == 0.75
    assert contrast_gain(PHOTO, np.arange(256)) == pytest.approx(1 - SHARES[0])
    assert tone_distortion(PHOTO, np.arange(256)) == 0


def test_gain_is_the_same_at_every_depth():
    curve = tw.fit(PHOTO, "octm")
    expected = pytest.approx(SHARES[1:] @ np.diff(curve.values))
    assert contrast_gain(PHOTO, curve) == expected
    assert contrast_gain(PHOTO.astype("u2") * 257, curve) == expected
    assert contrast_gain(PHOTO / 255, curve) == expected
    assert contrast_gain(PHOTO, tw.fit(PHOTO, "octm", out_dtype="u2")) == expected


def test_a_threshold():
    table = 255 * (np.arange(256) >= 100)
    assert contrast_gain(PHOTO, table) == pytest.approx(255 * SHARES[100])
    assert tone_distortion(PHOTO, table) == 155


@pytest.mark.parametrize("seed", range(10))
def test_distortion_follows_its_definition(seed):
    rng = np.random.default_rng(seed)
    counts, table = rng.integers(0, 3, 20), rng.integers(0, 9, 20)
    occupied = np.flatnonzero(counts)
    expected = max(j - i for i in occupied for j in occupied if table[i] == table[j])
    assert tone_distortion(tw.Histogram(counts), table + 0.3 * rng.random(20)) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: contrast(np.full((2, 2), np.nan)), "no valid pixels"),
        (lambda: contrast(PHOTO, grid=2), "not of a grid"),
        (lambda: contrast(data.astronaut(), color="channels"), "each channel"),
        (lambda: contrast(tw.Histogram([1, 2]), nodata=0), "takes no nodata"),
        (lambda: contrast_gain(PHOTO, PHOTO), "curve must be one Curve"),
        (lambda: tone_distortion(PHOTO, tw.fit(PHOTO, "clahe")), "not this CurveGrid"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
