"""scikit-image's conventions for types, their ranges and channels."""

import warnings
from typing import Any

import numpy as np

from .._arrays import Array, integer_limits


def type_range(dtype: np.dtype[Any]) -> tuple[int, int]:
    """The intensities that an image of this type is meant to hold."""
    if dtype.kind in "ui":
        return integer_limits(dtype)
    if dtype.kind not in "bf":
        raise TypeError(f"an image must hold integers, floats or booleans, not {dtype}")
    return (0, 1) if dtype.kind == "b" else (-1, 1)


def float_type(image: Array) -> type[np.floating[Any]]:
    """The type of a float result."""
    return np.float32 if image.dtype.kind == "f" and image.itemsize <= 4 else np.float64


def as_float(image: Array) -> Array:
    """Integers scaled to 0..1 or -1..1; floats as they are."""
    if image.dtype.kind == "f":
        return image
    scaled: Array = np.multiply(image, 1 / type_range(image.dtype)[1], dtype=np.float64)
    return np.maximum(scaled, -1, out=scaled) if image.dtype.kind == "i" else scaled


def as_uint16(image: Array) -> Array:
    """The non-negative half of the type's range, scaled to 16 bits."""
    top = type_range(image.dtype)[1]
    if image.dtype.kind == "f":
        if image.min() < -1 or image.max() > 1:
            raise ValueError("Images of type float must be between -1 and 1.")
        scaled = np.multiply(image, 65535, dtype=float_type(image))
        return np.asarray(np.rint(scaled, out=scaled).clip(0, None, out=scaled), np.uint16)
    bits = top.bit_length()
    if bits > 16 and (highest := image.max()) <= 65535:
        warnings.warn(
            f"Downcasting {image.dtype} to uint16 without scaling because max value {highest} fits "
            "in uint16",
            stacklevel=2,
        )
        bits = 16
    if image.dtype.kind == "i":
        image = np.maximum(image, 0)
    if bits < 16:
        # The bits are repeated until they fill sixteen.
        filled = (16 // bits + 1) * bits
        repeated = image.astype(np.int64) * ((2**filled - 1) // top)
        return np.asarray(repeated >> (filled - 16), np.uint16)
    return (image >> (bits - 16)).astype(np.uint16, copy=False)


def channels_of(image: Array, channel_axis: int | tuple[int, ...]) -> Array:
    """A view with the channels along its first axis."""
    if isinstance(channel_axis, tuple | list) and len(channel_axis) != 1:
        raise ValueError("only a single channel axis is currently supported")
    return np.moveaxis(image, channel_axis, 0)
