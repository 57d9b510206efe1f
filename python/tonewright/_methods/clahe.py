"""Contrast-limited adaptive histogram equalization."""

from __future__ import annotations

from .._plan.method import declare


@declare
def clahe(clip_limit: float) -> None:
    """Equalize each tile, with a limit on how much contrast it may gain.

    This brings out detail in shadows and highlights at once. In the histogram
    of each tile, bins are cut at the clip limit, and the excess is spread
    evenly over all bins.

    Parameters
    ----------
    clip_limit
        The tallest a bin may be, in multiples of the mean bin height. A higher
        limit gives more contrast, and more noise.

    References
    ----------
    K. Zuiderveld, "Contrast Limited Adaptive Histogram Equalization".

    Examples
    --------
    Each part of an image gets its own curve. Level 100 is a highlight in the
    dark half of this one, and a shadow in the bright half:

    >>> dark = np.random.default_rng(0).integers(0, 101, (64, 64), np.uint8)
    >>> image = np.hstack([dark, dark + 100])
    >>> image[32, [8, 120]] = 100
    >>> tw.clahe(image, clip_limit=4, grid=(1, 2))[32, [8, 120]]
    array([255,   3], dtype=uint8)
    """
