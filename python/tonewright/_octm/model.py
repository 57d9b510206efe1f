"""The linear program's variables: curves that start at black and are straight between knots."""

from functools import cached_property

import numpy as np

from .._core import Output
from .._plan.types import Array, Floats
from .problem import Problem
from .program import Program


def whole_bounds(least: Floats, most: Floats) -> tuple[Floats, Floats]:
    return np.ceil(least - 1e-9), np.floor(most + 1e-9)


class Model:
    """A row of variables for each curve. Positions are fractions of the input range.

    With `whole`, values are counted in output levels, and the slope bounds are rounded inward.
    """

    def __init__(self, problem: Problem, knots: Array, whole: bool = False) -> None:
        self.problem, self.knots = problem, knots
        self.steps = problem.steps.between(knots)
        self.positions: Floats = knots / knots[-1]
        # The value of white. It is large because the solver's tolerances are absolute.
        self.top = problem.output.span if whole else max(float(knots[-1]), 255.0)
        self.neutral_rises: Floats = np.diff(knots) * (self.top / knots[-1])
        self.least = self.steps.lower * self.neutral_rises
        self.most = self.steps.upper * self.neutral_rises
        if whole:
            self.least, self.most = whole_bounds(self.least, self.most)
        self.program = program = Program(
            by_highs=problem.params.solver == "highs", presolve=not problem.params.is_knapsack
        )

        # 3.7, 3.9, 3.16 and 3.18: how far the curve rises from each knot to the next.
        self.rises = program.add_columns(self.least.shape, self.least, self.most)
        # 3.13: the two variables are how far the mean rises and falls.
        shift = problem.params.max_mean_shift
        self.most_shift = self.top * (1.0 if shift is None else min(shift, 1.0))
        self.mean_shifts = program.add_columns((len(self.rises), 2), 0, self.most_shift)
        reach = self.steps.reach
        exponent = problem.params.mean_gamma
        bent = self.neutral_rises if exponent == 1 else np.diff(self.top * self.positions**exponent)
        # The mean that shifts are measured from.
        self.mean = mean = reach @ bent
        if problem.params.is_knapsack:
            # 3.5a. Otherwise it is the bound on the values.
            program.add_rows(-np.inf, self.top, (1, self.rises))
            program.add_rows(mean, mean, (reach, self.rises), ([-1, 1], self.mean_shifts))
        else:
            shares = -np.diff(reach, append=0)
            program.add_rows(mean, mean, (shares, self.values[:, 1:]), ([-1, 1], self.mean_shifts))

    @cached_property
    def values(self) -> Array:
        """The curve at each knot. In these, a constraint has few coefficients."""
        shape = len(self.rises), len(self.knots)
        values = self.program.add_columns(shape, 0, self.top * (self.knots > 0))
        links = np.stack([values[:, :-1], self.rises, values[:, 1:]], axis=-1)
        self.program.add_rows(0, 0, ([1, 1, -1], links))
        return values

    def around(self, positions: Floats) -> tuple[Floats, Array]:
        """The weights and the numbers of the two knots that give the curve at each position."""
        place = np.interp(positions, self.positions, np.arange(len(self.knots))).round(10)
        before = np.minimum(place.astype(np.intp), len(self.knots) - 2)
        along = place - before
        return np.stack([1 - along, along], axis=-1), np.stack([before, before + 1], axis=-1)

    def on_knots(self, coefficients: Floats, positions: Floats) -> Floats:
        """Rows of coefficients for the curve at `positions`, restated for its knots."""
        weights, knots = self.around(positions)
        totals = np.zeros((len(self.knots), len(coefficients)))
        np.add.at(totals, knots, weights[..., None] * coefficients.T[:, None])
        return totals.T

    def maximise_gain(self) -> float | None:
        """2.5, summed over the curves, or None if there are none."""
        if (self.least > self.most).any():
            return None
        if not self.program.minimise((-self.steps.gain, self.rises)):
            return None
        return float((self.steps.gain * self.program.solution[self.rises]).sum())

    def solved_values(self) -> Floats:
        rises = self.program.solution[self.rises].clip(self.least, self.most)
        return np.cumsum(np.insert(rises, 0, 0, axis=1), axis=1).clip(0, self.top)

    def at_every_level(self, values: Floats) -> Floats:
        """Values at the knots as output values."""
        weights, knots = self.around(np.linspace(0, 1, self.problem.levels.size))
        return as_output((weights * values[:, knots]).sum(axis=-1) / self.top, self.problem.output)


def as_output(fractions: Floats, output: Output) -> Floats:
    values: Floats = output.low + output.span * fractions.clip(0.0, 1.0)
    if not output.is_integer:
        return values
    # Solutions often lie half way between two levels, and must all round the same way.
    halves = np.round(2 * values) / 2
    return np.where(np.abs(values - halves) < 4e-12 * output.span, halves, values)
