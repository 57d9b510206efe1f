"""AVIF. Pillow reads the header, and imagecodecs codes the pixels at any depth."""

import io
import operator
import struct
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import imagecodecs
import numpy as np

from ... import exif
from ...color import SRGB_CICP, cicp_of, page_profile
from ...document import Document, Page
from ...limit import PixelLimit
from ...samples import grey_as_rgb
from ...writing.draft import Draft
from ..boxes import Box, boxes_of, packed
from ..pillow import metadata_of, open_image
from . import av1
from .bits import Bits

_QUALITY, _LOSSLESS, _SPEED = 90, 100, 8
_ESSENTIAL = 0x80
_HEADER_BYTES = 4096  # More than an AV1 stream has before its first frame.
# For each EXIF orientation, the quarter turns to the left, and then the axis to mirror in.
_TURNS = {2: (0, 1), 3: (2, None), 4: (0, 0), 5: (1, 0), 6: (3, None), 7: (3, 0), 8: (1, None)}
_LEFT_OUT = {
    b"tmap": "its HDR gain map is left out",
    b"clap": "its crop is left out",
    b"mdcv": "its HDR mastering display is left out",
    b"clli": "its HDR light level is left out",
}


def read(path: Path, limit: PixelLimit) -> Document:
    data = path.read_bytes()
    header = b"".join(content for name, content in boxes_of(data) if name in (b"meta", b"moov"))
    with open_image(io.BytesIO(data), "AVIF") as image:
        count = getattr(image, "n_frames", 1)
        limit.claim(image.width * image.height * count)
        metadata, durations = metadata_of(image), []
        for index in range(count * (count > 1)):
            image.seek(index)
            image.load()
            durations.append(image.info["duration"])
    # The first of each box is that of the colours, and any other that of alpha.
    flags = header.partition(b"av1C")[2][2]
    white = 4095 if flags & 0x20 else 1023 if flags & 0x40 else 255
    primaries, transfer, matrix = _color_codes(data, header)
    if metadata.icc and b"colrnclx" not in header:  # The stream's codes must not override it.
        primaries, transfer = SRGB_CICP
    # Only the identity matrix codes colour without loss. Grey gives no sign, so assume the best.
    lossy = matrix != 0 and not flags & 0x10
    metadata = replace(metadata, cicp=cicp_of(primaries, transfer), lossy=lossy)
    decoded = imagecodecs.avif_decode(data)
    pages = [
        Page.of(frame, replace(metadata, duration=duration)).with_white(white)
        for frame, duration in (
            zip(decoded, durations, strict=True) if durations else [(decoded, None)]
        )
    ]
    return Document(pages, [note for name, note in _LEFT_OUT.items() if name in header])


def _color_codes(data: bytes, header: bytes) -> list[int]:
    """The primaries, transfer function and matrix. What no box states, the AV1 stream may."""
    box = header.partition(b"colrnclx")[2]
    stated = struct.unpack_from(">3H", box) if box else av1.UNSPECIFIED
    if not any(map(operator.eq, stated, av1.UNSPECIFIED)):
        return [*stated]
    streams = (data[start : start + _HEADER_BYTES] for start in _item_starts(data))
    coded = next(filter(None, map(av1.color_codes, streams)), av1.UNSPECIFIED)
    return [
        inner if outer == unspecified else outer
        for outer, inner, unspecified in zip(stated, coded, av1.UNSPECIFIED, strict=True)
    ]


def _item_starts(data: bytes) -> list[int]:
    """Their offsets in the file, with that of the primary item first (ISO 14496-12, 8.11.3)."""
    meta = dict(boxes_of(dict(boxes_of(data)).get(b"meta", b"")[4:]))
    if b"iloc" not in meta:  # A bare animation starts with its first frame.
        return [data.find(b"mdat") + 4]
    read = Bits(meta[b"iloc"])
    version, _, offset_size, length_size, base_size, index_size = map(read, (8, 24, 4, 4, 4, 4))
    number_bits = 16 if version < 2 else 32
    starts: dict[int, int] = {}
    for _ in range(read(number_bits)):
        number, is_elsewhere = read(number_bits), read(16 * (version > 0)) & 15
        _, base, extents = map(read, (16, 8 * base_size, 16))
        for _ in range(extents):
            sizes = index_size * (version > 0), offset_size, length_size
            _, offset, _ = (read(8 * size) for size in sizes)
            if not is_elsewhere:
                starts.setdefault(number, base + offset)
    primary = int.from_bytes(meta.get(b"pitm", b"")[4:])
    return [starts[number] for number in sorted(starts, key=lambda number: number != primary)]


def write(pages: Sequence[Page], draft: Draft) -> None:
    (page,) = pages
    primaries, transfer = page.metadata.cicp or SRGB_CICP
    # Given a grey array, the encoder takes no notice of the level.
    is_lossy_grey = page.channels < 3 and (page.metadata.quality or _LOSSLESS) < _LOSSLESS
    data = imagecodecs.avif_encode(
        np.ascontiguousarray(grey_as_rgb(page.pixels) if is_lossy_grey else page.pixels),
        level=(page.metadata.quality or _QUALITY) if page.metadata.lossy else _LOSSLESS,
        speed=_SPEED,
        bitspersample=page.white.bit_length() if page.states_white else 8,
        pixelformat="yuv400" if is_lossy_grey else "yuv444",
        primaries=primaries,
        transfer=transfer,
    )
    draft.write_bytes(_with_metadata(bytes(data), page))


def _with_metadata(data: bytes, page: Page) -> bytes:
    """imagecodecs writes none, and Pillow only 8 bits, so it is added here (ISO 23008-12).

    This relies on the layout that libavif writes: 16-bit item numbers, and 32-bit offsets.
    """
    metadata, outer = page.metadata, dict(boxes_of(data))
    meta = dict(boxes_of(outer[b"meta"][4:]))
    meta[b"iprp"] = _with_properties(meta[b"iprp"], _properties(page))
    if meta[b"iloc"][:6] != b"\0\0\0\0\x44\0":
        raise ValueError("its list of items has an unknown form")
    places = [*struct.iter_unpack(">HHHII", meta[b"iloc"][8:])]
    entries, references = meta[b"iinf"][6:], meta.get(b"iref", bytes(4))
    end = len(data)
    items = {
        b"Exif\0": metadata.exif and bytes(4) + metadata.exif,
        b"mime\0application/rdf+xml\0": metadata.xmp,
    }
    for kind, content in items.items():
        if content:
            number = len(places) + 1
            places.append((number, 0, 1, end, len(content)))
            entries += packed([(b"infe", b"\2\0\0\0" + struct.pack(">HH", number, 0) + kind)])
            references += packed([(b"cdsc", struct.pack(">HH", number, 1) + meta[b"pitm"][4:])])
            outer[b"mdat"] += content
            end += len(content)
    meta[b"iinf"] = bytes(4) + len(places).to_bytes(2) + entries
    meta |= {b"iref": references} if references[4:] else {}

    def assembled(shift: int) -> bytes:
        moved = (struct.pack(">HHHII", *start, at + shift, size) for *start, at, size in places)
        meta[b"iloc"] = meta[b"iloc"][:6] + len(places).to_bytes(2) + b"".join(moved)
        return packed((outer | {b"meta": bytes(4) + packed(meta.items())}).items())

    return assembled(len(assembled(0)) - end)


def _properties(page: Page) -> list[Box]:
    profile = page_profile(page)
    turns, axis = _TURNS.get(exif.orientation(page.metadata.exif), (0, None))
    boxes = [(b"colr", b"prof" + profile)] if profile else []
    boxes += [(b"irot", bytes([turns]))] if turns else []
    return boxes + ([] if axis is None else [(b"imir", bytes([axis]))])


def _with_properties(content: bytes, added: list[Box]) -> bytes:
    """The first item gets them all, and alpha those that turn it."""
    parts = dict(boxes_of(content))
    first = len([*boxes_of(parts[b"ipco"])]) + 1
    marks = [
        first + place | _ESSENTIAL * (name != b"colr") for place, (name, _) in enumerate(added)
    ]
    lists, rest = parts[b"ipma"][:8], parts[b"ipma"][8:]
    while rest:
        end = 3 + rest[2]
        lists += rest[:2] + bytes([rest[2] + len(marks)]) + rest[3:end] + bytes(marks)
        rest, marks = rest[end:], [mark for mark in marks if mark & _ESSENTIAL]
    return packed([(b"ipco", parts[b"ipco"] + packed(added)), (b"ipma", lists)])
