"""Fixed curves. Integer results are truncated, so the order of the operations matters."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from .._arrays import Array, array_or_lazy, look_up, per_value, saturate
from .conventions import float_type, type_range

_TYPES: list[type[Any]] = [bool, int, float, *(np.dtype(code).type for code in "?bBhHiIlLqQefd")]
# The names and types that stand for a range: their type, and that range.
_NAMED: dict[object, tuple[np.dtype[Any], tuple[int, int]]] = {
    key: (np.dtype(kind), type_range(np.dtype(kind)))
    for kind in _TYPES
    for key in (kind, kind.__name__)
} | {f"uint{bits}": (np.dtype(np.uint16), (0, 2**bits - 1)) for bits in (10, 12, 14)}
_NUMBERS = (int, float, np.number)
_BYTE_SHARES = np.linspace(0, 1, 256)


def rescale_intensity(image: Array, in_range: Any = "image", out_range: Any = "dtype") -> Array:
    """Map `in_range` linearly onto `out_range`, clipping what lies outside it.

    Each range is a pair, "image" for the least and greatest pixel, "dtype" for
    the range of the image's type, or a type or its name ("uint10", "uint12" and
    "uint14" too). A named `out_range` starts at zero unless `in_range` starts
    below it.

    Returns
    -------
    numpy.ndarray
        It has the type that `out_range` names, a float type if that is a pair,
        and otherwise the image's.
    """
    image = array_or_lazy(image)
    dtype = _output_type(image, out_range)
    low, high = _bounds(image, in_range, signed=True)
    out_low, out_high = _bounds(image, out_range, signed=not low >= 0)
    if any(map(math.isnan, (low, high, out_low, out_high))):
        warnings.warn(
            "One or more intensity levels are NaN. Rescaling will broadcast NaN to the full image. "
            "Provide intensity levels yourself to avoid this. E.g. with np.nanmin(image), "
            "np.nanmax(image).",
            stacklevel=2,
        )
    if image.dtype == np.float16 and max(high - low, abs(out_high - out_low)) > 65504:
        image = image.astype(np.float32)

    def rescale(values: Array) -> Array:
        values = values.clip(low, high)
        if low == high:
            return saturate(values.clip(out_low, out_high), dtype)
        values -= low
        values /= high - low
        values = _times(values, out_high - out_low)
        if out_low != 0:
            values += out_low
        return saturate(values, dtype)

    return per_value(image, rescale)


def _output_type(image: Array, out_range: Any) -> np.dtype[Any]:
    if out_range in ("dtype", "image"):
        return np.dtype(image.dtype.type)
    if isinstance(out_range, tuple | list):
        return np.dtype(float_type(image))
    if out_range in _NAMED:
        return _NAMED[out_range][0]
    raise ValueError(
        "Incorrect value for out_range, should be a valid image data type or a pair of values, "
        f"got {out_range}."
    )


def _bounds(image: Array, given: Any, signed: bool) -> tuple[float, float]:
    if given == "image":
        return float(image.min()), float(image.max())
    if given == "dtype" or given in _NAMED:
        low, high = type_range(image.dtype) if given == "dtype" else _NAMED[given][1]
        return float(low if signed else 0), float(high)
    if isinstance(given, str):
        raise ValueError(f"a range must be 'image', 'dtype', a type or a pair, not {given!r}")
    low, high = given
    return float(low), float(high)


def adjust_gamma(image: Array, gamma: float = 1, gain: float = 1) -> Array:
    """Apply a power law.

    It is ``gain * image ** gamma``, with the range of the image's type taken as
    0..1.

    Returns
    -------
    numpy.ndarray
        The result, in the image's type.
    """
    if gamma < 0:
        raise ValueError("Gamma should be a non-negative real number.")
    image = array_or_lazy(image)
    if image.dtype == np.uint8:
        table = np.rint(255 * gain * _BYTE_SHARES**gamma)
        return look_up(np.asarray(image), saturate(table, np.uint8))[()]
    return _adjust(image, lambda shares: shares**gamma, gain, gamma)


def adjust_log(image: Array, gain: float = 1, inv: bool = False) -> Array:
    """Apply a logarithm, or its inverse.

    On a scale of 0..1 it is ``gain * log2(1 + image)``, or with `inv`
    ``gain * (2 ** image - 1)``.

    Returns
    -------
    numpy.ndarray
        The result, in the image's type.
    """

    def logarithm(shares: Array) -> Array:
        raised: Array = 1 + shares
        return np.log2(raised, out=raised if raised.ndim else None)

    return _adjust(image, (lambda shares: 2**shares - 1) if inv else logarithm, gain)


def adjust_sigmoid(image: Array, cutoff: float = 0.5, gain: float = 10, inv: bool = False) -> Array:
    """Apply an S-shaped curve.

    On a scale of 0..1 it is ``1 / (1 + exp(gain * (cutoff - image)))``, or with
    `inv` 1 minus that.

    Returns
    -------
    numpy.ndarray
        The result, in the image's type.
    """

    def sigmoid(shares: Array) -> Array:
        rising: Array = 1 / (1 + np.exp(gain * (cutoff - shares)))
        return 1 - rising if inv else rising

    return _adjust(image, sigmoid, 1, cutoff, gain)


def _adjust(image: Array, curve: Callable[[Array], Array], gain: Any, *parameters: Any) -> Array:
    """Applies a curve on 0..1 that returns a new array. `parameters` are those it depends on."""
    image = array_or_lazy(image)
    top = float(type_range(image.dtype)[1])
    # The minimum settles it, unless it is NaN.
    if image.dtype.kind in "if" and image.size and not image.min() >= 0 and (image < 0).any():
        raise ValueError(
            "Image Correction methods work correctly only on images with non-negative values. "
            "Use skimage.exposure.rescale_intensity."
        )

    uniform = all(isinstance(value, _NUMBERS) for value in (gain, *parameters))
    stays_in_range = uniform and 0 <= gain <= 1 and image.itemsize < 8

    def adjust(values: Array) -> Array:
        shares = values if values.dtype.kind == "f" else values / top
        adjusted, dtype = _times(_times(curve(shares), top), gain), image.dtype.type
        return adjusted.astype(dtype, copy=False) if stays_in_range else saturate(adjusted, dtype)

    return per_value(image, adjust) if uniform else adjust(np.asanyarray(image))


def _times(values: Array, factor: Any) -> Array:
    """values * factor, in place unless the factor might change their type or shape."""
    if type(factor) not in (float, int):
        return cast(Array, values * factor)
    if factor != 1:
        values *= factor
    return values
