"""Hillock sweeps: local contrast with a bound on every pair of neighbours."""

from __future__ import annotations

from numpy.typing import ArrayLike

from .._plan.method import declare


@declare
def hillock(delta: ArrayLike, refine: int) -> None:
    """Raise local contrast without halos or clipping, within a bound.

    A plane rises through the image, and every hillock above it is stretched as
    far as its peak allows. Then the same is done to the valleys. The difference
    between any two neighbours is multiplied by between 1 and ``1 + delta``, and
    nothing leaves the range. In colour this holds for luma, and red, green and
    blue are scaled by one factor.

    For 10-bit or 12-bit data in a 16-bit type, pass `bits`. Otherwise the range
    is that of the type, and the result outgrows the data's depth.

    Parameters
    ----------
    delta
        The most by which a difference may grow, as a fraction of itself. With
        an array of one value for each pixel, a pair is bounded by the larger of
        its two, and pixels with 0 stay as they are.
    refine
        How many iterations carry the result on toward the greatest gain that
        the bound allows. Try 100, which takes three to five times as long.

    References
    ----------
    K. Subr, A. Majumder and S. Irani, "Greedy Algorithm for Local Contrast
    Enhancement of Images".

    Examples
    --------
    The hillock at 40 and the one at 220 become twice as high:

    >>> tw.hillock(np.array([[0, 40, 30, 255, 200, 220]], np.uint8))
    array([[  0,  50,  30, 255, 200, 240]], dtype=uint8)
    """
