"""A Zarr array in a folder. Its last two axes are rows and columns, unless channels follow."""

# mypy: allow-untyped-calls

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import zarr

from .._pixels.image import is_lazy
from .chunked import chunk_shape, is_large
from .document import Document, Metadata, Page
from .errors import UnsuitableError
from .formats import ZARR
from .limit import Reading
from .samples import as_sample, in_native_order, rescale

_CHANNEL_AXES = ("c", "channel", "channels", "band", "bands")
_NODATA = ("nodata", "_FillValue")
# Statements about the old values.
_STALE = ("scale_factor", "add_offset", "units", "valid_min", "valid_max", "valid_range")
_TILE = 512


def read(path: Path, reading: Reading) -> Document:
    source: Any = zarr.open(path.absolute(), mode="r")
    if isinstance(source, zarr.Group):
        arrays = (name for name, each in source.members(None) if isinstance(each, zarr.Array))
        example = path / min(arrays, key=lambda name: (len(name), name), default="0")
        raise UnsuitableError(f"this is a group of arrays; name one of them, such as {example}")
    shape, dtype = source.shape, source.dtype
    if dtype.kind not in "biuf" or len(shape) < 2:
        raise UnsuitableError(f"{dtype} data of shape {shape} is not an image or a stack of images")
    names = getattr(source.metadata, "dimension_names", None) or source.attrs.get(
        "_ARRAY_DIMENSIONS"
    )
    named = next((axis for axis, name in enumerate(names or ()) if name in _CHANNEL_AXES), None)
    ends_in_channels = len(shape) > 2 and (named == len(shape) - 1 or shape[-1] <= 4)
    *stack, height, width, channels = shape if ends_in_channels else (*shape, 1)
    reading.claim(math.prod(stack) * height * width, channels)
    array = _lazy(source, reading) if reading.lazily and is_large(source.nbytes) else source[...]
    array = rescale(array, 1, np.uint8) if dtype.kind == "b" else in_native_order(array)
    markers = (source.attrs.get(name) for name in _NODATA)
    marker = next((each for each in markers if isinstance(each, int | float)), None)
    nodata = None if marker is None else as_sample(float(marker), array.dtype)
    only_in = {"attributes": ZARR} if source.attrs else {}
    metadata = Metadata(native={"zarr": source}, only_in=only_in)
    has_stains = named is not None and named < len(stack) and stack[named] > 1 and channels == 1
    return Document(
        [
            replace(
                Page.of(array[index], metadata),
                nodata=nodata,
                stain=index[named] if has_stains and named is not None else None,
            )
            for index in np.ndindex(*stack)
        ]
    )


def _lazy(source: Any, reading: Reading) -> Any:
    import dask.array as da

    chunks = chunk_shape(source.shape, source.chunks, source.dtype.itemsize)
    return da.from_array(
        source, chunks, name=False, getitem=reading.guard(lambda array, index: array[index])
    )


def write(pages: Sequence[Page], path: Path) -> None:
    first = pages[0]
    array: Any = first.pixels if len(pages) == 1 else np.stack([page.pixels for page in pages])
    source = first.metadata.native.get("zarr")
    if source is None:
        attributes = {}
        tile = (1,) * (len(pages) > 1) + (_TILE, _TILE) + first.pixels.shape[2:]
        storage: dict[str, Any] = {"chunks": tuple(map(min, tile, array.shape))}
    else:
        array = array.reshape(source.shape)
        attributes = {name: value for name, value in source.attrs.items() if name not in _STALE}
        storage = _storage(source)
    for name in [
        name for name in _NODATA if isinstance(attributes.get(name), int | float)
    ] or _NODATA[:1]:
        attributes.pop(name, None)
        if first.nodata is not None and math.isfinite(first.nodata):
            attributes[name] = first.nodata
    target = zarr.create_array(
        path.absolute(), shape=array.shape, dtype=array.dtype, attributes=attributes, **storage
    )
    if is_lazy(array):
        # Whole chunks or shards, so that no two threads write to one.
        chunks = chunk_shape(array.shape, target.shards or target.chunks, array.itemsize)
        array.rechunk(chunks, method="tasks").store(target, lock=False)
    else:
        target[...] = array


def _storage(source: Any) -> dict[str, Any]:
    version = source.metadata.zarr_format
    storage = {"zarr_format": version, "chunks": source.chunks, "compressors": source.compressors}
    if version == 2:
        # Here xarray takes the fill value for nodata.
        return storage | {"fill_value": None, "compressors": source.compressors or None}
    return storage | {"shards": source.shards, "dimension_names": source.metadata.dimension_names}
