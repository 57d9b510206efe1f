"""What a method makes of an image."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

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
