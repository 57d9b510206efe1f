"""A curve for each histogram, by the quickest solver that is exact."""

from .._core import Histogram, Output
from .._plan.types import Floats
from .parameters import Parameters, solve_or_explain
from .steps import steps_of


def optimal_curves(tones: Histogram, output: Output, params: Parameters) -> Floats:
    return solve_or_explain(params, lambda limits: _attempt(tones, output, limits))


def _attempt(tones: Histogram, output: Output, params: Parameters) -> Floats | None:
    finer = None if tones.grid else tones.fine
    if params.solver == "auto" and params.is_knapsack:
        values = steps_of(tones, params, finer).best_curves(params.max_mean_shift, output)
    else:
        # The linear programs, like HiGHS itself, are loaded only by those who need them.
        from .problem import Problem
        from .solve import solve_each

        values = solve_each(Problem.of(tones, output, params, finer))
    return values
