"""A Zarr array in a folder. Its last two axes are rows and columns, unless channels follow."""

# mypy: allow-untyped-calls

import asyncio
import base64
import math
import struct
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import zarr
from zarr.storage import LocalStore

from .._draft import Draft
from .._pixels.image import is_lazy
from .chunked import chunk_shape, is_large
from .detection import is_zarr
from .document import Document, Metadata, Page
from .errors import UnsuitableError
from .formats import ZARR
from .limit import Reading
from .samples import as_sample, in_native_order, rescale

_CHANNEL_AXES = ("c", "channel", "channels", "band", "bands")
_XARRAY_AXES = "_ARRAY_DIMENSIONS"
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
    names = _axis_names(source, path)
    named = next((axis for axis, name in enumerate(names) if name in _CHANNEL_AXES), None)
    ends_in_channels = len(shape) > 2 and (named == len(shape) - 1 or shape[-1] <= 4)
    *stack, height, width, channels = shape if ends_in_channels else (*shape, 1)
    reading.claim(math.prod(stack) * height * width, channels)
    array = _lazy(source, reading) if reading.lazily and is_large(source.nbytes) else source[...]
    array = rescale(array, 1, np.uint8) if dtype.kind == "b" else in_native_order(array)
    marker = _marker(source)
    nodata = None if marker is None else as_sample(float(marker), array.dtype)
    only_in = {"attributes": ZARR} if source.attrs else {}
    metadata = Metadata(native={"zarr": source}, only_in=only_in)
    pages = {
        index: replace(Page.of(array[index], metadata), nodata=nodata)
        for index in np.ndindex(*stack)
    }
    if named == len(shape) - 1:  # Such an axis has no alpha, and bands are not colours.
        is_rgb = channels == 3 and not names[-1].startswith("band")
        pages = {index: replace(page, rgb=is_rgb, alpha=False) for index, page in pages.items()}
    if named is not None and named < len(stack) and stack[named] > 1 and channels == 1:
        return Document([replace(page, stain=index[named]) for index, page in pages.items()])
    return Document([*pages.values()])


def _axis_names(source: Any, path: Path) -> list[str]:
    """From Zarr itself, from xarray, or from the OME-Zarr image that the array is a level of."""
    names = getattr(source.metadata, "dimension_names", None) or source.attrs.get(_XARRAY_AXES)
    if not names and is_zarr(path.absolute().parent):
        image: Any = zarr.open(path.absolute().parent, mode="r").attrs.get("multiscales")
        axes = image[0].get("axes", "tczyx") if image else ()
        names = [axis["name"] if isinstance(axis, dict) else axis for axis in axes]
    return [*map(str, names)] if names and len(names) == source.ndim else []


def _fills_with_nodata(source: Any) -> bool:
    """That is how xarray stores the marker in version 2."""
    return source.metadata.zarr_format == 2 and _XARRAY_AXES in source.attrs


def _marker(source: Any) -> Any:
    found = [source.attrs.get(name) for name in _NODATA]
    if isinstance(packed := source.attrs.get("_FillValue"), str) and len(packed) == 12:
        found += struct.unpack("<d", base64.b64decode(packed))  # xarray's floats in version 3.
    found += [source.metadata.fill_value] * _fills_with_nodata(source)
    return next((each for each in found if isinstance(each, Real)), None)


def _lazy(source: Any, reading: Reading) -> Any:
    import dask.array as da

    chunks = chunk_shape(source.shape, source.chunks, source.dtype.itemsize)
    return da.from_array(
        source, chunks, name=False, getitem=reading.guard(lambda array, index: array[index])
    )


class _DraftStore(LocalStore):
    """After a failure, chunks that are still on their way must not bring the folder back."""

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft.path)
        self._draft = draft

    async def set(self, key: str, value: Any) -> None:
        await asyncio.to_thread(self._draft.write_bytes, value.as_buffer_like(), self.root / key)


def write(pages: Sequence[Page], draft: Draft) -> None:
    first = pages[0]
    array: Any = first.pixels if len(pages) == 1 else np.stack([page.pixels for page in pages])
    source = first.metadata.native.get("zarr")
    if source is None:
        tile = (1,) * (len(pages) > 1) + (_TILE, _TILE) + first.pixels.shape[2:]
        storage: dict[str, Any] = {"chunks": tuple(map(min, tile, array.shape))}
        if first.channels - first.alpha != (3 if first.rgb else 1):
            storage["dimension_names"] = ["page", "y", "x", "band"][-array.ndim :]
    else:
        array, storage = array.reshape(source.shape), _storage(source, first.nodata)
    options = {"attributes": _attributes(source, first.nodata, array.dtype), **storage}
    target = zarr.create_array(_DraftStore(draft), shape=array.shape, dtype=array.dtype, **options)
    if is_lazy(array):
        # Whole chunks or shards, so that no two threads write to one.
        chunks = chunk_shape(array.shape, target.shards or target.chunks, array.itemsize)
        array.rechunk(chunks, method="tasks").store(target, lock=False)
    else:
        target[...] = array


def _attributes(source: Any, nodata: float | None, dtype: np.dtype[Any]) -> dict[str, Any]:
    old = {} if source is None else dict(source.attrs)
    kept = {name: value for name, value in old.items() if name not in (*_STALE, *_NODATA)}
    if nodata is None or not math.isfinite(nodata):  # JSON has no NaN, which needs no declaring.
        return kept
    markers: dict[str, Any] = {name: nodata for name in _NODATA if name in old}
    if "_FillValue" in markers and dtype.kind == "f" and source.metadata.zarr_format == 3:
        markers["_FillValue"] = base64.b64encode(struct.pack("<d", nodata)).decode()
    return kept | (markers or {"nodata": nodata})


def _storage(source: Any, nodata: float | None) -> dict[str, Any]:
    version = source.metadata.zarr_format
    storage = {"zarr_format": version, "chunks": source.chunks}
    storage["compressors"] = source.compressors or None
    if version == 2:
        return storage | {"fill_value": nodata if _fills_with_nodata(source) else None}
    return storage | {"shards": source.shards, "dimension_names": source.metadata.dimension_names}
