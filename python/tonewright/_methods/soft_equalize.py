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
    """Equalize part of the way, with an adjustable strength.

    It equalizes a compromise between the image's histogram and a flat one. That
    compromise minimises its distance from the image's histogram, plus the
    penalties below. Histograms are scaled so that the mean bin is 1.

    Parameters
    ----------
    uniformity
        The penalty on the distance from a flat histogram. 0 equalizes; a large
        one changes nothing.
    smoothing
        The penalty on differences between neighbouring bins, which flattens
        spikes. It is on the scale of 256 bins. Try 1000.
    weighted
        Follow the histogram only at levels whose pixels have local variance,
        not in flat areas. This does little until `uniformity` is as low as
        about 0.03.
    norm
        With "l1", the distance from the image's histogram is absolute, not
        squared, which limits each bin to ``1 +- 1 / (2 * uniformity)``. It
        cannot be combined with `smoothing`.
    black, white
        Tones up to `black` and from `white` up are the ones that `stretch`
        compresses.
    stretch
        The penalty on the bins of those tones.

    References
    ----------
    T. Arici, S. Dikbas and Y. Altunbasak, "A Histogram Modification Framework
    and Its Application for Image Contrast Enhancement", section 3.

    Examples
    --------
    Tones from 100 to 131 are spread less far as `uniformity` rises:

    >>> dull = np.arange(100, 132, dtype=np.uint8).reshape(4, 8)
    >>> for uniformity in (0, 1, 4):
    ...     result = tw.soft_equalize(dull, uniformity)
    ...     print(result.min(), result.max())
    8 255
    54 193
    82 156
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
