"""compat.cv2's `convertScaleAbs`, `normalize` and `calcHist`, and what it leaves to OpenCV."""

import contextlib
import pickle

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tonewright as tw
from tests.compat.images import assert_identical, images, on_x86, shapes
from tests.compat.test_cv2 import GREY, TABLE, assert_same_on_every_target
from tests.processes import python
from tonewright.compat import cv2 as ours

TYPES = ["u1", "i1", "u2", "i2", "i4", "f4", "f8"]
SHAPES = shapes(40, 90) | shapes(20, 50, 4)
FACTORS = st.floats(-3, 3) | st.integers(-30, 30).map(lambda tenths: tenths / 10)


def native(dtypes, shapes=SHAPES):
    """OpenCV takes no notice of byte order."""
    return images(dtypes, shapes).map(lambda each: each.astype(each.dtype.type, copy=False))


def has_whole_vectors(image):
    """OpenCV works on the doubles of a shorter row in another precision."""
    return image.dtype != "f8" or image[0].size >= 64


@on_x86
@settings(max_examples=400)
@given(native(TYPES).filter(has_whole_vectors), FACTORS, st.integers(-200, 200))
def test_convert_scale_abs(image, alpha, beta):
    alpha *= 255 / max(float(np.abs(image.astype(float)).max()), 1) if image.itemsize > 1 else 1
    assert_same_on_every_target(lambda module: module.convertScaleAbs(image, None, alpha, beta / 2))


@on_x86
def test_what_overflows_becomes_white():
    image = np.float32([[np.nan, np.inf, 3e9, -3e9, -1.5, 2.5] * 9])
    assert_same_on_every_target(lambda module: module.convertScaleAbs(image))


@on_x86
@settings(max_examples=800)
@given(
    native(TYPES).filter(has_whole_vectors),
    st.sampled_from([0, -1, 0.3, 40]),
    st.sampled_from([1, 100, 255, 4095, 65535, 1e10]),
    st.integers(-1, 6),
)
def test_normalize(image, alpha, beta, dtype):
    assert_same_on_every_target(
        lambda module: module.normalize(image, None, beta, alpha, module.NORM_MINMAX, dtype)
    )


@on_x86
@settings(max_examples=100)
@given(native(["u1", "u2", "f4"], shapes(40, 90)), st.sampled_from([0, 1, 30]), st.booleans())
def test_normalize_under_a_mask(image, rarity, has_dst):
    mask = (np.random.default_rng(0).integers(0, 31, image.shape) < rarity).astype("u1") * 9

    def call(module):
        dst = np.full(image.shape, 7, "u1") if has_dst else None
        result = module.normalize(image, dst, 0, 255, module.NORM_MINMAX, module.CV_8U, mask)
        assert not has_dst or result is dst
        return result

    assert_identical(call(ours), call(cv2))


@settings(max_examples=500)
@given(
    native(["u1", "u2", "f4"]),
    st.sampled_from([1, 7, 49, 256, 1000, 65536]),
    st.just((0, 1)) | st.tuples(st.floats(-0.1, 0.4), st.floats(0.5, 1.1)),
    st.booleans(),
)
def test_calc_hist(image, bins, shares, is_masked):
    top = 1 if image.dtype == "f4" else 256**image.itemsize
    mask = np.random.default_rng(0).integers(0, 3, image.shape[:2], "u1") if is_masked else None
    channel = np.atleast_3d(image).shape[2] - 1
    arguments = [image], [channel], mask, [bins], [share * top for share in shares]
    assert_same_on_every_target(lambda module: module.calcHist(*arguments))


@on_x86
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_large_images(threads, dtype):
    tw.set_threads(threads)
    image = np.random.default_rng(0).uniform(20, 230, (1100, 1300, 3)).astype(dtype)
    image[900, 5, 1] = 241
    mask = (image[..., 0] > 99).astype("u1")
    assert_same_on_every_target(lambda m: m.normalize(image, None, 0, 255, 32, m.CV_8U))
    assert_same_on_every_target(lambda m: m.convertScaleAbs(image[:, 3:], alpha=1.1, beta=-9))
    assert_same_on_every_target(lambda m: m.calcHist([image], [2], mask, [100], [0, 256]))
    in_place = image.copy()
    assert ours.normalize(in_place, in_place, 0, 99, 32) is in_place
    assert_identical(in_place, cv2.normalize(image, None, 0, 99, 32))


@pytest.mark.parametrize("accumulate", [False, True])
def test_calc_hist_into_an_array(accumulate):
    def call(module):
        hist = np.arange(4, dtype="f4")
        return module.calcHist([GREY], [0], None, [4], [0, 256], hist, accumulate), hist

    for found, expected in zip(call(ours), call(cv2), strict=True):
        assert_identical(found, expected)


@pytest.mark.parametrize(
    "call",
    [
        lambda m: m.normalize(GREY.astype("f4"), None),
        lambda m: m.calcHist([GREY, GREY], [0, 1], None, [4, 4], [0, 256, 0, 256]),
        lambda m: m.convertScaleAbs(GREY.astype("i8")),
        lambda m: m.convertScaleAbs(m.UMat(GREY)).get(),
        lambda m: m.equalizeHist(m.UMat(GREY)).get(),
        lambda m: m.LUT(m.UMat(GREY), TABLE).get(),
        lambda m: m.createCLAHE(3, (2, 2)).apply(m.UMat(GREY)).get(),
        lambda m: m.cvtColor(GREY, m.COLOR_GRAY2BGR),
    ],
)
def test_the_rest_goes_to_opencv(call):
    assert_identical(call(ours), call(cv2))


def test_other_names_are_opencvs():
    assert ours.imread is cv2.imread
    assert ours.__version__ == cv2.__version__
    assert all(getattr(ours, n) == getattr(cv2, n) for n in ours.__all__ if "_" in n)
    assert not hasattr(ours, "imraed")


@pytest.mark.parametrize(
    "call",
    [
        lambda: ours.equalizeHist(GREY / 2),
        lambda: ours.calcHist([GREY], [1], None, [4], [0, 256]),
        lambda: ours.calcHist([GREY], [0], GREY[1:], [4], [0, 256]),
        lambda: ours.normalize(GREY, GREY[:, ::2], 0, 1, 32),
        lambda: ours.cvtColor(GREY, ours.COLOR_BGR2GRAY),
    ],
)
def test_either_name_catches_either_error(call):
    with pytest.raises(cv2.error):
        call()
    try:
        call()
    except ours.error as error:
        caught = error
    assert str(pickle.loads(pickle.dumps(caught))) == str(caught)


def test_without_opencv():
    result = python("""
        import sys, numpy as np
        sys.modules["cv2"] = None
        from tonewright.compat import cv2
        image = np.uint8([[1, 2, 3]])
        print(cv2.normalize(image, None, 0, 10, cv2.NORM_MINMAX), hasattr(cv2, "imread"))
        try:
            cv2.normalize(image, None)
        except cv2.error as error:
            print(error)
        cv2.imread
    """)
    assert result.stdout.startswith("[[ 0  5 10]] False\nTonewright's normalize takes NORM_MINMAX")
    assert "Tonewright has no 'imread', and cv2 cannot be imported" in result.stderr


def test_errors_are_suppressed_by_our_name_and_have_their_own_message():
    with contextlib.suppress(ours.error):
        ours.resize(GREY, (0, 0))
    with pytest.raises(cv2.error) as caught:
        ours.equalizeHist(GREY.astype(float))
    assert caught.value.msg == str(caught.value)
    assert caught.value.code == cv2.Error.StsBadArg
