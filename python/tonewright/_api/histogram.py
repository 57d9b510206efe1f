"""The public Histogram."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._core import MAX_LEVELS, Levels
from .._plan.checks import INTERVAL, as_numbers
from .._plan.types import Array, DType, Floats, Range
from .states import histogram_from, histogram_state
from .sums import added


def read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array


def per_level(name: str, given: ArrayLike) -> Array:
    """Check the shape of an array whose last axis runs over levels."""
    array = as_numbers(name, given, "an array of numbers")
    if not 1 <= array.ndim <= 4 or array.size == 0 or array.shape[-1] < 2:
        raise ValueError(f"{name} must have at least 2 levels, not shape {array.shape}")
    if array.size > MAX_LEVELS:
        raise ValueError(f"{name} has {array.size} entries; the limit is {MAX_LEVELS}")
    return array


class Histogram:
    """How many pixels there are at each level.

    `histogram` makes one from an image. Histograms can be added, even when
    their ranges differ, to fit one curve to many images.

    Parameters
    ----------
    counts
        A count or weight for each level. Axes before the last are a grid of
        tiles.
    in_range
        The pixel values of the first and last level; by default 0 and
        ``len(counts) - 1``.

    Examples
    --------
    >>> counts = tw.Histogram([790, 1023, 850, 656, 329, 245, 122, 81])
    >>> tw.fit(counts, "equalize").table
    array([1, 3, 5, 6, 6, 7, 7, 7])
    """

    __module__ = "tonewright"
    # The image's type and how its channels were treated, which a fitted curve should repeat.
    _dtype: DType | None = None
    _color = "luminance"
    _bands: int | None = None
    _luma = "bt601"

    def __init__(self, counts: ArrayLike, *, in_range: Range | None = None) -> None:
        array = per_level("counts", counts)
        if not np.isfinite(array).all():
            raise ValueError("counts must be finite")
        size = array.shape[-1]
        low, high = (0.0, size - 1.0) if in_range is None else INTERVAL("in_range", in_range)
        total = array.sum(dtype=np.float64) if float(array.max()) < 1e290 else np.inf
        if array.min() < 0 or total > (1e290 if array.dtype.kind == "f" else 2**62):
            raise ValueError("counts must not be negative, nor so large that their sum overflows")
        self._histogram = _core.Histogram(Levels(low, high, size), array)
        self._keep_if_huge(array)

    def _keep_if_huge(self, counts: Array) -> None:
        """The library holds counts as floats, which would round these integers."""
        if counts.dtype.kind != "f" and counts.max() >= 2**53:
            self._counts = read_only(counts.astype(np.int64))

    @classmethod
    def _of(
        cls,
        histogram: _core.Histogram,
        dtype: DType | None = None,
        color: str = "luminance",
        bands: int | None = None,
        luma: str = "bt601",
    ) -> Histogram:
        made = cls.__new__(cls)
        made._histogram, made._dtype, made._color, made._bands = histogram, dtype, color, bands
        made._luma = luma
        return made

    @cached_property
    def _counts(self) -> Array:
        return read_only(self._histogram.counts)

    @property
    def counts(self) -> Array:
        """The pixels at each level; for tiles, ``(*grid, levels)`` of them."""
        return self._counts.view()

    @property
    def levels(self) -> Floats:
        """The pixel value of each level.

        A pixel that lies between two levels is counted at the higher one.
        """
        return read_only(self._histogram.levels.positions)

    @property
    def in_range(self) -> Range:
        """The first and last level."""
        return self._histogram.levels.range

    def __add__(self, other: Histogram) -> Histogram:
        if not isinstance(other, Histogram):
            return NotImplemented
        dtype = other._dtype if self._dtype is None else self._dtype
        if self._luma != other._luma and self._bands == other._bands == 3:
            raise ValueError(f"cannot add histograms with luma={self._luma!r} and {other._luma!r}")
        total = added(self._histogram, other._histogram)
        made = Histogram._of(total, dtype, self._color, self._bands, self._luma)
        if total.input_range is None:
            made._keep_if_huge(self.counts + other.counts)
        return made

    def __radd__(self, other: int) -> Histogram:
        # The start of the built-in sum.
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __getstate__(self) -> dict[str, Any]:
        return {
            **histogram_state(self._histogram, self._dtype),
            **({"counts": self._counts} if self._histogram.input_range is None else {}),
            "color": self._color,
            "bands": self._bands,
            **({"luma": self._luma} if self._luma != Histogram._luma else {}),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._histogram = histogram_from(state)
        self._keep_if_huge(state["counts"])
        self._dtype = state["origin"] and state["origin"][0]
        self._color, self._bands = state["color"], state["bands"]
        self._luma = state.get("luma", Histogram._luma)

    def __repr__(self) -> str:
        low, high = self.in_range
        tiles = f", grid {self._histogram.grid}" if self._histogram.grid else ""
        return (
            f"<Histogram of {self.counts.sum():.15g} pixels at {self._histogram.levels.size} "
            f"levels, {low:g}..{high:g}{tiles}>"
        )
