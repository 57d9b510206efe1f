"""The views of a stereo JPEG, in the Multi-Picture Format (CIPA DC-007).

Pillow would write them as pictures of no particular kind, without their baseline and angles.
"""

import struct
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

PREFIX = b"MPF\0"
_VERSION, _COUNT, _ENTRIES = 0xB000, 0xB001, 0xB002
_LONG, _UNDEFINED = 4, 7
_SIZES = {3: 2, 4: 4, 5: 8, 9: 4, 10: 8}  # Of a value of each type, unless that is a byte.
_KINDS = {"Panorama": 0x020001, "Disparity": 0x020002, "Multi-Angle": 0x020003}
_PRIMARY, _REPRESENTATIVE = 0x030000, 1 << 29

_Tags = dict[int, tuple[int, bytes]]  # Code to type and packed value.


@dataclass(frozen=True)
class View:
    kind: int
    order: str  # Of the bytes in its attributes.
    attributes: _Tags


def pictures_of(header: Any) -> list[int]:
    """The kind of each picture in the file: 0 for a preview, a gain map or the like."""
    try:
        names = [
            entry["Attribute"]["MPType"] for entry in (header._getmp() or {}).get(_ENTRIES, [])
        ]
    except (SyntaxError, TypeError, IndexError):
        return []  # Editors often leave a broken index behind.
    return [next((code for word, code in _KINDS.items() if word in name), 0) for name in names]


def view_of(header: Any, kind: int) -> View:
    found = (content for _, content in header.applist if content.startswith(PREFIX))
    block = [b"", *found][-1].removeprefix(PREFIX)
    order, attributes = "<" if block.startswith(b"II") else ">", {}
    with suppress(struct.error):
        tags, following = _directory(block, struct.unpack_from(order + "I", block, 4)[0], order)
        if _ENTRIES in tags:  # The first picture has the index before its own attributes.
            tags = _directory(block, following, order)[0] if following else {}
        attributes = tags
    return View(kind or _PRIMARY, order, attributes)


def segment(views: Sequence[View], number: int, sizes: Sequence[int], start: int) -> bytes:
    """For one of the pictures, which have these sizes. The first one's content is at `start`."""
    order, attributes = views[number].order, views[number].attributes
    version = {_VERSION: (_UNDEFINED, b"0100")}
    block = (b"II*\0" if order == "<" else b"MM\0*") + struct.pack(order + "I", 8)
    if number == 0:
        entries = b""
        for place, (view, size) in enumerate(zip(views, sizes, strict=True)):
            offset = sum(sizes[:place]) - start - len(PREFIX) if place else 0
            entries += struct.pack(
                order + "3I4x", view.kind | _REPRESENTATIVE * (not place), size, offset
            )
        index = {
            _COUNT: (_LONG, struct.pack(order + "I", len(views))),
            _ENTRIES: (_UNDEFINED, entries),
        }
        block += _packed(version | index, len(block), order, is_last=False)
    return PREFIX + block + _packed(attributes or version, len(block), order, is_last=True)


def _directory(block: bytes, offset: int, order: str) -> tuple[_Tags, int]:
    """Its tags, and the offset of the next."""
    (count,) = struct.unpack_from(order + "H", block, offset)
    end, tags = offset + 2 + 12 * count, {}
    for entry in range(offset + 2, end, 12):
        code, kind, number, place = struct.unpack_from(order + "HHII", block, entry)
        size = number * _SIZES.get(kind, 1)
        tags[code] = kind, block[place if size > 4 else entry + 8 :][:size]
    return tags, struct.unpack_from(order + "I", block, end)[0]


def _packed(tags: _Tags, offset: int, order: str, is_last: bool) -> bytes:
    entries, values, end = struct.pack(order + "H", len(tags)), b"", offset + 6 + 12 * len(tags)
    for code, (kind, value) in sorted(tags.items()):
        field = value if len(value) <= 4 else struct.pack(order + "I", end + len(values))
        entries += struct.pack(
            order + "HHI4s", code, kind, len(value) // _SIZES.get(kind, 1), field
        )
        values += value * (len(value) > 4)
    return entries + struct.pack(order + "I", 0 if is_last else end + len(values)) + values
