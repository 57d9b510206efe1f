"""What a method makes of an image."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import _core
from .levels import Levels
from .types import DType, Floats, Output, Range

Details: TypeAlias = Mapping[str, float | list[float]]


class Chroma(NamedTuple):
    """How a colour follows its luma.

    Its offset from grey is multiplied by ``saturation * new luma / (old luma - black)``, as far
    as the gamut allows. `black` is a fraction of the input range.
    """

    black: float = 0.0
    saturation: float = 1.0


class Mix(NamedTuple):
    """The input goes over on the line between two ranges, and `amount` of the way to a result."""

    amount: float
    in_range: Range
    out_range: Range

    @classmethod
    def of(cls, found: Any) -> "Mix | None":
        """From what the engine returns."""
        return None if found is None else cls(found.amount, found.in_range, found.out_range)


class Curve(NamedTuple):
    """One curve, or one for each tile: the last axis of `values` runs over the levels."""

    levels: Levels
    values: Floats
    output: Output
    # None if the curve was not fitted to an image.
    in_dtype: DType | None = None
    chroma: Chroma = Chroma()
    details: Details = {}  # noqa: RUF012
    # Whether it is meant to change nothing, to the last bit.
    is_identity: bool = False
    # How the channels of that image were treated, and how many were not alpha.
    color: str = "linked"
    bands: int | None = None
    # Otherwise each tile keeps its own curve.
    is_blended: bool = True
    # It is not in `values`, because it acts on each channel of a colour, and beyond the levels.
    mix: Mix | None = None

    @classmethod
    def of(cls, found: Any, in_dtype: DType | None, out_dtype: DType | None) -> "Curve":
        """From what the engine returns."""
        low, high = found.out_range
        return cls(
            Levels.of(found.levels),
            found.values,
            Output(low, high, out_dtype),
            in_dtype,
            Chroma(found.black, found.saturation),
            found.details,
            found.is_identity,
            mix=Mix.of(found.mix),
        )

    @property
    def grid(self) -> tuple[int, ...]:
        return self.values.shape[:-1]

    @property
    def is_relative(self) -> bool:
        """Whether its levels and values are fractions of white, as those of a Cube LUT are.

        They may lie beyond 0..1. No fitted curve has a type for its input and none for its output.
        """
        return self.in_dtype is not None and self.output.dtype is None

    def from_black_to_white(self) -> "Curve":
        """The part of a relative curve that lies within 0..1, as if fitted to floats."""
        levels, values = self.levels, self.values
        if levels[:2] != (0, 1) or values.min() < 0 or values.max() > 1:
            levels = Levels(0.0, 1.0, 2**16)  # Every value of 8 or 16 bits is one of them.
            values = np.interp(levels.positions, self.levels.positions, values).clip(0, 1)
        output = self.output._replace(dtype=self.in_dtype)
        return self._replace(levels=levels, values=values, output=output)

    def mixed(self, in_full: bool = False) -> "Curve":
        """With its mix in its values. `in_full`, a single curve's levels span the mix's too."""
        if self.mix is None:
            return self
        levels, (low, high) = self.levels, self.mix.out_range
        if in_full and not self.grid and levels[:2] != self.mix.in_range:
            levels = Levels.at(levels.positions, [*self.mix.in_range])
        output = self.output._replace(low=low, high=high)
        values = _core.mixed_values(self, levels)
        return self._replace(levels=levels, values=values, output=output, mix=None)
