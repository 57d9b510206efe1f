"""Calls that go by the range of a type say so, when the data uses little of it."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from skimage import data

import tonewright as tw
from tonewright._plan import depths

BYTES = data.camera()[::16, ::16]
TEN_BITS = BYTES.astype("u2") * 4
CALLS = {
    "gamma": lambda image, **options: tw.gamma(image, 0.5, **options),
    "hillock": tw.hillock,
    "negative": lambda image, **options: tw.Transform("negative", **options)(image),
    "amount=": lambda image, **options: tw.clahe(image, amount=0.5, **options),
    "eme": tw.metrics.eme,
    "ambe": lambda image, **options: tw.metrics.ambe(image, BYTES / 255, **options),
    "psnr": lambda image, **options: tw.metrics.psnr(image, image // 2, **options),
    "ssim": lambda image, **options: tw.metrics.ssim(image, image // 2, **options),
}


@pytest.fixture(autouse=True)
def _as_in_a_new_process():
    depths._looked_at.clear()


def said_by(call, *images, **options):
    with warnings.catch_warnings(record=True, action="always") as said:
        for image in images:
            call(image, **options)
    return said


@pytest.mark.parametrize("name", CALLS)
def test_it_is_said_once_and_at_the_callers_line(name):
    (warning,) = said_by(CALLS[name], TEN_BITS, TEN_BITS)
    assert str(warning.message).startswith(f"{name} treats this image as 0..65535")
    assert "fit bits=10." in str(warning.message)
    assert warning.filename == __file__


@pytest.mark.parametrize("name", CALLS)
def test_nothing_is_said_without_cause(name):
    assert not said_by(CALLS[name], TEN_BITS, bits=10)
    assert not said_by(CALLS[name], TEN_BITS, bits=16)
    assert not said_by(CALLS[name], BYTES, BYTES / 255, TEN_BITS * 64, TEN_BITS.astype("i2") * 0)


def test_the_datas_own_range_needs_no_depth():
    assert not said_by(tw.clahe, TEN_BITS)
    assert not said_by(tw.clahe, TEN_BITS, amount=0)


def test_methods_whose_tones_are_the_callers_need_none():
    assert not said_by(tw.piecewise, TEN_BITS, points=[(0, 0), (1023, 65535)])
    assert not said_by(tw.threshold, TEN_BITS, level=500)


def test_bits_is_not_advised_where_only_the_reference_is_narrow():
    assert not said_by(lambda image: tw.metrics.psnr(image, image * 64), TEN_BITS)


@pytest.mark.parametrize(
    "call",
    [
        lambda image: tw.clahe(image, amount=0, out_dtype="u1"),
        lambda image: tw.fit(image, "equalize")(image, amount=0.5),
        lambda image: tw.VideoEnhancer("gamma", gamma=2)(image),
        lambda image: tw.negative(np.dstack([image, np.full_like(image, 65535)])),
    ],
)
def test_other_calls_that_go_by_the_type(call):
    assert len(said_by(call, TEN_BITS)) == 1


def test_negative_values_need_a_range():
    ct = TEN_BITS.astype("i2") - 1000
    (warning,) = said_by(CALLS["amount="], ct)
    assert f"in_range=({ct.min()}, {ct.max()})" in str(warning.message)


def test_missing_pixels_do_not_hide_it():
    padded = np.pad(TEN_BITS, 1, constant_values=65535)
    assert said_by(tw.negative, padded, nodata=65535)
    assert said_by(tw.hillock, np.ma.masked_equal(padded, 65535))


def test_it_never_becomes_an_error():
    with warnings.catch_warnings(action="error"):
        assert_array_equal(tw.negative(TEN_BITS), 65535 - TEN_BITS)
