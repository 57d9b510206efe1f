"""A curve for each histogram, by the quickest solver that is exact."""

from .._model.histogram import Histogram
from .._model.types import Floats, Output
from .settings import Settings, solve_or_explain
from .steps import steps_of


def optimal_curves(tones: Histogram, output: Output, settings: Settings) -> Floats:
    return solve_or_explain(settings, lambda limits: _attempt(tones, output, limits))


def _attempt(tones: Histogram, output: Output, settings: Settings) -> Floats | None:
    finer = None if tones.grid else tones.fine
    if settings.solver == "auto" and settings.is_knapsack:
        values = steps_of(tones, settings, finer).best_curves(settings.max_mean_shift, output)
    else:
        # The linear programs, like HiGHS itself, are loaded only by those who need them.
        from .problem import Problem
        from .solve import solve_each

        values = solve_each(Problem.of(tones, output, settings, finer))
    return None if values is None else values.reshape(tones.counts.shape)
