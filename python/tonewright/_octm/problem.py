"""Everything that decides a set of curves, and the knots to solve it on."""

import math
from typing import NamedTuple

import numpy as np

from .._core import Histogram, Levels, Output
from .._plan.types import Array, Floats
from .custom import LinearConstraint
from .parameters import Parameters
from .steps import Steps, steps_of

# With more levels, constraints on the curve's values are solved on fewer knots.
MAX_KNOTS = 1024
_EVEN_KNOTS, _CROWDED_KNOTS, _NAMED_KNOTS = 256, 128, 128
# Blocks are solved on every level up to this many in all.
_FEW_LEVELS = 2560
# A tone that runs on across a border, and one that is flat there, so that any step would show.
RUNS_ON, FLAT = 1, 2


class Seams(NamedTuple):
    """Pairs of neighbouring blocks, and for each pair what each level is at their border."""

    first: Array
    second: Array
    # 0, or one of these two.
    levels: Array


class Problem(NamedTuple):
    params: Parameters
    levels: Levels
    output: Output
    steps: Steps
    # The distance between the values that pixels can have; 0 for floats.
    spacing: float
    # How many even levels a mean over levels is taken at: all of them, for deep data.
    depth: int
    seams: Seams | None = None
    # Whether a curve may meet tones that its histogram lacks.
    reused: bool = True
    # For min_deviation: which side of the straight line each curve is taken to be on, 1 or -1.
    sides: Floats | None = None

    @classmethod
    def of(
        cls, histogram: Histogram, output: Output, params: Parameters, finer: Histogram | None
    ) -> "Problem":
        levels, input_range = histogram.levels, histogram.input_range
        spacing = levels.step if input_range is None else float(input_range.dtype.kind != "f")
        depth = levels.size
        if input_range is not None and spacing:
            depth = int(min(levels.span + 1, 2**16))
        return cls(params, levels, output, steps_of(histogram, params, finer), spacing, depth)

    def rows(self, chosen: Array | list[int]) -> "Problem":
        return self._replace(steps=self.steps.rows(chosen))

    @property
    def can_be_polished(self) -> bool:
        """Polishing knows only slopes, means and seams, and is careless of empty levels."""
        return self.params._replace(max_seam=None).is_knapsack and not self.reused

    def distance_beyond(self, distortion: float) -> float:
        """The least distance between two tones that is more than this."""
        if not self.spacing:
            return distortion
        return (math.floor(min(distortion / self.spacing, 1e18) + 1e-9) + 1) * self.spacing

    def positions_of(self, constraint: LinearConstraint) -> Floats:
        """As fractions of the range. Beyond its ends the curve is level."""
        if constraint._at is None:
            return np.linspace(0, 1, constraint._coefficients.shape[1])
        return ((constraint._at - self.levels.low) / self.levels.span).clip(0, 1)

    def knots_to_try(self, tightest_seam: float = 0.0) -> list[Array]:
        """Sets of levels between which curves are straight, the quickest to solve first."""
        last = self.levels.size - 1
        exact = np.arange(last + 1)
        if self.params._replace(max_seam=None).is_knapsack:
            # A run of empty levels loses nothing by being straight.
            exact = np.r_[0, _changes(np.vstack(self.steps)), last]
        if self.params.is_knapsack:
            return [exact]
        if len(exact) > MAX_KNOTS:
            shares = np.cumsum(self.steps.gain.sum(axis=0))
            crowded = np.searchsorted(shares, np.linspace(0, shares[-1], _CROWDED_KNOTS))
            return [np.unique(np.r_[self._even_knots(_EVEN_KNOTS), crowded, crowded + 1])]
        if self.params.solver == "highs" or len(self.steps.gain) * len(exact) <= _FEW_LEVELS:
            return [exact]
        wanted = (1 - self._gain_to_spare(tightest_seam)) * self._gain_without_seams(exact)
        for stride in (8, 4, 2):
            even = self._even_knots(-(-last // stride))
            long_runs = np.flatnonzero(np.diff(exact) > stride)
            knots = exact[np.union1d(np.searchsorted(exact, even), long_runs)]
            if self._gain_without_seams(knots) >= wanted:
                return [knots, exact]
        return [exact]

    def _gain_to_spare(self, tightest_seam: float) -> float:
        """The share of their gain, seams aside, that many blocks may give up for fewer knots."""
        # Polishing wins most of it back, if the seams leave room for a steep step or two.
        # Where they leave none, whole runs of levels would flip together as the histogram shifts.
        roomy = 255 * tightest_seam > 0.99 and self.steps.upper.max() <= 2.5
        return 0.03 if self.can_be_polished and roomy else 0.006

    def _even_knots(self, steps: int) -> Array:
        """With those where `black` and `white` end, and a few that constraints name."""
        last = self.levels.size - 1
        knots = [np.linspace(0, last, steps + 1).round()]
        if self.params.context_sigma is None:
            knots.append(_changes(self.steps.upper))
        for constraint in self.params.constraints or ():
            named = self.positions_of(constraint) * last
            knots += [np.floor(named), np.ceil(named)] if len(named) <= _NAMED_KNOTS else []
        return np.unique(np.concatenate(knots)).astype(np.intp)

    def _gain_without_seams(self, knots: Array) -> float:
        widths = np.diff(knots)
        straight = Steps._make(np.repeat(x, widths, axis=1) for x in self.steps.between(knots))
        values = straight.best_curves(None, Output(0, 1))
        return -1.0 if values is None else float((np.diff(values) * self.steps.gain).sum())


def _changes(rows: Floats) -> Array:
    """The levels between two steps that differ in any row."""
    return np.flatnonzero((rows[:, 1:] != rows[:, :-1]).any(axis=0)) + 1
