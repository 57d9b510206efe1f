"""The curves of all blocks, solved a group at a time."""

from functools import partial

import numpy as np

from .. import _core
from .._core import Histogram, Output
from .._plan.types import Array, Floats
from .blocks import Blocks
from .boundaries import seams_of
from .constraints import seam_limits
from .model import as_output
from .parameters import Parameters, solve_or_explain
from .problem import FLAT, RUNS_ON, Problem
from .solve import solve


def joint_curves(
    histogram: Histogram,
    output: Output,
    params: Parameters,
    finer: Histogram | None,
    blocks: Blocks,
    boundaries: dict[int, Array],
    holds_smooth: bool,
) -> Floats:
    """`boundaries` has the boundary levels along each axis that has more than one block."""
    problem_for = partial(Problem.of, histogram, output, finer=finer)
    return solve_or_explain(
        params, lambda limits: _by_group(problem_for(limits), blocks, boundaries, holds_smooth)
    )


def _by_group(
    problem: Problem, blocks: Blocks, boundaries: dict[int, Array], holds_smooth: bool
) -> Floats | None:
    numbers = np.arange(np.prod(blocks.grid)).reshape(blocks.grid)
    values = np.empty((numbers.size, problem.levels.size))
    problem = problem._replace(reused=max(blocks.groups) > 1)
    # Even if no ground is smooth, or else one pixel could change the knots.
    limits = seam_limits(problem.params.max_seam or 0, problem.output)
    knots = problem.knots_to_try(limits[FLAT if holds_smooth else RUNS_ON])
    for group in np.ndindex(blocks.groups):
        members = [axis.members(at) for axis, at in zip(blocks.axes, group, strict=True)]
        rows = numbers[np.ix_(*members)].ravel()
        part = problem.rows(rows)._replace(seams=seams_of(group, blocks, boundaries))
        found = solve(part, knots)
        if found is None:
            return None
        values[rows] = _polished(part, found) if len(knots) > 1 else found
    return values


def _polished(problem: Problem, values: Floats) -> Floats:
    params, output, steps = problem.params, problem.output, problem.levels.size - 1
    if problem.seams is None or params.max_seam is None or not problem.can_be_polished:
        return values
    limits = steps * seam_limits(params.max_seam, output)
    polished = _core.polish(
        (values - output.low) / output.span * steps,
        problem.steps,
        np.inf if params.max_mean_shift is None else params.max_mean_shift,
        problem.seams._replace(levels=limits[problem.seams.levels]),
    )
    return as_output(polished / steps, output)
