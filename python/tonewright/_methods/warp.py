"""Histogram warping. The analysis and the spline are in cpp/design, since they run per tile."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np

from .. import _core
from .._model.checks import Check, Number, as_numbers
from .._model.distribution import Distribution, Statistic
from .._model.transfer import Design
from .._model.types import Array, Floats, Output
from .._pixels.image import is_lazy
from .registry import Params, method

RESOLUTION = 0.02


class Importance(Check):
    hint = "ArrayLike | Literal['edges']"

    def __call__(self, name: str, value: Any) -> Any:
        allowed = "'edges' or an array of finite weights that are not negative"
        if isinstance(value, str) and value == "edges":
            return value
        if is_lazy(value):
            return value
        if getattr(value, "dtype", None) == np.bool_:
            value = np.asarray(value).view(np.uint8)
        weights = as_numbers(name, value, allowed)
        if not (weights.min(initial=0) >= 0 and np.isfinite(weights.max(initial=0))):
            raise ValueError(f"{name} must be {allowed}")
        return weights if weights.itemsize <= 8 else weights.astype(np.float64)

    def parse(self, text: str) -> Any:
        return text


def _statistics(params: Params) -> Sequence[Statistic]:
    importance = params["importance"]
    if importance is None:
        return []
    if isinstance(importance, str):
        return [Statistic("edges")]
    return [Statistic("importance", weights=importance, largest=float(importance.max()) or 1.0)]


def find_valleys(tones: Distribution) -> Floats:
    """Each histogram's valleys as fractions of the range, padded with ones."""
    return _core.find_valleys(tones.counts, tones.levels.fractions, RESOLUTION)


@method("rank", statistics=_statistics)
def warp(
    tones: Distribution,
    output: Output,
    resolution: Annotated[float, Number(0.001, 0.25)] = RESOLUTION,
    outliers: Annotated[float, Number(0, 0.25)] = 0.01,
    max_slope: Annotated[float, Number(1, 1e6)] = 5.0,
    importance: Annotated[Array | str | None, Importance()] = None,
) -> Design:
    """Spread the histogram's modes apart with a smooth curve, without flattening them.

    The curve that `fit` returns has `details`: the `valleys` found, and the spline's `knots`,
    `knot_values` and `knot_slopes`.

    Parameters
    ----------
    resolution
        The share of pixels that a valley must have on each side before the next mode.
    outliers
        The share of pixels at each end that is compressed into that fraction of the range.
    max_slope
        The slope at each knot lies between this and its reciprocal.
    importance
        A weight for each pixel, or "edges" to weigh pixels by their gradient.

    References
    ----------
    M. Grundland and N. Dodgson, "Automatic Contrast Enhancement by Histogram Warping".

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> image = rng.normal([[80], [160]], 12, (2, 5000)).astype(np.uint8)
    >>> [round(valley, -1) for valley in tw.fit(image, "warp").details["valleys"]]
    [120.0]
    """
    levels, weights = tones.levels, tones.counts
    if importance is not None:
        kind: Any = "edges" if isinstance(importance, str) else "importance"
        gathered = tones.statistic(kind, "importance").per_level
        weights = np.where(gathered.any(axis=-1, keepdims=True), gathered, weights)
    fractions, valleys, knots, heights, slopes = _core.warp(
        weights, tones.totals, levels.fractions, resolution, outliers, max_slope
    )
    details = {
        "valleys": [levels.low + levels.span * each for each in valleys],
        "knots": [levels.low + levels.span * each for each in knots],
        "knot_values": [output.low + output.span * each for each in heights],
        "knot_slopes": slopes,
    }
    return Design(output.at(fractions), details=None if tones.grid else details)
