"""GIF, read only."""

import io
from pathlib import Path

from ..document import Document, Metadata
from ..errors import DamagedError
from ..limit import PixelLimit
from .pillow import open_image, read_frames

_EXTENSION, _PICTURE, _TRAILER = b"!,;"


def read(path: Path, limit: PixelLimit) -> Document:
    data = path.read_bytes()
    # Pillow takes a file that is cut between two frames for a shorter animation.
    with open_image(io.BytesIO(data[: _length(data)]), "GIF") as image:
        repeats = image.info.get("loop")  # GIF does not count the first run.
        plays = 1 if repeats is None else repeats + 1 if repeats else 0
        notes = ["its comment is left out"] if image.info.get("comment") else []
        return Document(read_frames(image, limit, Metadata(plays=plays)), notes)


def _length(data: bytes) -> int:
    """Up to the end of the trailer, after which anything may follow."""
    try:
        position = 13 + _palette_size(data[10])
        while (kind := data[position]) != _TRAILER:
            position += 1
            if kind not in (_EXTENSION, _PICTURE):
                continue  # Decoders pass over stray bytes between blocks.
            position += 1 if kind == _EXTENSION else 10 + _palette_size(data[position + 8])
            while data[position]:
                position += data[position] + 1
            position += 1
    except IndexError:
        raise DamagedError("it is truncated") from None
    return position + 1


def _palette_size(flags: int) -> int:
    return 6 << (flags & 7) if flags & 0x80 else 0
