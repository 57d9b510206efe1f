"""The frames of an animated PNG."""

import io
import struct
from collections.abc import Iterator, Sequence
from dataclasses import replace

import imagecodecs
import numpy as np

from ...document import Metadata, Page
from ...limit import PixelLimit
from ...samples import Pixels
from .chunks import Chunk, chunks_of, encoded

_FRAME_CONTROL = ">IIIIIHHBB"


def read(data: bytes, chunks: list[Chunk], limit: PixelLimit, metadata: Metadata) -> list[Page]:
    names = [name for name, _ in chunks]
    width, height, depth = struct.unpack_from(">IIB", chunks[0][1])
    count, plays = struct.unpack(">II", dict(chunks)[b"acTL"])
    # A first picture that is not part of the loop.
    has_poster = b"fcTL" not in names[: names.index(b"IDAT")]
    metadata = replace(metadata, plays=plays, native=metadata.native | {"poster": has_poster})
    if depth < 16:
        from ..pillow import open_image, read_frames

        with open_image(io.BytesIO(data), "PNG") as image:
            return read_frames(image, limit, metadata)
    limit.claim(width * height * (count + has_poster))
    controls = [struct.unpack(_FRAME_CONTROL, each) for name, each in chunks if name == b"fcTL"]
    durations = [0] * has_poster + [1000 * each[5] / (each[6] or 100) for each in controls]
    frames = imagecodecs.apng_decode(data).reshape(len(durations), height, width, -1)
    return [
        Page.of(frame, replace(metadata, duration=duration))
        for frame, duration in zip(frames, durations, strict=True)
    ]


def chunks_for(pages: Sequence[Page]) -> Iterator[Chunk]:
    """From the header to the last frame, each of which holds only the part that changes."""
    metadata = pages[0].metadata
    has_poster = bool(metadata.native.get("poster"))
    header, *first, _ = chunks_of(encoded(pages[0].pixels))
    yield header
    yield b"acTL", struct.pack(">II", len(pages) - has_poster, metadata.plays)
    yield from first * has_poster
    sequence, before = 0, None
    for page in pages[has_poster:]:
        rows, columns = _changed(before, page.pixels)
        part = page.pixels[rows, columns]
        time = round(page.metadata.duration or 0)
        delay = (time, 1000) if time < 2**16 else (min(round(time / 1000), 2**16 - 1), 1)
        place = part.shape[1], part.shape[0], columns.start, rows.start
        yield b"fcTL", struct.pack(_FRAME_CONTROL, sequence, *place, *delay, 0, 0)
        sequence += 1
        if page is pages[0]:
            yield from first
        else:
            pieces = (each for name, each in chunks_of(encoded(part)) if name == b"IDAT")
            yield b"fdAT", sequence.to_bytes(4) + b"".join(pieces)
            sequence += 1
        before = page.pixels


def _changed(before: Pixels | None, after: Pixels) -> tuple[slice, slice]:
    if before is None:
        return slice(0, None), slice(0, None)
    differs = np.atleast_3d(before != after)
    found = (np.flatnonzero(differs.any(axis=(other, 2))) for other in (1, 0))
    rows, columns = (slice(each[0], each[-1] + 1) if each.size else slice(0, 1) for each in found)
    return rows, columns
