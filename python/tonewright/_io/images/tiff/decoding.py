"""Decoding the samples of a TIFF directory: whole, or any window of them."""

import math
import mmap
import struct
import zlib
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from tifffile import PHOTOMETRIC

from ...errors import DamagedError, UnsuitableError
from ...samples import Pixels, in_native_order

_FAX, _LERC, _OLD_JPEG = (2, 3, 4), 34887, 6
_DEFLATE = (8, 32946)
_JPEG = (_OLD_JPEG, 7, 33007, 34892)
_ORIENTATION = 274


def planes_of(directory: Any, path: Path) -> Pixels:
    """As frames x H x W x C. YCbCr has become RGB."""
    if _needs_libtiff(directory):
        return _from_libtiff(directory, path)
    try:
        return channels_last(directory.asarray(), directory)
    except (ValueError, RuntimeError, NotImplementedError):
        if directory.compression == _OLD_JPEG:
            return _from_libtiff(directory, path)
        if directory.compression not in _DEFLATE or directory.imagedepth > 1:
            raise
    height, width = directory.imagelength, directory.imagewidth
    return window_of(directory, path, slice(0, height), slice(0, width))[None]


def channels_last(samples: Pixels, directory: Any) -> Pixels:
    separate, _, height, width, contiguous = directory.shaped
    planes = np.moveaxis(in_native_order(samples).reshape(-1, *directory.shaped), 1, -1)
    return planes.reshape(-1, height, width, separate * contiguous)


def has_windows(directory: Any) -> bool:
    is_plain = directory.imagedepth == 1 and directory.compression != _OLD_JPEG
    return is_plain and not _needs_libtiff(directory)


def segment_size(directory: Any) -> tuple[int, int]:
    """The height and width of a tile or a strip."""
    if directory.is_tiled:
        return directory.tilelength, directory.tilewidth
    return directory.rowsperstrip, directory.imagewidth


def window_of(directory: Any, path: Path, rows: slice, columns: slice) -> Pixels:
    """As H x W x C. It begins at a segment's corner. Any thread may call this."""
    separate, _, height, width, contiguous = directory.shaped
    tall, wide = segment_size(directory)
    down, across = math.ceil(height / tall), math.ceil(width / wide)
    shape = rows.stop - rows.start, columns.stop - columns.start, separate, contiguous
    window = np.full(shape, directory.nodata, directory.dtype)
    corners = range(rows.start, rows.stop, tall), range(columns.start, columns.stop, wide)
    with path.open("rb") as file:
        for plane, top, left in product(range(separate), *corners):
            index = (plane * down + top // tall) * across + left // wide
            if directory.dataoffsets[index] and directory.databytecounts[index]:
                file.seek(directory.dataoffsets[index])
                segment = _decoded(directory, file.read(directory.databytecounts[index]), index)
                part = window[top - rows.start :, left - columns.start :, plane][:tall, :wide]
                part[...] = segment[0, : part.shape[0], : part.shape[1]]
    return window.reshape(*shape[:2], -1)


def _decoded(directory: Any, data: bytes, index: int) -> Any:
    tables = {"jpegtables": directory.jpegtables, "jpegheader": directory.jpegheader}
    try:
        return directory.decode(data, index, **tables)[0]
    except (ValueError, RuntimeError):
        if directory.compression not in _DEFLATE:
            raise
    # Some writers fill the last strip up to the size of the others, or beyond.
    _, height, width, samples = directory.decode(None, index)[2]
    size = height * math.ceil(width * samples * directory.bitspersample / 8)
    stream = zlib.decompressobj()
    needed = stream.decompress(data, size)
    while not stream.eof and stream.decompress(stream.unconsumed_tail, 2**20):
        pass  # The checksum is at the end.
    if not stream.eof:
        raise DamagedError("a strip or tile is truncated")
    return directory.decode(zlib.compress(needed, 0), index)[0]


def _needs_libtiff(directory: Any) -> bool:
    """tifffile misreads fax runs of no length, and LERC's missing pixels, and leaves YCbCr."""
    is_ycbcr = directory.photometric == PHOTOMETRIC.YCBCR
    if is_ycbcr and (directory.compression not in _JPEG or directory.planarconfig == 2):
        return True
    return directory.compression in (*_FAX, _LERC)


def _from_libtiff(directory: Any, path: Path) -> Pixels:
    import imagecodecs

    as_rgb = directory.photometric == PHOTOMETRIC.YCBCR
    if as_rgb and (directory.bitspersample, directory.samplesperpixel) != (8, 3):
        raise UnsuitableError("YCbCr TIFF is supported only with three 8-bit channels")
    order = directory.parent.byteorder
    with path.open("rb") as file:
        data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
    # In this private copy the directory comes first, and asks for no turning.
    form, place = ("Q", 8) if directory.parent.is_bigtiff else ("I", 4)
    struct.pack_into(order + form, data, place, directory.offset)
    if tag := directory.tags.get(_ORIENTATION):
        struct.pack_into(order + tag.dataformat, data, tag.valueoffset, 1)
    samples = imagecodecs.tiff_decode(data, 0, asrgb=as_rgb)
    return samples[None, ..., :3] if as_rgb else channels_last(samples, directory)
