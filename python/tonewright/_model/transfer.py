"""What a method makes of an image."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from .levels import Levels
from .types import DType, Floats, Output

Details: TypeAlias = Mapping[str, float | list[float]]


class Chroma(NamedTuple):
    """How a colour follows its luma.

    Its offset from grey is multiplied by ``saturation * new luma / (old luma - black)``, as far
    as the gamut allows. `black` is a fraction of the input range.
    """

    black: float = 0.0
    saturation: float = 1.0


class Design(NamedTuple):
    """The long form of a method's result, for one with more to say than its values."""

    values: Floats
    # If the values are at other levels than the histogram's, or need another output range.
    levels: Levels | None = None
    output: Output | None = None
    chroma: Chroma = Chroma()
    details: Details | None = None
    # Whether the method means to change nothing.
    identity: bool = False


class Transfer(NamedTuple):
    """A curve, or one for each tile: the last axis of `values` runs over the levels."""

    levels: Levels
    values: Floats
    output: Output
    # None if the curve was not fitted to an image.
    in_dtype: DType | None = None
    chroma: Chroma = Chroma()
    details: Details | None = None
    identity: bool = False

    @property
    def grid(self) -> tuple[int, ...]:
        return self.values.shape[:-1]

    def resampled(self, levels: Levels) -> "Transfer":
        """The same single curve at other levels."""
        if levels.same_as(self.levels):
            return self
        values = np.interp(levels.positions, self.levels.positions, self.values)
        return self._replace(levels=levels, values=values)

    def within_reach(self) -> "Transfer":
        """Limit a caller's values to what the kernels' arithmetic can hold.

        They may still leave the output range: results saturate after interpolation, since clipping
        the values would tilt the lines between them.
        """
        reach = 2.0**20 * self.output.span
        values = self.values.clip(self.output.low - reach, self.output.high + reach)
        return self._replace(values=values)

    def rescaled(self, output: Output) -> "Transfer":
        """The same curves with their output range stretched to another."""
        if output[:2] == self.output[:2]:
            return self._replace(output=output)
        values = output.low + (self.values - self.output.low) * (output.span / self.output.span)
        return self._replace(values=values, output=output, identity=False)
