"""Adding HDR10 to a finished MP4 or QuickTime file, since PyAV cannot tell its muxer.

The description of the tracks comes last in the file, so it can grow without moving a frame.
"""

import struct
from collections.abc import Iterator
from io import BytesIO
from typing import BinaryIO

from av.video.frame import VideoFrame

from .hdr import MasteringDisplay, light_level


def hdr10_boxes(frame: VideoFrame) -> bytes:
    boxes = b""
    if display := MasteringDisplay.of(frame):
        boxes += struct.pack(">I4s8H2I", 32, b"mdcv", *display.in_coded_order())
    if light := light_level(frame):
        boxes += struct.pack(">I4s2H", 12, b"clli", *light)
    return boxes


def describe_video(file: BinaryIO, boxes: bytes) -> None:
    """Add `boxes` to the description of the first video track."""
    file.seek(0)
    start = _find(file, b"moov")
    file.seek(start)
    movie = BytesIO(file.read())
    parents = next(_video_descriptions(movie))
    data = bytearray(movie.getvalue())
    for parent in parents:
        (size,) = struct.unpack_from(">I", data, parent)
        struct.pack_into(">I", data, parent, size + len(boxes))
    # Its own boxes follow 86 bytes of fixed fields. Not last, where an end mark may be.
    first = parents[-1] + 86
    place = first + int.from_bytes(data[first : first + 4]) * (size > 86)
    data[place:place] = boxes
    file.seek(start)
    file.write(data)


def _video_descriptions(movie: BinaryIO) -> Iterator[list[int]]:
    """For each video track, where its description and the boxes around that begin."""
    movie.seek(8)
    for kind, track in _walk(movie):
        if kind == b"trak":
            parents = [0, track, _find(movie, b"mdia")]
            movie.seek(_find(movie, b"hdlr") + 16)
            if movie.read(4) == b"vide":
                movie.seek(parents[-1] + 8)
                parents += [_find(movie, each) for each in (b"minf", b"stbl", b"stsd")]
                yield [*parents, parents[-1] + 16]


def _find(file: BinaryIO, wanted: bytes) -> int:
    return next(start for kind, start in _walk(file) if kind == wanted)


def _walk(file: BinaryIO) -> Iterator[tuple[bytes, int]]:
    """The kind and start of each box, with the file at the start of its body."""
    while header := file.read(8):
        start = file.tell() - 8
        size, kind = struct.unpack(">I4s", header)
        if size == 1:  # It is over 4 GiB.
            size = int.from_bytes(file.read(8))
        yield kind, start
        file.seek(start + size)
