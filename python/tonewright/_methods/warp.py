"""Histogram warping."""

from typing import Annotated

from .. import _core
from .._model.checks import Number
from .._model.types import Array
from .images import Weights
from .registry import compiled_method

RESOLUTION = 0.02


@compiled_method("rank")
def warp(
    resolution: Annotated[float, Number(0.001, 0.25)] = RESOLUTION,
    outliers: Annotated[float, Number(0, 0.25)] = 0.01,
    max_slope: Annotated[float, Number(1, 1e6)] = 5.0,
    importance: Annotated[Array | str | None, Weights()] = None,
) -> _core.Designer:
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
        of tiles are nowhere steeper.
    importance
        A weight for each pixel, or "edges" to weigh pixels by their gradient.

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
    if importance is None or isinstance(importance, str):
        return _core.warp(resolution, outliers, max_slope, importance or "nothing")
    return _core.warp(resolution, outliers, max_slope, "importance")
