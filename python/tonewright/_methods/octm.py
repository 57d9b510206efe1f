"""Optimal contrast-tone mapping."""

import math
from typing import Annotated

from .. import _core
from .._model.checks import Number
from .._model.distribution import Distribution
from .._model.errors import InfeasibleError
from .._model.types import Floats, Output
from .registry import method


@method("density", windowed=True)
def octm(
    tones: Distribution,
    output: Output,
    *,
    min_slope: Annotated[float, Number(0)] = 0.5,
    max_slope: Annotated[float | None, Number(above=0, infinite=True)] = 2.5,
    rare: Annotated[float, Number(0, 1)] = 1e-5,
    max_mean_shift: Annotated[float | None, Number(0)] = 0.2,
) -> Floats:
    """Give the most contrast to the most common tones, within limits.

    Parameters
    ----------
    min_slope, max_slope
        The flattest and steepest the curve may be, in multiples of the neutral slope.
    rare
        Levels with a smaller share of the pixels are exempt from `min_slope`.
    max_mean_shift
        How far the mean may move, as a fraction of the range.

    References
    ----------
    Y. Zhao, "Optimal Contrast-Tone Mapping".
    """
    steepest = math.inf if max_slope is None else max_slope
    shift = math.inf if max_mean_shift is None else max_mean_shift
    values = _core.octm(
        tones.counts, min_slope, steepest, rare, shift, tones.levels.lag, output.low, output.high
    )
    if values is None:
        raise InfeasibleError("no curve meets min_slope, max_slope and max_mean_shift together")
    return values
