"""Histogram modification: equalize a compromise between the histogram and a flat one."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np

from .. import _core
from .._model.checks import Choice, Flag, Number
from .._model.histogram import Histogram, Statistic
from .._model.types import Floats, Output
from .equalize import equalized
from .registry import Params, method

VARIANCE_WINDOW = 3
# The local variance that weighs 1: a standard deviation of a tenth of the range. No pixel
# weighs more, or the few along a horizon would speak for the whole sky.
UNIT_VARIANCE = 0.01
# Keeps a level that has neither weight nor uniformity from making the system singular.
_LEAST_WEIGHT = 1e-9


def _statistics(params: Params) -> Sequence[Statistic]:
    return [Statistic("variance", VARIANCE_WINDOW, UNIT_VARIANCE)] if params["weighted"] else []


@method("density", statistics=_statistics)
def soft_equalize(
    tones: Histogram,
    output: Output,
    uniformity: Annotated[float, Number(0, 1e12)] = 1.0,
    smoothing: Annotated[float, Number(0, 1e9)] = 0.0,
    weighted: Annotated[bool, Flag()] = False,
    norm: Annotated[str, Choice("l2", "l1")] = "l2",
    black: Annotated[float | None, Number()] = None,
    white: Annotated[float | None, Number()] = None,
    stretch: Annotated[float, Number(0, 1e12)] = 0.0,
) -> Floats:
    """Equalize with an adjustable strength, and without following spikes in the histogram.

    The histogram that is equalized minimises its distance from the image's, plus the penalties
    below. Both are scaled so that the mean bin is 1.

    Parameters
    ----------
    uniformity
        The penalty on the distance from a flat histogram. 0 equalizes; a large one changes nothing.
    smoothing
        The penalty on differences between neighbouring bins, of 256. Try 1000.
    weighted
        Follow the histogram only at levels whose pixels have local variance, not in flat areas.
    norm
        With "l1", the distance from the image's histogram is absolute, not squared, which limits
        each bin to ``1 +- 1 / (2 * uniformity)``. It cannot be combined with `smoothing`.
    black, white
        The inner ends of the dark and bright tones that `stretch` compresses.
    stretch
        The penalty on the bins of those tones.

    References
    ----------
    T. Arici, S. Dikbas and Y. Altunbasak, "A Histogram Modification Framework and Its Application
    for Image Contrast Enhancement", section 3.

    Examples
    --------
    >>> tw.fit(tw.Histogram([0, 6, 2, 0]), "soft_equalize").values
    array([0.375, 1.875, 2.625, 3.   ])
    """
    if norm == "l1" and smoothing:
        raise ValueError("smoothing cannot be combined with norm='l1'")
    if stretch and black is None and white is None:
        raise ValueError("stretch needs black or white, to say which tones it compresses")
    if black is not None and white is not None and black >= white:
        raise ValueError(f"black must be below white, not {black:g} with white={white:g}")
    levels = tones.levels
    heights = tones.shares * levels.size
    weights = np.ones(heights.shape)
    if weighted:
        variances = tones.statistic("variance", "weighted")
        weights = variances / np.where(tones.counts > 0, tones.counts, 1) / UNIT_VARIANCE
        weights += _LEAST_WEIGHT
    at_ends = np.zeros(levels.size, bool)
    if black is not None:
        at_ends |= levels.positions <= black + 1e-4 * levels.step
    if white is not None:
        at_ends |= levels.positions >= white - 1e-4 * levels.step
    pull = uniformity + stretch * at_ends

    if norm == "l1":
        pull = np.maximum(pull, _LEAST_WEIGHT)
        modified = heights.clip(
            (uniformity - weights / 2) / pull, (uniformity + weights / 2) / pull
        )
    else:
        if tones.origin is not None:
            smoothing *= ((levels.size - 1) / _core.DENSITY_STEPS) ** 2
        modified = _core.smooth(weights + pull, smoothing, weights * heights + uniformity)
    return equalized(modified, output)
