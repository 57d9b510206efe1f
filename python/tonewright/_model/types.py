"""Pixel types and their ranges."""

from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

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


@cache
def storable_range(dtype: DType) -> Range:
    if dtype.kind == "f":
        largest = float(np.finfo(dtype if dtype.itemsize < 8 else np.float64).max)
        return -largest, largest
    return float(np.iinfo(dtype).min), float(np.iinfo(dtype).max)


@cache
def nominal_range(dtype: DType, bits: int | None = None) -> Range:
    """From black to white: the whole of an integer type, 0..1 for floats, or that of `bits`."""
    if bits is not None and (dtype.kind == "f" or bits < 8 * dtype.itemsize):
        return 0.0, min(2.0**bits - 1, storable_range(dtype)[1])
    return (0.0, 1.0) if dtype.kind == "f" else storable_range(dtype)


def as_stored(value: float, dtype: DType) -> float | None:
    """The value that a pixel of this type holds when set to `value`, or None if it cannot."""
    low, high = storable_range(dtype)
    if dtype.kind != "f":
        return value if low <= value <= high and value == int(value) else None
    with np.errstate(over="ignore"):
        stored = float(dtype.type(value))
    return stored if low <= stored <= high or stored == value else None


def same_type(first: DType | None, second: DType | None) -> bool:
    """NumPy's own comparison takes None for float64."""
    return first is not None and second is not None and first == second


class Output(NamedTuple):
    """Where a curve's values go. Without a type, they are whole levels of no particular type."""

    low: float
    high: float
    dtype: DType | None = None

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
