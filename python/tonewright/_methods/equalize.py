"""Histogram equalization."""

import math

from .. import _core
from .._model.distribution import Distribution
from .._model.types import Array, Floats, Output
from .registry import method


def equalized(counts: Array, output: Output) -> Floats:
    """The curve that flattens these counts."""
    return _core.equalize(counts, math.inf, output.low, output.high)


@method("rank", windowed=True)
def equalize(tones: Distribution, output: Output) -> Floats:
    """Flatten the histogram: each tone goes to the share of pixels at or below it.

    This is the textbook ``floor((L - 1) * cdf + 0.5)``. `tonewright.compat.cv2` has OpenCV's
    variant, which sends the darkest tone to 0.

    Examples
    --------
    >>> tw.equalize(np.array([[10, 10, 11, 12]], np.uint8))
    array([[128, 128, 191, 255]], dtype=uint8)
    """
    return equalized(tones.counts, output)
