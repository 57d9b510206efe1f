"""EXIF blocks: their orientation, and their tags moved into and out of TIFF directories."""

import io
import os
import struct
from collections.abc import Collection
from typing import IO, Any

from PIL.TiffImagePlugin import ImageFileDirectory_v2

PREFIX = b"Exif\0\0"
_ORIENTATION = 274
_TEXT_TAGS = (270, 271, 272, 305, 306, 315, 33432)  # Description, camera, date, author, rights.
_EXPOSURE, _GPS, _INTEROPERABILITY = 34665, 34853, 40965
_CHILDREN = {None: (_EXPOSURE, _GPS), _EXPOSURE: (_INTEROPERABILITY,)}
TIFF_TAGS = frozenset({_ORIENTATION, *_TEXT_TAGS, _EXPOSURE, _GPS})
_ASCII, _SHORT, _LONG = 2, 3, 4

# Code to type and value. The value of a tag that points to a directory is that directory.
Directory = dict[int, tuple[int, Any]]


def _load(file: IO[bytes], offset: int, group: int | None = None) -> Directory:
    stored = _empty_directory(file, group)
    file.seek(offset)
    stored.load(file)
    directory: Directory = {}
    for code in stored if group else TIFF_TAGS.intersection(stored):
        if code not in _CHILDREN.get(group, ()):
            directory[code] = (stored.tagtype[code], stored[code])
        elif isinstance(stored[code], int) and (child := _load(file, stored[code], code)):
            directory[code] = (_LONG, child)
    return directory


def _parse(block: bytes | None) -> Directory:
    if not block:
        return {}
    try:
        return _load(io.BytesIO(block), ImageFileDirectory_v2(block[:8]).next)
    except (SyntaxError, ValueError, struct.error):
        return {}  # Viewers ignore a damaged block too.


def orientation(block: bytes | None) -> int:
    _, value = _parse(block).get(_ORIENTATION, (_SHORT, 1))
    return int(value) if value in range(1, 9) else 1


def from_tiff(file: IO[bytes], offset: int, codes: Collection[int]) -> bytes:
    """An EXIF block with these tags of the TIFF directory at `offset`."""
    directory = _load(file, offset)
    block = io.BytesIO(b"II*\0\0\0\0\0")
    start = append_directory(block, {code: directory[code] for code in directory if code in codes})
    block.seek(4)
    block.write(start.to_bytes(4, "little"))
    return block.getvalue()


def main_tags(block: bytes | None) -> dict[int, tuple[int, int, Any]]:
    """The type, count and value of the tags that belong in a TIFF page's own directory."""
    directory = _parse(block)
    tags: dict[int, tuple[int, int, Any]] = {
        code: (_ASCII, 0, value.encode("latin-1"))
        for code, (_, value) in directory.items()
        if code in _TEXT_TAGS and isinstance(value, str)
    }
    if _ORIENTATION in directory:
        tags[_ORIENTATION] = (_SHORT, 1, orientation(block))
    return tags


def directories(block: bytes | None) -> dict[int, Directory]:
    """The exposure and GPS directories, by the code of the tag that points to them."""
    return {code: value for code, (_, value) in _parse(block).items() if isinstance(value, dict)}


def append_directory(file: IO[bytes], directory: Directory, group: int | None = None) -> int:
    """Add a directory and its children at the end of a TIFF file, and return its offset."""
    stored = _empty_directory(file, group)
    for code, (kind, value) in directory.items():
        stored.tagtype[code] = kind
        if isinstance(value, dict):
            stored[code] = append_directory(file, value, code)
        else:
            # Pillow reads text as Latin-1 but writes it as ASCII; as bytes it stays intact.
            stored[code] = value.encode("latin-1") if isinstance(value, str) else value
    file.write(bytes(file.seek(0, os.SEEK_END) % 2))
    offset = file.tell()
    file.write(stored.tobytes(offset))
    return offset


def _empty_directory(file: IO[bytes], group: int | None) -> ImageFileDirectory_v2:
    """A directory in the byte order and offset size of this file."""
    file.seek(0)
    start = file.read(4)
    # Pillow recognises BigTIFF only in a little-endian header, but takes the order separately.
    header = b"II+\0" + bytes(12) if b"+" in start else start + bytes(4)
    return ImageFileDirectory_v2(header, prefix=start[:2], group=group)
