"""Histogram specification."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from .._plan.method import declare

if TYPE_CHECKING:
    import tonewright


@declare
def match(reference: ArrayLike | tonewright.Histogram | Sequence[tonewright.Histogram]) -> None:
    """Give the image the histogram of a reference.

    Each tone goes to the reference's tone with the closest cumulative share of
    the pixels, or to the darker of two that are equally close. Only tones that
    occur in the reference are used.

    Parameters
    ----------
    reference
        An image, read with the same `nodata` and colour options, or a
        `Histogram` (or one for each channel). If it has the result's type, its
        values carry over as they are. So do measurements (signed or wide
        integers, and floats beyond 0..1) if the result can hold them. Otherwise
        its range is scaled to the result's. If it has the image's type, `bits`
        applies to it too.

    Examples
    --------
    The pixels keep their order, and take on the reference's tones:

    >>> reference = np.array([[200, 10, 90, 50]], np.uint8)
    >>> tw.match(np.array([[1, 2, 3, 4]], np.uint8), reference)
    array([[ 10,  50,  90, 200]], dtype=uint8)
    """
