"""Sizes for which the originals run out of memory are refused at once."""

import pytest

from tests.cases import narrow
from tonewright.compat import cv2, skimage


def test_an_absurd_kernel():
    with pytest.raises(ValueError, match=r"kernel_size.*limit of 2\*\*28"):
        skimage.equalize_adapthist(narrow(), kernel_size=(1, 2**31 - 1))


def test_an_absurd_grid():
    with pytest.raises(cv2.error, match=r"2\*\*33"):
        cv2.createCLAHE(2, (10**5, 10**5)).apply(narrow())
