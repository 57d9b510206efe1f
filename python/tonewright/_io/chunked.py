"""Pages too large to hold, as Dask arrays. Dask is imported only when there is one."""

# mypy: allow-untyped-calls

import math
import uuid
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

import numpy as np

from .._plan.arrays import is_lazy
from .document import Page
from .samples import Pixels

LARGE_BYTES = 2**28
_CHUNK_BYTES = 2**23
# How much of a result is computed at a time.
_BATCH_BYTES = 2**26


def is_large(size: int) -> bool:
    """Whether this many bytes should be read in chunks, and can be."""
    return size > LARGE_BYTES and find_spec("dask") is not None


def chunk_shape(shape: tuple[int, ...], tile: tuple[int, ...], itemsize: int) -> tuple[int, ...]:
    """Whole tiles, as many along the last axes as fit, since files are written row by row."""
    chunk = [min(each, total) for each, total in zip(tile, shape, strict=True)]
    for axis in reversed(range(len(shape))):
        fit = max(1, _CHUNK_BYTES // (math.prod(chunk) * itemsize))
        chunk[axis] = min(chunk[axis] * fit, shape[axis])
    return tuple(chunk)


def chunked(
    read: Callable[[slice, slice], Page], size: tuple[int, int], tile: tuple[int, int]
) -> Page:
    """The page of this height and width, of which `read` gives any rows and columns."""
    import dask.array as da

    page = read(slice(0, 1), slice(0, 1))
    corner = page.pixels
    rows, columns = chunk_shape(size, tile, corner.nbytes)
    shape = size + corner.shape[2:]

    def chunk(block_id: tuple[int, ...]) -> Pixels:
        top, left = block_id[0] * rows, block_id[1] * columns
        bottom, right = min(top + rows, size[0]), min(left + columns, size[1])
        return read(slice(top, bottom), slice(left, right)).pixels

    chunks = da.core.normalize_chunks((rows, columns, *shape[2:]), shape)
    name = f"tonewright-read-{uuid.uuid4().hex}"
    return replace(page, pixels=da.map_blocks(chunk, name=name, chunks=chunks, meta=corner[:0, :0]))


def slabs(pixels: Any, multiple: int) -> Iterator[Pixels]:
    """The page from top to bottom, cut at multiples of this many rows. Nothing is computed."""
    step = pixels.chunksize[0] if is_lazy(pixels) else len(pixels)
    step = math.ceil(step / multiple) * multiple
    return (pixels[top : top + step] for top in range(0, len(pixels), step))


def computed(parts: Iterable[Pixels]) -> Iterator[Pixels]:
    """Each part as a NumPy array. Several are computed at once, to keep all threads busy."""
    waiting: list[Pixels] = []
    for part in parts:
        waiting.append(part)
        if sum(each.nbytes for each in waiting) >= _BATCH_BYTES:
            yield from _emptied(waiting)
    yield from _emptied(waiting)


def _emptied(parts: list[Pixels]) -> Iterator[Pixels]:
    if any(map(is_lazy, parts)):
        from dask.base import compute

        parts[:] = compute(*parts)
    while parts:
        yield np.asarray(parts.pop(0))
