"""Contrast-limited adaptive histogram equalization."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import Any

import numpy as np

from ... import _core
from .._arrays import Array, is_short_integer, per_value
from .conventions import as_float, as_uint16, float_type
from .curves import rescale_intensity


def equalize_adapthist(
    image: Array,
    kernel_size: int | Iterable[int] | None = None,
    clip_limit: float = 0.01,
    nbins: int = 256,
) -> Array:
    """Equalize each tile with a limit on contrast, in any number of axes.

    `kernel_size` is the size of a tile in pixels, by default an eighth of each
    axis. No bin of `nbins` may hold more than `clip_limit` of a tile; zero
    means no limit. An image with three axes, of which the last is 3 or 4 long,
    is colour: its HSV value is equalized and its alpha dropped.

    Returns
    -------
    numpy.ndarray
        Floats, stretched to 0..1.
    """
    image = np.asarray(image)
    if image.ndim != 3 or image.shape[2] not in (3, 4):
        return _equalize(image, kernel_size, clip_limit, nbins)
    dtype = float_type(image)
    planes = [image[..., channel] for channel in range(3)]
    brightest = np.maximum(np.maximum(planes[0], planes[1]), planes[2])
    value = per_value(brightest, as_float).astype(dtype, copy=False)
    if image.dtype.kind == "f":
        value = np.where(np.isnan(value), 0, value)
    new_value = _equalize(value, kernel_size, clip_limit, nbins)
    is_shared = image.dtype.kind == "f"
    colors = np.array(per_value(image[..., :3], as_float), dtype, order="C", copy=is_shared or None)
    _core.replace_hsv_values(colors, new_value)
    return colors


def _equalize(image: Array, kernel_size: Any, clip_limit: float, nbins: int) -> Array:
    if operator.index(nbins) < 1:
        raise ValueError(f"nbins must be at least 1, not {nbins}")
    bins = _bins(np.atleast_1d(image), int(nbins))
    kernel = _kernel(image.shape, kernel_size)
    if image.ndim < 2:
        bins, kernel = bins.reshape(1, -1), [1, *(kernel or [1])]
    levels = _core.adapthist(bins, kernel, clip_limit, nbins).reshape(image.shape)
    dtype, span = float_type(image), (int(levels.min()), int(levels.max()))
    return per_value(levels, lambda values: rescale_intensity(values.astype(dtype), span))


def _bins(image: Array, nbins: int) -> Array:
    """The bin of each pixel, once the image is stretched over the working levels."""
    if not is_short_integer(image):
        image = as_uint16(image)
    low, high = as_uint16(np.array([image.min(), image.max()])).tolist()
    width = 1 + _core.ADAPTHIST_LEVELS // nbins

    def bins(values: Array) -> Array:
        levels = rescale_intensity(as_uint16(values), (low, high), (0, _core.ADAPTHIST_LEVELS - 1))
        return (levels.round().astype(np.uint16) // width).astype("u1" if nbins <= 256 else "u2")

    return per_value(image, bins)


def _kernel(shape: tuple[int, ...], kernel_size: Any) -> list[int]:
    if kernel_size is None:
        return [max(length // 8, 1) for length in shape]
    sizes: Any = [kernel_size] * len(shape) if np.isscalar(kernel_size) else kernel_size
    if len(sizes) != len(shape) or not all(1 <= size < 2**31 for size in sizes):
        raise ValueError(f"Incorrect value of `kernel_size`: {kernel_size}")
    return [int(size) for size in sizes]
