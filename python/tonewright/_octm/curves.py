"""A curve for each histogram, by the quickest solver that is exact."""

import math

import numpy as np

from .. import _core
from .._model.distribution import Distribution
from .._model.types import Floats, Output
from .problem import Problem
from .settings import Settings, solve_or_explain
from .solve import solve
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
        values = _one_by_one(Problem.of(tones, output, settings, finer))
    return None if values is None else values.reshape(tones.counts.shape)


def _one_by_one(problem: Problem) -> Floats | None:
    curves = []
    for row in range(len(problem.steps.gain)):
        single = problem._replace(steps=problem.steps.rows([row]))
        values = solve(single, single.knots_to_try())
        if values is None:
            return None
        curves.append(values)
    return np.concatenate(curves)
