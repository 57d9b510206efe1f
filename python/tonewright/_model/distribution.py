"""What a method is told about an image."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from .levels import Levels
from .types import Array, DType, Floats, Range

StatisticKind: TypeAlias = Literal[
    "variance_gate", "variance", "difference_gate", "edges", "importance", "samples"
]


class Statistic(NamedTuple):
    """Something to gather for each level besides the count, on tones scaled to 0..1.

    The gates count the pixels whose `window`'s variance, or whose difference from the pixel two
    to the left, is above `threshold`. The others sum that variance (cut at `threshold`, unless it
    is 0), the size of the gradient, or the caller's `weights` as fractions of the `largest`.
    "samples" is the histogram of the three channels behind luma, and is left out for other planes.
    """

    kind: StatisticKind
    window: int = 3
    threshold: float = 0.0
    weights: Array | None = None
    largest: float = 1.0


class Gathered(NamedTuple):
    per_level: Floats
    # For a difference gate: the sum of all differences, with a last axis of 1.
    total: Floats


class Origin(NamedTuple):
    """The image behind a histogram."""

    dtype: DType
    in_range: Range | None = None
    bits: int | None = None
    # The least and greatest valid sample, where they were looked for and there are any.
    extent: Range | None = None


class Distribution(NamedTuple):
    """A histogram, or one for each tile: the last axis of `counts` runs over the levels.

    Methods work along that axis, so one call designs all tiles. They are never given a histogram
    without pixels, but a single tile may hold just one level.
    """

    levels: Levels
    counts: Array
    gathered: Mapping[str, Gathered] | None = None
    # None if the caller supplied the counts.
    origin: Origin | None = None
    # The whole image at full depth, where `counts` are coarser.
    fine: "Distribution | None" = None

    @property
    def grid(self) -> tuple[int, ...]:
        return self.counts.shape[:-1]

    @property
    def totals(self) -> Floats:
        totals: Floats = self.counts.sum(axis=-1, keepdims=True, dtype=np.float64)
        return totals

    @property
    def shares(self) -> Floats:
        shares: Floats = self.counts / self.totals
        return shares

    @property
    def cumulative(self) -> Floats:
        """The share of pixels at or below each level."""
        running = np.cumsum(self.counts, axis=-1)
        cumulative: Floats = running / running[..., -1:]
        return cumulative

    def level_at(self, share: float) -> Array:
        """The first occupied level whose cumulative share reaches this, with a last axis of 1."""
        wanted = max(share * (1 - 1e-14), 1e-300)
        level: Array = np.argmax(self.cumulative >= wanted, axis=-1, keepdims=True)
        return level

    def pooled(self) -> "Distribution":
        """All tiles as one histogram, at the finest levels known."""
        if self.fine is not None:
            return self.fine
        counts = self.counts.reshape(-1, self.levels.size).sum(axis=0)
        return Distribution(self.levels, counts, origin=self.origin)

    def is_flat(self) -> bool:
        """Whether the image has at most one tone."""
        if self.fine is None and np.count_nonzero(self.counts[(0,) * len(self.grid)]) > 1:
            return False
        return bool(np.count_nonzero(self.pooled().counts) <= 1)

    def statistic(self, kind: StatisticKind, needed_by: str) -> Gathered:
        found = (self.gathered or {}).get(kind)
        if found is None:
            raise ValueError(f"{needed_by} looks at pixels, so it needs an image, not a Histogram")
        return found
