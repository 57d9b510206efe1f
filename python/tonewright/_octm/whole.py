"""3.2d: curves whose steps are whole output levels. Functions give None if there is none."""

import numpy as np

from .. import _core
from .._plan.types import Array, Floats
from .constraints import constrained
from .model import Model, whole_bounds
from .problem import Problem

_FEW_LEVELS = 32


def have_whole_steps(problem: Problem, knots: Array) -> Array:
    """Whether to impose 3.2d on each curve. Where not, the rounded one still meets 3.2c (3.4)."""
    params, levels, output, steps = problem[:4]
    none = np.zeros(len(steps.gain), bool)
    exact = len(knots) == levels.size and levels.step == problem.spacing and problem.seams is None
    if params.max_distortion is None or not (exact and output.is_integer and output.span < 2**16):
        return none
    # Under these, proving an integer optimum can take hours.
    pinned = params.max_mean_shift is not None and params.max_mean_shift * output.span < 1
    if (pinned or output.span > 255 or params.bounds_sums) and levels.size > _FEW_LEVELS:
        return none
    neutral = output.span / (levels.size - 1)
    least, most = whole_bounds(steps.lower * neutral, steps.upper * neutral)
    fits = (least <= most).all(axis=1) & (least.sum(axis=1) <= output.span)
    whole: Array = fits & (most.max(axis=1) >= neutral)
    return whole


def in_whole_levels(model: Model) -> Floats | None:
    """From a model that is solved in fractions of a level."""
    problem, params, relaxed = model.problem, model.problem.params, model.solved_values()
    # Rounding keeps whole bounds on differences, and if there are no others, the gain.
    values: Floats = np.floor(relaxed + 0.5 + 1e-6)
    gain, best = ((model.steps.gain * np.diff(each)).sum(axis=1) for each in (values, relaxed))
    shifts = (model.steps.reach * np.diff(values)).sum(axis=1) - model.mean
    kept = (gain >= best * (1 - 1e-9)) & (np.abs(shifts) <= model.most_shift + 1e-9)
    for row in np.flatnonzero(~kept | params.bounds_sums).tolist():
        if kept[row] and _allows(problem.rows([row]), model.knots, values[[row]]):
            continue
        single = constrained(problem.rows([row]), model.knots, whole=True)
        found = None
        if params.solver == "auto" and not params.bounds_sums:
            found = _by_search(single, relaxed[[row]], np.copysign(1, shifts[row]))
        if found is None and (found := _by_branching(single, relaxed[[row]])) is None:
            return None
        values[row] = found[0]
    return values


def _allows(problem: Problem, knots: Array, values: Floats) -> bool:
    fixed = constrained(problem, knots, whole=True)
    fixed.program.fix(fixed.rises, np.diff(values))
    return fixed.maximise_gain() is not None


def _by_search(model: Model, relaxed: Floats, side: float) -> Floats | None:
    """The optimum, if its mean has moved to this side, which is the only one that is watched."""
    problem, load = model.problem, side * model.steps.reach
    neutral = float(load[0] @ model.neutral_rises)
    apart = problem.distance_beyond(problem.params.max_distortion or 0) / problem.spacing
    values = _core.integer_curve(
        (model.steps.gain, load, model.least, model.most),
        neutral + model.most_shift,
        round(model.top),
        round(min(apart, relaxed.size)),
        relaxed,
    )
    return values if values is not None and (load * np.diff(values)).sum() >= neutral else None


def _by_branching(model: Model, relaxed: Floats) -> Floats | None:
    program = model.program
    program.make_whole(model.rises)
    if model.maximise_gain() is None:
        return None
    program.keep_optimal()
    distances = program.add_sizes(relaxed, (1, model.values[..., None]))
    # The closest mean, and far less urgently, the least distance from the fractional curve.
    program.refine((1, model.mean_shifts), (0.1 / relaxed.size, distances), within=0.05)
    return np.rint(model.solved_values())
