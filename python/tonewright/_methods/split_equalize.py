"""Equalization of the parts of a histogram, each within its own range."""

from __future__ import annotations

from typing import Literal

from .._plan.method import declare


@declare
def split_equalize(at: Literal["mean", "median", "valleys"], *, max_slope: float | None) -> None:
    """Equalize, but keep the image's brightness.

    The histogram is split, and each part is equalized within its own range.

    Parameters
    ----------
    at
        Where to split: at the mean (BBHE), the median (DSIHE), or the valleys
        that `warp` finds.
    max_slope
        The steepest the curve may be. By default one curve has no limit, and
        tiles have a limit of 3. Infinity removes that too.

    References
    ----------
    Y.-T. Kim, "Contrast Enhancement Using Brightness Preserving Bi-Histogram
    Equalization", and Y. Wang, Q. Chen and B. Zhang, "Image Enhancement Based
    on Equal Area Dualistic Sub-Image Histogram Equalization Method", as Arici,
    Dikbas and Altunbasak describe them.

    Examples
    --------
    A dark image stays dark, where `equalize` would make it mid-grey:

    >>> dark = np.array([[10, 20, 30, 40, 50, 200]], np.uint8)
    >>> tw.split_equalize(dark)
    array([[ 12,  23,  35,  46,  58, 255]], dtype=uint8)
    >>> tw.equalize(dark)
    array([[ 43,  85, 128, 170, 213, 255]], dtype=uint8)
    """
