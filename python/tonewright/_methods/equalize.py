"""Histogram equalization."""

from __future__ import annotations

from .._plan.method import declare


@declare
def equalize() -> None:
    """Flatten the histogram, which makes every difference visible.

    Each tone goes to the share of the pixels that are at or below it. This is
    the textbook ``floor((L - 1) * cdf + 0.5)``. `tonewright.compat.cv2` has
    OpenCV's variant, which sends the darkest tone to 0.

    Examples
    --------
    Three nearly equal tones are spread far apart:

    >>> tw.equalize(np.array([[10, 10, 11, 12]], np.uint8))
    array([[128, 128, 191, 255]], dtype=uint8)
    """
