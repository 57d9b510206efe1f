"""What a method makes of an image."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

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
        )

    @property
    def grid(self) -> tuple[int, ...]:
        return self.values.shape[:-1]

    def within_reach(self) -> "Curve":
        """Limit a caller's values to what the kernels' arithmetic can hold.

        They may still leave the output range: results saturate after interpolation, since clipping
        the values would tilt the lines between them.
        """
        reach = 2.0**20 * self.output.span
        values = np.minimum(
            np.maximum(self.values, self.output.low - reach), self.output.high + reach
        )
        return self._replace(values=values)

    def rescaled(self, output: Output) -> "Curve":
        """The same curves with their output range stretched to another."""
        if output[:2] == self.output[:2]:
            return self._replace(output=output)
        values = output.low + (self.values - self.output.low) * (output.span / self.output.span)
        return self._replace(values=values, output=output, is_identity=False)
