"""The input values at which a histogram counts and a curve is known."""

from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .types import Array, Floats

MAX_LEVELS = 2**24


class Levels(NamedTuple):
    """`size` even levels from `low` to `high`, or the increasing `knots`.

    A level counts the pixels above the previous level, up to and including itself, so cumulative
    counts are exact at the levels. Even levels also take what is within `slack` steps above them:
    half a step where they are the very values that pixels have. A curve is straight in between.
    """

    low: float
    high: float
    size: int
    slack: float = 0.5
    knots: Floats | None = None

    @classmethod
    def of(cls, found: Any) -> "Levels":
        """From what the engine returns."""
        return cls(found.low, found.high, found.size, found.slack, found.knots)

    @classmethod
    def at(cls, *groups: Array | list[float]) -> "Levels":
        knots = np.unique(np.concatenate(groups, dtype=np.float64))
        return cls(float(knots[0]), float(knots[-1]), len(knots), 0.5, knots)

    @property
    def span(self) -> float:
        return self.high - self.low

    @property
    def step(self) -> float:
        """The distance between even levels."""
        return self.span / (self.size - 1)

    @property
    def lag(self) -> float:
        """How many steps below its level the average pixel of a bin lies."""
        return 0.5 - self.slack

    @property
    def positions(self) -> Floats:
        """The levels in the image's units."""
        if self.knots is not None:
            return self.knots
        positions = self.low + np.arange(self.size, dtype=np.float64) * self.step
        positions[-1] = self.high
        return positions

    @property
    def fractions(self) -> Floats:
        """The levels as fractions of the range."""
        if self.knots is not None:
            return (self.knots - self.low) / self.span
        return np.arange(self.size, dtype=np.float64) / (self.size - 1)

    def fraction_of(self, position: float) -> float:
        return (position - self.low) / self.span

    def same_as(self, other: "Levels") -> bool:
        if self.knots is None or other.knots is None:
            return self.knots is other.knots and self[:4] == other[:4]
        return np.array_equal(self.knots, other.knots)

    def recount(self, positions: Floats, counts: Array) -> Array:
        """The histogram, at these levels, of `counts` pixels at each of `positions`."""
        totals = np.zeros((self.size, *counts.shape[:-1]), counts.dtype)
        np.add.at(totals, _core.levels_of(self, positions), np.moveaxis(counts, -1, 0))
        return np.ascontiguousarray(np.moveaxis(totals, 0, -1))
