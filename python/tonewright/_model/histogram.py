"""What a method is told about an image."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from .levels import Levels
from .types import Array, DType, Floats, Range

# What a method must know: how dense pixels are along even levels, only how they rank, only the
# least and the greatest, nothing but their range, or the pixels themselves.
Basis: TypeAlias = Literal["density", "rank", "ends", "fixed", "spatial"]
Keeping: TypeAlias = Literal["never", "in_grey", "always"]


class Statistic(NamedTuple):
    """Something to gather for each level besides the count. cpp/core/histogram.hpp lists them."""

    kind: str
    window: int = 3
    threshold: float = 0.0


class Needs(NamedTuple):
    basis: Basis
    statistics: Sequence[Statistic] = ()
    # These two are described in cpp/histogram/measure.hpp.
    keeps_outliers: Keeping = "never"
    quantiles: Range | None = None


class Origin(NamedTuple):
    """The image behind a histogram."""

    dtype: DType
    in_range: Range | None = None
    bits: int | None = None
    # The least and greatest valid sample, where they were looked for and there are any.
    extent: Range | None = None
    # The same but for a few that lie far from all others, if there are such.
    bulk: Range | None = None

    def without_outliers(self) -> "Origin":
        return self._replace(extent=self.bulk or self.extent, bulk=None)


class Histogram(NamedTuple):
    """One histogram, or one for each tile: the last axis of `counts` runs over the levels.

    Methods work along that axis, so one call designs all tiles. They are never given a histogram
    without pixels, but a single tile may hold just one level.
    """

    levels: Levels
    counts: Array
    # By the kind of statistic, laid out like the counts.
    gathered: Mapping[str, Floats] = {}
    # None if the caller supplied the counts.
    origin: Origin | None = None
    # The whole image at full depth, where `counts` are coarser.
    fine: "Histogram | None" = None

    @classmethod
    def of(cls, found: Any, origin: Origin | None) -> "Histogram":
        """From what the engine returns."""
        origin = origin and Origin(*origin[:3], found.extent, found.bulk)
        fine = found.fine and cls.of(found.fine, origin)
        return cls(Levels.of(found.levels), found.counts, found.gathered, origin, fine)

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

    def pooled(self) -> "Histogram":
        """All tiles as one histogram, at the finest levels known."""
        if self.fine is not None:
            return self.fine
        counts = self.counts.reshape(-1, self.levels.size).sum(axis=0)
        return Histogram(self.levels, counts, origin=self.origin)

    def statistic(self, kind: str, needed_by: str) -> Floats:
        if kind not in self.gathered:
            raise ValueError(f"{needed_by} looks at pixels, so it needs an image, not a Histogram")
        return self.gathered[kind]
