"""Ranges of sample types, and conversion between them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Pixels = NDArray[Any]


def full_range(dtype: DTypeLike) -> tuple[int, int]:
    """The range of an integer type; 0 to 1 for the others."""
    kind: np.dtype[Any] = np.dtype(dtype)
    if kind.kind not in "iu":
        return 0, 1
    return int(np.iinfo(kind).min), int(np.iinfo(kind).max)


def range_up_to(white: int | None, dtype: DTypeLike) -> tuple[int, int]:
    """From black to this white, or to the type's. Signed values reach as far below zero."""
    low, top = full_range(dtype)
    return (low, top) if white is None else (-white - 1 if low else 0, white)


def rescale(samples: Pixels, top: float, dtype: DTypeLike, new_top: int | None = None) -> Pixels:
    """Map 0..`top` to 0..`new_top` or the top of `dtype`, rounding and saturating."""
    new_top = new_top or full_range(dtype)[1]
    if samples.dtype == dtype and top == new_top:
        return samples
    scaled = samples.astype(np.result_type(dtype, np.float32)) * (new_top / top)
    if np.dtype(dtype).kind != "f":
        scaled = np.rint(np.nan_to_num(scaled)).clip(0, new_top)
    result: Pixels = scaled.astype(dtype)
    return result


def rescaled_type(
    stored: Sequence[Pixels], lines: Sequence[tuple[float, float]]
) -> type[np.number[Any]]:
    """For each array times its slope plus its intercept: 16 bits if that is exact, else floats."""
    whole = all(float(value).is_integer() for line in lines for value in line)
    if whole and stored[0].dtype.kind != "f":
        ends = [
            int(end) * slope + intercept
            for samples, (slope, intercept) in zip(stored, lines, strict=True)
            for end in (samples.min(), samples.max())
        ]
        for dtype in (np.int16, np.uint16):
            low, high = full_range(dtype)
            if low <= min(ends) and max(ends) <= high:
                return dtype
    return np.float64 if stored[0].itemsize == 8 else np.float32


def as_sample(value: float, dtype: np.dtype[Any]) -> float | None:
    """A marker of missing samples as one of them, or None if no sample can have it."""
    if dtype.kind == "f":
        return float(dtype.type(value))
    low, high = full_range(dtype)
    return int(value) if value.is_integer() and low <= value <= high else None


def unpremultiply(color: Pixels, alpha: Pixels, opaque: int) -> None:
    straight = np.divide(color * float(opaque), alpha, out=np.zeros(color.shape), where=alpha > 0)
    color[...] = straight if color.dtype.kind == "f" else np.rint(straight).clip(0, opaque)


def in_native_order(samples: Pixels) -> Pixels:
    return samples.astype(samples.dtype.newbyteorder("="), copy=False)


def grey_as_rgb(pixels: Pixels) -> Pixels:
    """RGB or RGBA, for formats that have no grey."""
    planes = np.atleast_3d(pixels)
    return planes[..., [0, 0, 0, 1][: planes.shape[2] + 2]] if planes.shape[2] < 3 else pixels
