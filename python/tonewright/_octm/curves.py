"""A curve for each histogram, by the quickest solver that is exact."""

import math

from .. import _core
from .._model.distribution import Distribution
from .._model.types import Floats, Output
from .settings import Settings, solve_or_explain
from .steps import steps_of


def optimal_curves(tones: Distribution, output: Output, settings: Settings) -> Floats:
    return solve_or_explain(settings, lambda limits: _attempt(tones, output, limits))


def _attempt(tones: Distribution, output: Output, settings: Settings) -> Floats | None:
    finer = None if tones.grid else tones.fine
    shift = settings.max_mean_shift
    if settings.solver == "auto" and settings.is_basic and finer is None:
        return _core.octm(
            tones.counts,
            settings.min_slope,
            math.inf if settings.max_slope is None else settings.max_slope,
            settings.rare,
            math.inf if shift is None else shift,
            tones.levels.lag,
            output.low,
            output.high,
        )
    if settings.solver == "auto" and settings.is_knapsack:
        values = steps_of(tones, settings, finer).best_curves(shift, output)
    else:
        # The linear programs, like HiGHS itself, are loaded only by those who need them.
        from .problem import Problem
        from .solve import solve_each

        values = solve_each(Problem.of(tones, output, settings, finer))
    return None if values is None else values.reshape(tones.counts.shape)
