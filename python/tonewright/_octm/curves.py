"""A curve for each histogram, by the quickest solver that is exact."""

from .._core import Histogram, Output
from .._plan.types import Floats
from .parameters import Parameters, solve_or_explain
from .steps import steps_of


def optimal_curves(histogram: Histogram, output: Output, params: Parameters) -> Floats:
    return solve_or_explain(
        params.as_seen_in(histogram), lambda limits: _attempt(histogram, output, limits)
    )


def _attempt(histogram: Histogram, output: Output, params: Parameters) -> Floats | None:
    finer = None if histogram.grid else histogram.fine
    if params.solver == "auto" and params.is_knapsack:
        values = steps_of(histogram, params, finer).best_curves(params.max_mean_shift, output)
    else:
        # The linear programs, like HiGHS itself, are loaded only by those who need them.
        from .problem import Problem
        from .solve import solve_each

        values = solve_each(Problem.of(histogram, output, params, finer))
    return values
