"""From a problem to its curves, by HiGHS. Each function gives None if there are none."""

from collections.abc import Iterator

import numpy as np

from .._model.types import Array, Floats
from .constraints import constrained
from .model import whole_bounds
from .problem import Problem
from .ties import keep_the_mean, settle_ties, settle_whole_ties

_FEW_LEVELS = 32


def solve(problem: Problem, knots_to_try: list[Array]) -> Floats | None:
    for knots in knots_to_try:
        values = _optimum(problem, knots)
        if values is not None and problem.settings.min_deviation is not None:
            values = _far_from_the_line(problem, knots, values, problem.settings.min_deviation)
        if values is not None:
            return values
    return None


def _optimum(problem: Problem, knots: Array) -> Floats | None:
    whole = _is_integer_program(problem, knots)
    model = constrained(problem, knots, whole)
    gain = model.maximise_gain()
    if gain is None:
        return None
    settle_ties(model)
    relaxed = model.solved_values()
    values = _in_whole_levels(problem, knots, relaxed, gain) if whole else relaxed
    return None if values is None else model.at_every_level(values)


def _is_integer_program(problem: Problem, knots: Array) -> bool:
    """Whether to impose 3.2d. Where not, the rounded curve still meets 3.2c, as in 3.4."""
    settings, levels, output, steps = problem[:4]
    exact = len(knots) == levels.size and levels.step == problem.spacing and len(steps.gain) == 1
    if settings.max_distortion is None or not (exact and output.whole and output.span < 2**16):
        return False
    # Under these, proving an integer optimum can take hours.
    others = settings.max_deviation, settings.min_deviation, settings.gamma, settings.constraints
    pinned = settings.max_mean_shift is not None and settings.max_mean_shift * output.span < 1
    hard = pinned or output.span > 255 or any(each is not None for each in others)
    if hard and levels.size > _FEW_LEVELS:
        return False
    neutral = output.span / (levels.size - 1)
    least, most = whole_bounds(steps.lower * neutral, steps.upper * neutral)
    return bool((least <= most).all() and least.sum() <= output.span and most.max() >= neutral)


def _in_whole_levels(problem: Problem, knots: Array, relaxed: Floats, gain: float) -> Floats | None:
    # Rounding keeps whole bounds on differences, and if there are no others, the gain.
    rounded = np.floor(relaxed + 0.5 + 1e-6)
    model = constrained(problem, knots, whole=True)
    model.program.fix(model.rises, np.diff(rounded))
    if (found := model.maximise_gain()) is not None and found >= gain * (1 - 1e-9):
        return rounded
    model = constrained(problem, knots, whole=True)
    model.program.make_whole(model.rises)
    if model.maximise_gain() is None:
        return None
    settle_whole_ties(model, relaxed)
    return np.rint(model.solved_values())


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
            ranked.append(((-np.float32(gain), keep_the_mean(model)), choice))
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
    """A separate program for each histogram."""
    curves = []
    for row in range(len(problem.steps.gain)):
        single = problem._replace(steps=problem.steps.rows([row]))
        values = solve(single, single.knots_to_try())
        if values is None:
            return None
        curves.append(values)
    return np.concatenate(curves)
