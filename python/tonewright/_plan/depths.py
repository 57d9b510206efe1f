"""Telling the caller when data needs `bits`, since on its type's scale it is nearly flat."""

import sys
import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from .types import Array, DType, nominal_range

# Data that leaves so many bits unused looks black on its type's scale.
_UNUSED_BITS = 3
# Looking takes a pass over the pixels, so each function does it once for each type.
_looked_at: set[tuple[str, DType]] = set()


def bits_for(dtype: DType, low: float, high: float) -> int:
    ranges = ((bits, nominal_range(dtype, bits)) for bits in range(2, 8 * dtype.itemsize + 1))
    return next(bits for bits, (least, most) in ranges if least <= low and high <= most)


def is_deep(dtype: DType) -> bool:
    return dtype.itemsize > 1 and dtype.kind in "iu"


def shows_input(amount: float, options: Mapping[str, Any]) -> bool:
    """Whether the result has some of the input, scaled from the range of its type."""
    if amount > 0:
        return amount < 1
    return options.get("out_dtype") is not None or options.get("out_range") is not None


def narrower_scale(pixels: Array, nodata: float | None) -> tuple[str, Any] | None:
    """The option and its value that describe deep integers, if those use little of their type."""
    valid = np.ma.compressed(pixels if nodata is None else pixels[pixels != nodata])
    if not valid.size or (low := int(valid.min())) == (high := int(valid.max())):
        return None
    # Bits are counted from zero, so negative values need a range.
    bits = bits_for(pixels.dtype, low, high) if low >= 0 else (high - low).bit_length()
    if bits > 8 * pixels.itemsize - _UNUSED_BITS:
        return None
    return ("bits", bits) if low >= 0 else ("in_range", (low, high))


def warn_if_narrow(
    name: str, pixels: Array, options: Mapping[str, Any], takes_in_range: bool = True
) -> None:
    """`name` is a function or an option that goes by the range of the pixels' type."""
    get = options.get
    is_stated = get("bits") or get("in_range") is not None or get("pixel_format")
    if is_stated or (name, pixels.dtype) in _looked_at:
        return
    _looked_at.add((name, pixels.dtype))
    if not is_deep(pixels.dtype):
        return
    has_alpha = pixels.shape[2:] in ((2,), (4,)) and "channel_axis" not in options
    scale = narrower_scale(pixels[..., :-1] if has_alpha else pixels, options.get("nodata"))
    if scale is None or not (takes_in_range or scale[0] == "bits"):
        return
    black, white = map(int, nominal_range(pixels.dtype))
    message = (
        f"{name} treats this image as {black}..{white}, where it is nearly flat; "
        f"its values fit {scale[0]}={scale[1]}. Pass the data's real depth, or "
        f"bits={8 * pixels.itemsize} if this is meant"
    )
    # Programs that turn warnings into errors ran before there was this one, and must go on.
    with suppress(UserWarning):
        warnings.warn(message, stacklevel=_callers_level())


def _callers_level() -> int:
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("tonewright."):
        level, frame = level + 1, frame.f_back
    return level
