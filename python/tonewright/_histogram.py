"""The public Histogram."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._model import histogram as model
from ._model.checks import Interval, as_numbers
from ._model.levels import MAX_LEVELS, Levels
from ._model.sums import added
from ._model.types import Array, Floats, Range
from ._storage import pack_histogram, unpack_histogram


def read_only(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view


def per_level(name: str, given: ArrayLike, in_range: Range | None) -> tuple[Array, Levels]:
    """Check an array whose last axis runs over levels, and make those levels."""
    array = as_numbers(name, given, "an array of numbers")
    if not 1 <= array.ndim <= 4 or array.size == 0 or array.shape[-1] < 2:
        raise ValueError(f"{name} must have at least 2 levels, not shape {array.shape}")
    if array.size > MAX_LEVELS:
        raise ValueError(f"{name} has {array.size} entries; the limit is {MAX_LEVELS}")
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite")
    size = array.shape[-1]
    low, high = (0.0, size - 1.0) if in_range is None else Interval()("in_range", in_range)
    return array, Levels(low, high, size)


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
    # How the image's channels were treated, which a curve fitted to this should repeat.
    _color = "luminance"
    _bands: int | None = None

    def __init__(self, counts: ArrayLike, *, in_range: Range | None = None) -> None:
        array, levels = per_level("counts", counts, in_range)
        total = array.sum(dtype=np.float64) if float(array.max()) < 1e290 else np.inf
        if array.min() < 0 or total > (1e290 if array.dtype.kind == "f" else 2**62):
            raise ValueError("counts must not be negative, nor so large that their sum overflows")
        self._tones = model.Histogram(
            levels, array.astype(np.float64 if array.dtype.kind == "f" else np.int64)
        )

    @classmethod
    def _of(
        cls, tones: model.Histogram, color: str = "luminance", bands: int | None = None
    ) -> Histogram:
        histogram = cls.__new__(cls)
        histogram._tones, histogram._color, histogram._bands = tones, color, bands
        return histogram

    @property
    def counts(self) -> Array:
        """The pixels at each level; for tiles, ``(*grid, levels)`` of them."""
        return read_only(self._tones.counts)

    @property
    def levels(self) -> Floats:
        """The pixel value of each level.

        A pixel that lies between two levels is counted at the higher one.
        """
        return read_only(self._tones.levels.positions)

    @property
    def in_range(self) -> Range:
        """The first and last level."""
        return self._tones.levels.low, self._tones.levels.high

    def __add__(self, other: Histogram) -> Histogram:
        if not isinstance(other, Histogram):
            return NotImplemented
        return Histogram._of(added(self._tones, other._tones), self._color, self._bands)

    def __radd__(self, other: int) -> Histogram:
        # The start of the built-in sum.
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __getstate__(self) -> dict[str, Any]:
        return {**pack_histogram(self._tones), "color": self._color, "bands": self._bands}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._tones = unpack_histogram(state)
        self._color, self._bands = state["color"], state["bands"]

    def __repr__(self) -> str:
        low, high = self.in_range
        tiles = f", grid {self._tones.grid}" if self._tones.grid else ""
        return (
            f"<Histogram of {self._tones.counts.sum():.15g} pixels at {self._tones.levels.size} "
            f"levels, {low:g}..{high:g}{tiles}>"
        )
