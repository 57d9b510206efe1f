"""What a user who knows OpenCV and NumPy would write for each job."""

from functools import cache

import cv2
import numpy as np

GAMMA = 0.6
_CLAHE = cv2.createCLAHE(2.0, (8, 8))


def lab_clahe(rgb):
    """The usual way to run OpenCV's CLAHE on a colour image."""
    lab = cv2.cvtColor(rgb, cv2.COLOR_RGB2Lab)
    cv2.insertChannel(_CLAHE.apply(cv2.extractChannel(lab, 0)), lab, 0)
    return cv2.cvtColor(lab, cv2.COLOR_Lab2RGB)


def _white_of(dtype):
    return 1 if dtype.kind == "f" else int(np.iinfo(dtype).max)


def _on_luma(recipe):
    def run(image):
        if image.ndim == 2:
            return recipe(image)
        planes = cv2.cvtColor(image, cv2.COLOR_RGB2YCrCb)
        cv2.insertChannel(recipe(cv2.extractChannel(planes, 0)), planes, 0)
        return cv2.cvtColor(planes, cv2.COLOR_YCrCb2RGB)

    return run


def _as_integers(recipe):
    def run(grey):
        if grey.dtype.kind != "f":
            return recipe(grey)
        words = recipe(cv2.multiply(grey, 65535, dtype=cv2.CV_16U))
        return cv2.multiply(words, 1 / 65535, dtype=cv2.CV_32F)

    return run


def _running_counts(grey):
    levels = _white_of(grey.dtype) + 1
    return cv2.calcHist([grey], [0], None, [levels], [0, levels]).ravel().cumsum()


@cache
def _gamma_table(dtype):
    white = _white_of(dtype)
    return np.rint((np.arange(white + 1) / white) ** GAMMA * white).astype(dtype)


def negative(image):
    return 1 - image if image.dtype.kind == "f" else ~image


def gamma(image):
    return image**GAMMA if image.dtype.kind == "f" else cv2.LUT(image, _gamma_table(image.dtype))


@_on_luma
def min_max(grey):
    return cv2.normalize(grey, None, 0, _white_of(grey.dtype), cv2.NORM_MINMAX)


@_on_luma
@_as_integers
def percentiles(grey):
    low, high = _running_counts(grey).searchsorted([0.01 * grey.size, 0.99 * grey.size]).tolist()
    gain = _white_of(grey.dtype) / (high - low)
    return cv2.addWeighted(grey, gain, grey, 0, -low * gain)


@_on_luma
@_as_integers
def equalize(grey):
    if grey.dtype == np.uint8:
        return cv2.equalizeHist(grey)
    return cv2.LUT(grey, (_running_counts(grey) * (65535 / grey.size)).astype(np.uint16))


@_on_luma
@_as_integers
def clahe(grey):
    return _CLAHE.apply(grey)
