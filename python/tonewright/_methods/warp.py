"""Histogram warping."""

from __future__ import annotations

from typing import Literal

from numpy.typing import ArrayLike

from .._plan.method import declare


@declare
def warp(
    resolution: float,
    outliers: float,
    max_slope: float,
    importance: ArrayLike | Literal["edges"] | None,
    published: bool,
) -> None:
    """Move the peaks of the histogram apart, with a smooth curve.

    The peaks keep their shape, so the result looks more natural than that of
    `equalize`. The curve that `fit` returns has `details`: the `valleys` found,
    and the spline's `knots`, `knot_values` and `knot_slopes`.

    Parameters
    ----------
    resolution
        The share of pixels that a valley must have on each side before the next
        peak. A higher one finds fewer valleys.
    outliers
        The share of pixels at each end that is compressed into that fraction of
        the range.
    max_slope
        The slope at each knot lies between this and its reciprocal. The curves
        of tiles and windows are nowhere steeper.
    importance
        A weight for each pixel, or "edges" to weigh pixels by their gradient.
        It cannot be combined with `window`.
    published
        Follow the paper to the letter, where it stretches only the outer knots.
        That can burn out the bright parts of a dark image.

    References
    ----------
    M. Grundland and N. Dodgson, "Automatic Contrast Enhancement by Histogram
    Warping".

    Examples
    --------
    A subject near level 140 is separated from its background near 100:

    >>> rng = np.random.default_rng(0)
    >>> image = rng.normal([[100], [140]], 6, (2, 5000)).astype(np.uint8)
    >>> tw.warp(image).mean(axis=1).round()
    array([ 69., 185.])
    """
