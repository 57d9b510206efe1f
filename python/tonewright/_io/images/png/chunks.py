"""A PNG file as a list of chunks."""

import zlib
from collections.abc import Iterator

import imagecodecs
import numpy as np

from ...errors import DamagedError
from ...samples import Pixels

SIGNATURE = b"\x89PNG\r\n\x1a\n"
Chunk = tuple[bytes, bytes | memoryview]  # Name and content.


def chunks_of(data: bytes) -> Iterator[Chunk]:
    position, name = len(SIGNATURE), b""
    while name != b"IEND":
        start = position + 8
        name = data[position + 4 : start]
        position = start + int.from_bytes(data[position : position + 4]) + 4
        if position > len(data):
            raise DamagedError("it is truncated")
        yield name, memoryview(data)[start : position - 4]


def packed(name: bytes, content: bytes | memoryview) -> bytes:
    checksum = zlib.crc32(content, zlib.crc32(name))
    return b"".join([len(content).to_bytes(4), name, content, checksum.to_bytes(4)])


def encoded(pixels: Pixels) -> bytes:
    """A whole file, with no metadata."""
    return bytes(imagecodecs.png_encode(np.ascontiguousarray(pixels), level=3))
