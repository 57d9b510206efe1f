"""From a problem to its curves. Each function gives None if there are none."""

from collections.abc import Iterator

import numpy as np

from .._plan.types import Array, Floats
from .constraints import constrained
from .problem import MAX_KNOTS, Problem
from .program import UndecidedError
from .ties import keep_the_mean, settle_ties
from .whole import have_whole_steps, in_whole_levels

# Separate curves share a model up to this many levels in all.
_BATCH_LEVELS = 2**14


def solve(problem: Problem, knots_to_try: list[Array]) -> Floats | None:
    """Only the curves that the engine cannot decide go to HiGHS."""
    try:
        return _on_first_knots_that_do(problem, knots_to_try)
    except UndecidedError:
        rows = np.arange(len(problem.steps.gain))
    if len(rows) == 1 or problem.seams is not None:
        by_highs = problem._replace(params=problem.params._replace(solver="highs"))
        return _on_first_knots_that_do(by_highs, knots_to_try)
    first, second = (solve(problem.rows(half), knots_to_try) for half in np.array_split(rows, 2))
    return None if first is None or second is None else np.r_[first, second]


def _on_first_knots_that_do(problem: Problem, knots_to_try: list[Array]) -> Floats | None:
    for knots in knots_to_try:
        values = _optimum(problem, knots)
        if values is not None and problem.params.min_deviation is not None:
            values = _far_from_the_line(problem, knots, values, problem.params.min_deviation)
        if values is not None:
            return values
    return None


def _optimum(problem: Problem, knots: Array) -> Floats | None:
    whole = bool(have_whole_steps(problem, knots).all())
    model = constrained(problem, knots, whole)
    if model.maximise_gain() is None:
        return None
    settle_ties(model)
    values = in_whole_levels(model) if whole else model.solved_values()
    return None if values is None else model.at_every_level(values)


def _far_from_the_line(problem: Problem, knots: Array, free: Floats, least: float) -> Floats | None:
    """3.11 is not convex: try several choices of the side of the line that each level is on."""
    line = np.linspace(0, 1, problem.levels.size)
    offsets = (free - problem.output.low) / problem.output.span - line
    levels = np.linspace(0, 1, problem.depth)
    if all(np.abs(np.interp(levels, line, each)).mean() >= least for each in offsets):
        return free
    ranked = []
    for sides in _sides(problem, offsets):
        choice = problem._replace(sides=sides)
        model = constrained(choice, knots)
        if (gain := model.maximise_gain()) is not None:
            keep_the_mean(model)
            shift = float(model.program.solution[model.mean_shifts].sum())
            ranked.append(((-np.float32(gain), shift), choice))
    ranked.sort(key=lambda each: each[0])
    found = (_optimum(choice, knots) for _, choice in ranked)
    return next((values for values in found if values is not None), None)


def _sides(problem: Problem, offsets: Floats) -> Iterator[Floats]:
    """Those of the best curve without the bound; then crossing the line once, or never."""
    yield np.where(offsets < 0, -1.0, 1.0)
    line = np.broadcast_to(np.linspace(0, 1, problem.levels.size), offsets.shape)
    means = problem.steps.reach.mean(axis=1, keepdims=True)
    for crossing in (means, 0.0, 0.25, 0.5, 0.75):
        steeper = np.where(line < crossing, -1.0, 1.0)
        yield steeper
        yield -steeper


def solve_each(problem: Problem) -> Floats | None:
    """A separate curve for each histogram."""
    curves = np.empty((len(problem.steps.gain), problem.levels.size))
    for rows in _batches(problem):
        values = solve(problem.rows(rows), problem.rows(rows[:1]).knots_to_try())
        if values is None:
            return None
        curves[rows] = values
    return curves


def _batches(problem: Problem) -> Iterator[Array]:
    """Histograms that can share a model, which the engine takes apart again."""
    params, levels = problem.params, problem.levels.size
    # Otherwise HiGHS is to solve it, or each has its own knots or its own sides of the line.
    alike = params.solver == "auto" and levels <= MAX_KNOTS and params.min_deviation is None
    own_rows = sum(len(each._coefficients) for each in params.constraints or ())
    size = max(_BATCH_LEVELS // (levels * (1 + own_rows)), 1) if alike else 1
    whole = have_whole_steps(problem, np.arange(levels))
    for rows in (np.flatnonzero(whole), np.flatnonzero(~whole)):
        yield from (rows[first : first + size] for first in range(0, len(rows), size))
