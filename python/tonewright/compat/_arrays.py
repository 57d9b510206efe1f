"""The kernels of `_core` for arrays of any shape, with every sample treated alike."""

from collections.abc import Callable
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .. import _core
from .._core import MAX_LEVELS, Curve, Levels
from .._plan.arrays import is_lazy

Array: TypeAlias = NDArray[Any]

BYTES = np.arange(256)
_SHORTEST_ROW = 64


def is_integer(value: Any) -> bool:
    """Whether it is a plain integer that C can hold. Bool is not."""
    return (type(value) is int or isinstance(value, np.integer)) and -(2**31) <= int(value) < 2**31


def is_number(value: Any) -> bool:
    return type(value) is float or is_integer(value) or isinstance(value, np.floating)


def array_or_lazy(image: Any) -> Array:
    """A NumPy array of any class, or a Dask array as it is."""
    kept = isinstance(image, np.ndarray) or is_lazy(image)
    return cast(Array, image) if kept else np.asarray(image)


def _as_pixels(image: Array) -> Array:
    """The four axes that `_core` takes. Keeping the rows spares a cropped image a copy."""
    keeps_rows = image.ndim > 1 and image.size >= _SHORTEST_ROW * len(image) > 0
    return image.reshape(1, len(image) if keeps_rows else 1, -1, 1)


def is_short_integer(image: Array) -> bool:
    """Whether a table can have an entry for every value of the type."""
    return image.dtype.kind in "ui" and image.itemsize <= 2


def integer_bounds(image: Array) -> tuple[int, int]:
    """Bounds on the values. They are not tight for uint8, whose kernels take all 256 levels."""
    if image.dtype == np.uint8 and image.size and isinstance(image, np.ndarray):
        return 0, 255
    return int(image.min()), int(image.max())


def count_integers(image: Array, low: int, high: int) -> Array:
    """How often each integer from low to high occurs. No value may lie outside."""
    length = high - low + 1
    if 2 <= length <= MAX_LEVELS and max(-low, high) < 2**52 and isinstance(image, np.ndarray):
        return _core.count_samples(_as_pixels(image), Levels(low, high, length))
    return np.bincount(_offsets(image, low).ravel(), minlength=length)


def equalizing_tables(counts: Array) -> tuple[Array, Array]:
    """Pillow's for each row of 256 counts, and whether that row has enough pixels for one.

    torchvision and kornia took theirs from it. A row without enough leaves each level as it is.
    """
    sums = counts.cumsum(axis=1)
    darker = sums - counts
    # The brightest pixels are left out, so that they map to white.
    per_level = darker[np.arange(len(sums)), sums.argmax(axis=1), None] // 255
    tables = np.minimum((darker + per_level // 2) // np.maximum(per_level, 1), 255)
    return np.where(per_level, tables, BYTES).astype(np.uint8), per_level[:, 0] > 0


def _offsets(image: Array, low: int) -> Array:
    wide = np.uint64 if image.dtype.kind == "u" else np.int64
    offsets: Array = np.subtract(image, wide(low), dtype=wide)
    return offsets.view(np.int64)


def count_between(image: Array, edges: Array) -> Array:
    """`np.histogram` for given edges: a bin holds its left edge, and the last holds both."""
    # A level takes the tones up to and including itself. The outer two take those in no bin.
    knots = np.nextafter(np.append(edges.astype(np.float64), edges[-1]), -np.inf)
    knots[-2:] = edges[-1], np.nextafter(float(edges[-1]), np.inf)
    if not _suit_kernels(image, knots):
        return np.histogram(image, edges)[0]
    return _core.count_samples(_as_pixels(image), Levels.at(knots))[1:-1]


def interpolate(image: Array, knots: Array, shares: Array) -> Array:
    """`np.interp` for shares that rise to 1, in their own type."""
    knots = knots.astype(np.float64)
    if not _suit_kernels(image, knots) or not shares[0] < 1:
        return np.asarray(np.interp(image, knots, shares), shares.dtype)
    result = np.empty(image.shape, shares.dtype)
    curve = Curve(Levels.at(knots), shares, (shares[0], 1))
    _core.map_samples(_as_pixels(image), curve, _as_pixels(result))
    return result


def _suit_kernels(image: Array, knots: Array) -> bool:
    return (
        image.dtype.kind in "uif"
        and image.itemsize <= 8
        and 2 <= len(knots) <= MAX_LEVELS
        and 1e-290 < float(knots[-1]) - float(knots[0]) < 1e290
        and bool((knots[1:] > knots[:-1]).all())
    )


def look_up(image: Array, table: Array, first: int = 0) -> Array:
    """table[image - first] for integers. Values beyond the ends of the table take those ends."""
    if not is_short_integer(image):
        inside = image.clip(first, first + len(table) - 1)
        return np.asarray(table.take(_offsets(inside, first)))
    if not image.dtype.isnative:
        image = image.astype(image.dtype.type)
    values = 1 << (8 * image.itemsize)
    if image.dtype.kind == "u" and len(table) < values <= image.size // 4:
        # An entry for every value spares each pixel the test against the ends.
        table, first = table.take(np.arange(-first, values - first), mode="clip"), 0
    result = np.empty(image.shape, table.dtype)
    _core.look_up_samples(_as_pixels(image), table, first, _as_pixels(result))
    return result


def per_value(image: Array, function: Callable[[Array], Array]) -> Array:
    """An elementwise function of the image, through a table where that saves work."""
    if not isinstance(image, np.ndarray):
        meta = function(np.empty((0,) * image.ndim, image.dtype))
        return image.map_blocks(lambda block: per_value(block, function), meta=meta)
    worth_a_look = image.size > (512 if image.itemsize == 1 else 8192)
    if worth_a_look and is_short_integer(image) and type(image) in (np.ndarray, np.memmap):
        low, high = integer_bounds(image)
        if 2 * (high - low) < image.size:
            return look_up(image, function(np.arange(low, high + 1, dtype=image.dtype.type)), low)
    return function(image)


def saturate(values: Array, dtype: DTypeLike) -> Array:
    """`astype` for floats, which it may overwrite, except that nothing wraps around."""
    dtype = np.dtype(dtype)
    if dtype.kind not in "ui":
        return values.astype(dtype, copy=False)
    if values.itemsize < 4:
        values = values.astype(np.float32)
    low, high = integer_limits(dtype)
    scratch = values if values.ndim else None
    if dtype.itemsize < values.itemsize:
        return values.clip(low, high, out=scratch).astype(dtype)
    # These floats cannot hold the top of the type, only the power of two just above it.
    beyond = values.dtype.type(high + 1)
    too_high = values >= beyond
    result = values.clip(low, np.nextafter(beyond, 0 * beyond), out=scratch).astype(dtype)
    if not result.ndim:
        return cast(Array, dtype.type(high)) if too_high else result
    np.copyto(result, dtype.type(high), where=too_high)
    return result


def integer_limits(dtype: np.dtype[Any]) -> tuple[int, int]:
    """As `np.iinfo`, which takes microseconds."""
    values = 1 << (8 * dtype.itemsize)
    return (0, values - 1) if dtype.kind == "u" else (-values // 2, values // 2 - 1)
