"""The constraints on a curve's values. Equation numbers are those of Zhao's thesis.

Each holds at every level, not only at the knots.
"""

import numpy as np

from .._core import Output
from .._plan.types import Array, Floats
from .custom import LinearConstraint
from .model import Model
from .parameters import MAX_SEAM
from .problem import FLAT, RUNS_ON, Problem, Seams

# A share of the range that covers the error of applying a curve in single precision.
_SEAM_MARGIN = 1e-6


def constrained(problem: Problem, knots: Array, whole: bool = False) -> Model:
    model, params = Model(problem, knots, whole), problem.params
    if params.max_distortion is not None:
        limit_distortion(model, params.max_distortion)
    if params.max_deviation is not None:
        stay_near_gamma(model, 1.0, params.max_deviation)
    if params.gamma is not None:
        stay_near_gamma(model, params.gamma, params.gamma_tolerance)
    if params.min_deviation is not None and problem.sides is not None:
        leave_the_line(model, problem.sides, params.min_deviation)
    if params.max_seam is not None and problem.seams is not None:
        limit_seams(model, problem.seams, params.max_seam)
    for constraint in params.constraints or ():
        obey(model, constraint)
    return model


def limit_distortion(model: Model, distortion: float) -> None:
    """3.2c: inputs more than `distortion` apart are at least one output level apart."""
    problem = model.problem
    window = problem.distance_beyond(distortion) / problem.levels.span
    # The rise over a window is least where one of its ends is at a knot.
    starts = np.unique(np.r_[model.positions, model.positions - window].round(14))
    starts = starts[(starts >= 0) & (starts + window <= 1 + 1e-13)]
    (below, first), (above, last) = model.around(starts), model.around(starts + window)
    one_level = model.top / (problem.output.span if problem.output.is_integer else 255)
    model.program.add_rows(
        one_level, np.inf, (above, model.values[:, last]), (-below, model.values[:, first])
    )


def stay_near_gamma(model: Model, gamma: float, tolerance: float) -> None:
    """3.12, and with a gamma of 1, 3.10: the mean distance from the gamma curve is bounded."""
    levels = np.linspace(0, 1, model.problem.depth)
    target = model.top * model.positions**gamma
    distances = model.program.add_sizes(target, (1, model.values[..., None]))
    # Between knots the distance is at most its interpolation, plus the gamma curve's own bend.
    weights = model.on_knots(np.ones((1, len(levels))), levels)
    bend = np.abs(np.interp(levels, model.positions, target) - model.top * levels**gamma).sum()
    steps = len(levels) - 1
    allowed = model.top * min(tolerance, 1.0) - (bend / steps if gamma != 1 else 0)
    model.program.add_rows(
        -np.inf, allowed, (np.repeat(weights, 2) / steps, distances.reshape(len(distances), -1))
    )


def leave_the_line(model: Model, sides: Floats, deviation: float) -> None:
    """3.11. A distance is at least the difference times either sign, so any signs will do."""
    levels = np.linspace(0, 1, model.problem.depth)
    signs = sides[:, np.rint(levels * (sides.shape[1] - 1)).astype(np.intp)] / len(levels)
    least = model.top * (deviation + signs @ levels)
    model.program.add_rows(least, np.inf, (model.on_knots(signs, levels), model.values))


def seam_limits(max_seam: float, output: Output) -> Floats:
    """For each kind of level. A little less, so that they hold when the curves are rounded."""
    limits = np.full(3, np.inf)
    limits[[RUNS_ON, FLAT]] = max_seam, max_seam - MAX_SEAM
    if output.is_integer:
        limits = np.floor(limits * output.span + 1e-6) / output.span
    less: Floats = np.maximum(limits - _SEAM_MARGIN, 0)
    return less


def limit_seams(model: Model, seams: Seams, max_seam: float) -> None:
    """5.3: neighbouring blocks map their boundary intensities nearly alike."""
    limits = model.top * seam_limits(max_seam, model.problem.output)
    for kind in (RUNS_ON, FLAT):
        _tie(model, seams, kind, limits[kind])


def _tie(model: Model, seams: Seams, kind: int, limit: float) -> None:
    # A seam is straight between knots, so only the outermost intensities there need a row.
    pairs, levels = np.nonzero(seams.levels == kind)
    before, after = (
        pairs * len(model.knots) + np.searchsorted(model.knots, levels, side)
        for side in ("left", "right")
    )
    needed = np.ones(len(pairs), bool)
    needed[1:-1] = (before != after)[1:-1] | (after[:-2] != before[2:])
    pairs, levels = pairs[needed, None], levels[needed]
    weights, knots = model.around(levels / model.knots[-1])
    model.program.add_rows(
        -limit,
        limit,
        (weights, model.values[seams.first[pairs], knots]),
        (-weights, model.values[seams.second[pairs], knots]),
    )


def obey(model: Model, constraint: LinearConstraint) -> None:
    """The caller's own rows, whose values are in the output's units."""
    output = model.problem.output
    largest = np.abs(constraint._coefficients).max(axis=1)
    largest[largest == 0] = 1
    rows = constraint._coefficients / largest[:, None]
    with np.errstate(over="ignore"):
        low, high = (
            (bound / largest - output.low * rows.sum(axis=1)) * (model.top / output.span)
            for bound in (constraint._low, constraint._high)
        )
    # HiGHS takes very large bounds for infinite ones, and no sum can get this far.
    beyond = 2 * model.top * rows.shape[1]
    coefficients = model.on_knots(rows, model.problem.positions_of(constraint))
    model.program.add_rows(
        low.clip(-beyond, beyond), high.clip(-beyond, beyond), (coefficients, model.values[:, None])
    )
