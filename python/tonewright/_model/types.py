"""Pixel types and their ranges."""

from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Range: TypeAlias = tuple[float, float]
DType: TypeAlias = np.dtype[Any]

UINT8 = np.dtype(np.uint8)


@cache
def pixel_type(dtype: DType, name: str) -> DType:
    """The type in native byte order, if pixels can have it."""
    if dtype.kind not in "uif":
        raise TypeError(f"{name} must have an integer or floating-point type, not {dtype}")
    return np.dtype(f"{dtype.kind}{dtype.itemsize}")


storable_range = cache(_core.storable_range)
# The value that a pixel of a type holds when set to a value, or None if it cannot.
as_stored = _core.as_stored


@cache
def nominal_range(dtype: DType, bits: int | None = None) -> Range:
    """From black to white: the whole of an integer type, 0..1 for floats, or that of `bits`."""
    return _core.nominal_range(dtype, bits)


def same_type(first: DType | None, second: DType | None) -> bool:
    """NumPy's own comparison takes None for float64."""
    return first is not None and second is not None and first == second


class Output(NamedTuple):
    """Where a curve's values go. Without a type, they are whole levels of no particular type."""

    low: float
    high: float
    dtype: DType | None = None
    # Whether the result has the input's type and was not asked for another range.
    is_like_input: bool = False
    # How far the input goes toward the method's result.
    amount: float = 1.0

    @property
    def span(self) -> float:
        return self.high - self.low

    @property
    def whole(self) -> bool:
        """Whether values will be rounded to integers."""
        return self.dtype is None or self.dtype.kind != "f"

    def at(self, fractions: Floats) -> Floats:
        """The values that lie these fractions of the way up the range, saturating."""
        return self.low + self.span * np.minimum(np.maximum(fractions, 0.0), 1.0)
