"""Optimal contrast-tone mapping."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._core import Check
from .._octm.curves import optimal_curves
from .._octm.custom import as_constraints
from .._octm.errors import InfeasibleError
from .._octm.parameters import Parameters, is_basic
from .._plan.checks import INTERVAL, finite_numbers, integer, number, refusal
from .._plan.method import METHODS, Params, declare, own
from .._plan.types import Floats

if TYPE_CHECKING:
    import tonewright


def _level_weights(name: str, value: Any) -> Floats:
    allowed = "a row of at least two numbers from 0 to 1e100"
    weights = finite_numbers(name, value, allowed)
    if len(weights) < 2 or weights.min() < 0 or weights.max() > 1e100:
        raise ValueError(refusal(name, allowed, value))
    return weights


def _design(settings: _core.Settings, params: Params, passed: Collection[str]) -> _core.Settings:
    """The library solves the basic limits if the straight line meets them, as it then must."""
    allows_line = settings.get("min_slope") <= 1 <= (settings.get("max_slope") or 1)
    if settings.get("window") is not None:
        _check_for_windows(params, allows_line)
    elif not (allows_line and is_basic(params)):
        limits = Parameters.of(settings, params, passed)
        return settings.with_builder(partial(optimal_curves, params=limits), limits.statistics)
    return settings


def _check_for_windows(params: Params, allows_line: bool) -> None:
    octm = METHODS["octm"]
    for name, value in params.items():
        default = octm.own[name]
        if not (value is default or (np.isscalar(value) and value == default)):
            basic = ", ".join(each for each in octm.parameters if each not in octm.own)
            raise ValueError(f"with window=, octm takes only {basic}, not {name}")
    # No window may fail with the result half written.
    if not allows_line:
        raise InfeasibleError("with window=, min_slope must be at most 1 and max_slope at least 1")


@partial(declare, design=_design)
def octm(
    *,
    min_slope: float,
    max_slope: float | None,
    rare: float,
    max_mean_shift: float | None,
    min_variance: float | None = own(None, number(0, 1)),
    variance_window: int = own(5, integer(3, _core.MAX_VARIANCE_WINDOW).odd()),
    context_sigma: float | None = own(None, Check.positive()),
    emphasis: tuple[float, float] | None = own(None, INTERVAL),
    weights: ArrayLike | None = own(None, _level_weights),
    emphasis_weight: float = own(1.0, number(0, 1e100)),
    black: float | None = own(None, number()),
    white: float | None = own(None, number()),
    end_slope: float = own(0.5, number(0)),
    max_distortion: float | None = own(None, number(0)),
    max_deviation: float | None = own(None, number(0, 1)),
    min_deviation: float | None = own(None, number(0, 1)),
    gamma: float | None = own(None, Check.positive()),
    gamma_tolerance: float = own(0.05, number(0, 1)),
    constraints: tonewright.LinearConstraint | Sequence[tonewright.LinearConstraint] | None = own(
        None, as_constraints
    ),
    solver: Literal["auto", "highs"] = own("auto", Check.choice(["auto", "highs"])),
) -> None:
    """Give the most contrast to the most common tones, within your limits.

    This is optimal contrast-tone mapping. A slope of 1 leaves contrast as it
    is, and 2 doubles it. The curve maximises the sum, over levels, of the
    level's share of the pixels times the slope up to it. Among equally good
    curves it keeps the mean closest to the input's.

    Parameters
    ----------
    min_slope
        The flattest the curve may be, which keeps tones from merging. Unless
        you pass it, it gives way to `max_distortion`, `end_slope` and `gamma`.
    max_slope
        The steepest the curve may be, or None for no limit. Unless you pass it,
        it gives way to `gamma`.
    rare
        Levels with a smaller share of the pixels are exempt from `min_slope`; 0
        exempts none.
    max_mean_shift
        How far the mean may move, as a fraction of the range, or None for no
        limit. Try 0.02 to keep a portrait from darkening. Unless you pass it,
        it is measured from the mean that `gamma` gives, and is lifted if other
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
