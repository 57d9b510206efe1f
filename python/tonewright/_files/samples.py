"""Ranges of sample types, and conversion between them."""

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


def in_native_order(samples: Pixels) -> Pixels:
    return samples.astype(samples.dtype.newbyteorder("="), copy=False)


def grey_as_rgb(pixels: Pixels) -> Pixels:
    """RGB or RGBA, for formats that have no grey."""
    planes = np.atleast_3d(pixels)
    return planes[..., [0, 0, 0, 1][: planes.shape[2] + 2]] if planes.shape[2] < 3 else pixels
