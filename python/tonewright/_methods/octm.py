"""Optimal contrast-tone mapping."""

import math
from typing import Annotated

import numpy as np

from .. import _core
from .._model.checks import Choice, Interval, Number, Numbers, OddInteger
from .._model.errors import InfeasibleError
from .._model.histogram import Histogram, Origin
from .._model.types import Floats, Output, Range
from .._model.windows import SlopeRule
from .._octm.curves import optimal_curves
from .._octm.custom import Constraints, LinearConstraint
from .._octm.settings import MAX_MEAN_SHIFT, MAX_SLOPE, MIN_SLOPE, Settings, is_basic, statistics
from .registry import METHODS, Params, method


class _Weights(Numbers):
    def __init__(self) -> None:
        super().__init__("a row of at least two numbers from 0 to 1e100", at_least=0)

    def _accepts(self, numbers: Floats) -> bool:
        return len(numbers) >= 2 and bool(numbers.max() <= 1e100)


def _slope_rule(params: Params) -> SlopeRule | None:
    """The basic limits, if the straight line meets them. Then every histogram has a solution."""
    least, most, shift = params["min_slope"], params["max_slope"], params["max_mean_shift"]
    rule = SlopeRule(least, most or math.inf, params["rare"], math.inf if shift is None else shift)
    return rule if least <= 1 <= rule.max_slope else None


def _compiled(params: Params) -> _core.Designer | None:
    rule = _slope_rule(params)
    return _core.octm(rule) if rule and is_basic(params) else None


def _in_windows(params: Params, image: Origin, output: Output) -> tuple[SlopeRule, Output]:
    for name, parameter in METHODS["octm"].parameters.items():
        value = params[name]
        unset = value is parameter.default or (np.isscalar(value) and value == parameter.default)
        if name not in SlopeRule._fields and not unset:
            raise ValueError(
                f"with window=, octm takes only {', '.join(SlopeRule._fields)}, not {name}"
            )
    # No window may fail with the result half written.
    if (rule := _slope_rule(params)) is None:
        raise InfeasibleError("with window=, min_slope must be at most 1 and max_slope at least 1")
    return rule, output


@method("density", statistics=statistics, window=_in_windows, compiled=_compiled)
def octm(
    tones: Histogram,
    output: Output,
    *,
    min_slope: Annotated[float, Number(0, 1e9)] = MIN_SLOPE,
    max_slope: Annotated[float | None, Number(above=0, infinite=True)] = MAX_SLOPE,
    rare: Annotated[float, Number(0, 1)] = 1e-5,
    max_mean_shift: Annotated[float | None, Number(0, 1)] = MAX_MEAN_SHIFT,
    min_variance: Annotated[float | None, Number(0, 1)] = None,
    variance_window: Annotated[int, OddInteger(3, _core.MAX_VARIANCE_WINDOW)] = 5,
    context_sigma: Annotated[float | None, Number(above=0)] = None,
    emphasis: Annotated[Range | None, Interval()] = None,
    weights: Annotated[Floats | None, _Weights()] = None,
    emphasis_weight: Annotated[float, Number(0, 1e100)] = 1.0,
    black: Annotated[float | None, Number()] = None,
    white: Annotated[float | None, Number()] = None,
    end_slope: Annotated[float, Number(0)] = 0.5,
    max_distortion: Annotated[float | None, Number(0)] = None,
    max_deviation: Annotated[float | None, Number(0, 1)] = None,
    min_deviation: Annotated[float | None, Number(0, 1)] = None,
    gamma: Annotated[float | None, Number(above=0)] = None,
    gamma_tolerance: Annotated[float, Number(0, 1)] = 0.05,
    constraints: Annotated[tuple[LinearConstraint, ...] | None, Constraints()] = None,
    solver: Annotated[str, Choice("auto", "highs")] = "auto",
) -> Floats:
    """Give the most contrast to the most common tones, within your limits.

    This is optimal contrast-tone mapping. A slope of 1 leaves contrast as it
    is, and 2 doubles it. The curve maximises the sum, over levels, of the
    level's share of the pixels times the slope up to it. Among equally good
    curves it keeps the mean closest to the input's.

    Parameters
    ----------
    min_slope
        The flattest the curve may be, which keeps tones from merging. The
        default gives way to `max_distortion`, `end_slope` and `gamma`.
    max_slope
        The steepest the curve may be, or None for no limit. The default gives
        way to `gamma`.
    rare
        Levels with a smaller share of the pixels are exempt from `min_slope`; 0
        exempts none.
    max_mean_shift
        How far the mean may move, as a fraction of the range, or None for no
        limit. Try 0.02 to keep a portrait from darkening. The default is
        measured from the mean that `gamma` gives, and is lifted if other
        options cannot be met.
    min_variance
        Count only pixels whose local variance, of tones scaled to 0..1, is
        above this, so that smooth areas win no contrast. Try 1e-4.
    variance_window
        The side of the square that local variance is measured over.
    context_sigma
        Lower the steepest slope at levels whose local standard deviation is
        unlike the image's average: it falls by a factor of e at this distance,
        a fraction of the range. Try 0.03.
    emphasis
        An interval (low, high) of tones, in the image's own units, that get a
        weight of 1.
    weights
        A weight for each level. Any other number of them is spread evenly over
        the range.
    emphasis_weight
        Multiplies those weights before they are added to the levels' shares of
        the pixels.
    black
        Tones up to this one are no steeper than `end_slope`.
    white
        Tones from this one up are no steeper than `end_slope`.
    end_slope
        The steepest slope for `black` and `white`.
    max_distortion
        Tones further apart than this, in the image's own units, never merge.
    max_deviation
        The greatest mean distance from the straight line, as a fraction of the
        range.
    min_deviation
        The least such distance. It is always met, but a better curve may exist.
    gamma
        Stay near the curve with this exponent.
    gamma_tolerance
        The greatest mean distance from that curve, as a fraction of the range.
    constraints
        Limits of your own: a `LinearConstraint`, or a list of them.
    solver
        "highs" solves the linear program even where there is a quicker way.

    Raises
    ------
    InfeasibleError
        If options conflict. The message names them.
    RuntimeError
        If HiGHS stops short of the optimum.

    References
    ----------
    Y. Zhao, "A Linear Programming Approach for Optimal Contrast-Tone Mapping".

    Examples
    --------
    A dull image gains as much contrast as `max_slope` allows:

    >>> dull = np.arange(100, 132, dtype=np.uint8).reshape(4, 8)
    >>> dull[0, :4]
    array([100, 101, 102, 103], dtype=uint8)
    >>> tw.octm(dull, max_slope=3)[0, :4]
    array([69, 72, 75, 78], dtype=uint8)
    """
    return optimal_curves(tones, output, Settings.of(locals()))
