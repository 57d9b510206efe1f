"""What the attributes of an array say about its values, by the CF conventions as xarray reads them.

The arrays here are NumPy's or Dask's.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from .._plan.types import Array, DType, as_stored

# The attributes that mark missing pixels. Each may hold several values, and all of them count.
MARKERS = ("_FillValue", "nodata", "missing_value")
UNSIGNED = "_Unsigned"


def meant_type(stored: DType, attributes: Mapping[str, Any]) -> DType:
    """Some formats lack unsigned integers, or signed bytes, and store them as the other kind."""
    kind = {"true": "u", "false": "i"}.get(str(attributes.get(UNSIGNED)).lower())
    if kind is None or stored.kind not in "iu":
        return stored
    return np.dtype(f"{stored.byteorder}{kind}{stored.itemsize}")


def markers_in(attributes: Iterable[Any], stored: DType, meant: DType) -> list[float]:
    """The different numbers in these attributes, as pixels of the `meant` type have them.

    NaN is left out, since it is always missing.
    """
    numbers = []
    for value in (each for attribute in attributes for each in np.ravel(attribute).tolist()):
        with suppress(TypeError, ValueError):
            numbers.append(value if isinstance(value, int) else float(value))
    found = (_reinterpreted(each, stored, meant) for each in numbers if not math.isnan(each))
    return [*dict.fromkeys(found)]


def _reinterpreted(value: float, old: DType, new: DType) -> float:
    """What the bits of `value` mean in the other kind of integer, if only the `old` can hold it."""
    if old == new or as_stored(value, new) is not None or as_stored(value, old) is None:
        return value
    count = 1 << 8 * new.itemsize
    return int(value) + (count if new.kind == "u" else -count)


def held_by(dtype: DType, markers: Iterable[float]) -> list[Any]:
    """Those that a pixel of this type can have, as such pixels."""
    return [_as_pixel(each, dtype) for each in markers if as_stored(each, dtype) is not None]


def merged(array: Array, markers: Sequence[float], nodata: float) -> Array:
    """With `nodata` in place of every marker, since the engine knows only one."""
    for marker in held_by(array.dtype, [each for each in markers if each != nodata]):
        array = np.where(array == marker, _as_pixel(nodata, array.dtype), array)
    return array


def unmerged(result: Array, source: Array, markers: Sequence[float], white: float) -> Array:
    """The `result` of a merged `source`, with each marker where it was and nowhere else."""
    held = held_by(result.dtype, markers)
    for marker in held[1:]:  # The engine has kept the first apart.
        result = np.where(result == marker, _neighbour(marker, held, marker < white), result)
    for marker in markers:
        for old, new in product(held_by(source.dtype, [marker]), held_by(result.dtype, [marker])):
            result = np.where(source == old, new, result)
    return result


def _as_pixel(value: float, dtype: DType) -> Any:
    # The limits of 64-bit integers are beyond them as floats.
    return dtype.type(value if dtype.kind == "f" else min(int(value), np.iinfo(dtype).max))


def _neighbour(value: Any, taken: Sequence[Any], upward: bool) -> Any:
    """The nearest free value, on that side if the type has one there."""
    dtype, found = value.dtype, value.item()
    while found in taken:
        if dtype.kind == "f":
            found = np.nextafter(dtype.type(found), dtype.type(math.inf if upward else -math.inf))
        else:
            upward = found == np.iinfo(dtype).min or (upward and found < np.iinfo(dtype).max)
            found += 1 if upward else -1
    return dtype.type(found)
