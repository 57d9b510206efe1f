"""A Zarr array in a folder. Its last two axes are rows and columns, unless channels follow."""

# mypy: allow-untyped-calls

import asyncio
import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import zarr
from zarr.storage import LocalStore

from ...._plan.arrays import is_lazy
from ...chunked import chunk_shape, is_large
from ...document import Document, Metadata, Page
from ...errors import UnsuitableError
from ...formats import ZARR
from ...limit import Reading
from ...samples import in_native_order, rescale
from ...writing.draft import Draft
from .attributes import axes_of, described, image_of, labels_in, markers_of, pixel_type_of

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
    image, declared = image_of(path)
    axes = axes_of(source, declared)
    named = next((number for number, axis in enumerate(axes) if axis.is_channel), None)
    could_be_channels = shape[-1] <= 4 and axes[-1].kind is None
    ends_in_channels = len(shape) > 2 and (named == len(shape) - 1 or could_be_channels)
    *stack, height, width, channels = shape if ends_in_channels else (*shape, 1)
    reading.claim(math.prod(stack) * height * width, channels)
    array = _lazy(source, reading) if reading.lazily and is_large(source.nbytes) else source[...]
    array = _viewed(in_native_order(array), pixel_type_of(source))
    array = rescale(array, 1, np.uint8) if dtype.kind == "b" else array
    markers = markers_of(source)
    nodata, more = next(iter(markers), None), markers[1:]
    only_in = {"attributes": ZARR} if source.attrs else {}
    metadata = Metadata(native={"zarr": source}, only_in=only_in)
    pages = {
        index: replace(Page.of(array[index], metadata), nodata=nodata, more_nodata=more)
        for index in np.ndindex(*stack)
    }
    if named == len(shape) - 1:  # Such an axis has no alpha, and bands and stains are not colours.
        is_rgb = channels == 3 and not (axes[-1].kind or axes[-1].name.lower().startswith("band"))
        pages = {index: replace(page, rgb=is_rgb, alpha=False) for index, page in pages.items()}
    if named is not None and named < len(stack) and stack[named] > 1 and channels == 1:
        pages = {index: replace(page, stain=index[named]) for index, page in pages.items()}
    sign = labels_in(source, image)
    return Document([*pages.values()], no_picture=sign and f"labels or flags ({sign})")


def _viewed(array: Any, dtype: np.dtype[Any]) -> Any:
    return array if array.dtype == dtype else array.view(dtype)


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
        array, storage = array.reshape(source.shape), _storage(source)
    stored, attributes, fill = described(source, array.dtype, first.markers)
    array = _viewed(array, stored)
    target = zarr.create_array(
        _DraftStore(draft),
        shape=array.shape,
        dtype=stored,
        attributes=attributes,
        fill_value=fill,
        # Without a fill value, a chunk that is left out has undefined pixels.
        config={"write_empty_chunks": fill is None},
        **storage,
    )
    if is_lazy(array):
        # Whole chunks or shards, so that no two threads write to one.
        chunks = chunk_shape(array.shape, target.shards or target.chunks, array.itemsize)
        array.rechunk(chunks, method="tasks").store(target, lock=False)
    else:
        target[...] = array


def _storage(source: Any) -> dict[str, Any]:
    metadata = source.metadata
    storage = {"zarr_format": metadata.zarr_format, "chunks": source.chunks}
    storage["compressors"] = source.compressors or None
    if metadata.zarr_format == 2:
        keys = {"name": "v2", "separator": metadata.dimension_separator}
        return storage | {"chunk_key_encoding": keys}
    return storage | {"shards": source.shards, "dimension_names": metadata.dimension_names}
