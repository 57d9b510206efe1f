"""JPEG. Pillow reads the header; imagecodecs codes the pixels straight to and from the array."""

import io
import struct
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import starmap
from pathlib import Path
from typing import Any

import imagecodecs
import numpy as np

from ... import exif
from ...color import from_cmyk, page_profile, to_cmyk
from ...document import Document, Metadata, Page, shape_of
from ...errors import DamagedError, UnsuitableError
from ...formats import JPEG
from ...limit import PixelLimit
from ...writing.draft import Draft
from ..pillow import metadata_of, open_image
from . import mpo
from .segments import first_scan

_QUALITY = 95
_LEAST_FOR_FULL_CHROMA = 90  # Below it, halving the chroma saves more than it shows.
_MAX_SEGMENT = 65533
_XMP = b"http://ns.adobe.com/xap/1.0/\0"
_EXTENDED_XMP = b"http://ns.adobe.com/xmp/extension/\0"
_ICC = b"ICC_PROFILE\0"
_KNOWN_SEGMENTS = (b"JFIF", b"JFXX", b"Adobe", b"MPF", exif.PREFIX, _XMP, _EXTENDED_XMP, _ICC)
_APP0, _APP1, _APP2, _COMMENT = 0xE0, 0xE1, 0xE2, 0xFE

_Picture = tuple[bytes, memoryview]  # Its segments of metadata, and the rest.


def read(path: Path, limit: PixelLimit) -> Document:
    data = path.read_bytes()
    pages, notes = [], []
    header: Any = open_image(io.BytesIO(data), "JPEG")
    with header:
        # Stereo pairs and the like are pictures in their own right; previews and gain maps not.
        kinds = mpo.pictures_of(header)
        indices = [0, *(index for index, kind in enumerate(kinds) if index and kind)]
        for index in indices:
            header.seek(index)
            limit.claim(header.width * header.height)
            view = mpo.view_of(header, kinds[index]) if len(indices) > 1 else None
            pages.append(_decode(header, data, view))
        if names := _unknown_segments(header):
            notes.append(f"the private data in its {', '.join(names)} is left out")
        if len(kinds) > len(indices):
            notes.append("its further pictures, such as previews or HDR gain maps, are left out")
        if any(mark in header.info.get("xmp", b"") for mark in (b"MotionPhoto", b"MicroVideo")):
            notes.append("the video of this motion photo is left out")
    return Document(pages, notes)


def _unknown_segments(header: Any) -> list[str]:
    """Such as a thermal camera's readings, or a signature that enhancing would break."""
    names = (name for name, content in header.applist if not content.startswith(_KNOWN_SEGMENTS))
    return [name for name in dict.fromkeys(names) if name not in ("COM", "APP13")]


def _decode(header: Any, data: bytes, view: mpo.View | None) -> Page:
    start = header.tile[0][2]
    # libjpeg fills the rest of a truncated picture with grey, so look for the end marker.
    if data.find(b"\xff\xd9", first_scan(data, start)) < 0:
        raise DamagedError("it is truncated")
    segments = [
        (_COMMENT if name == "COM" else _APP0 + int(name[3:]), content)
        for name, content in header.applist
        if name in ("COM", "APP13") or content.startswith(_EXTENDED_XMP)
    ]
    only_in = {"comments, IPTC or extended XMP": JPEG} if segments else {}
    metadata = replace(
        metadata_of(header),
        lossy=True,
        is_view=view is not None,
        native={"jpeg": segments, "mpo": view},
        only_in=only_in,
    )
    if header.info.get("jfif_unit") == 0 and (
        shape := shape_of(*header.info["jfif_density"][::-1])
    ):
        metadata = replace(metadata, pixel_shape=shape, dpi=None)
    space = {"L": "GRAYSCALE"}.get(header.mode, header.mode)
    pixels = imagecodecs.jpeg8_decode(data[start:], outcolorspace=space)
    if space == "CMYK":
        pixels, metadata = from_cmyk(~pixels, metadata)  # JPEG stores inks inverted.
    return Page.of(pixels, metadata)


def write(pages: Sequence[Page], draft: Draft) -> None:
    pictures = [_encoded(page) for page in pages]
    if len(pages) > 1:
        pictures = _as_views(pictures, [page.metadata.native["mpo"] for page in pages])
    with draft.open("wb") as file:
        for head, body in pictures:
            file.write(head)
            file.write(body)


def _encoded(page: Page) -> _Picture:
    metadata = page.metadata
    quality = metadata.quality or _QUALITY
    is_subsampled = quality < _LEAST_FOR_FULL_CHROMA and not metadata.inks
    options: dict[str, Any] = {"level": quality, "subsampling": "420" if is_subsampled else "444"}
    if metadata.inks:
        pixels, profile = ~to_cmyk(page, metadata.inks), metadata.inks.profile
        options |= {"colorspace": "CMYK", "outcolorspace": "CMYK"}
    else:
        pixels, profile = np.ascontiguousarray(page.pixels), page_profile(page)
    encoded = memoryview(imagecodecs.jpeg8_encode(pixels, **options))
    # Ours replaces the encoder's JFIF segment, which has no resolution.
    body = 4 + int.from_bytes(encoded[4:6]) if encoded[3] == _APP0 else 2
    head = b"".join([encoded[:2], *starmap(_packed, _segments(metadata, profile))])
    return head, encoded[body:]


def _as_views(pictures: Sequence[_Picture], views: Sequence[mpo.View]) -> list[_Picture]:
    def with_segments(sizes: list[int]) -> list[_Picture]:
        start = len(pictures[0][0]) + 4
        return [
            (head + _packed(_APP2, mpo.segment(views, number, sizes, start)), body)
            for number, (head, body) in enumerate(pictures)
        ]

    # The sizes include the segments that state them.
    trial = with_segments([len(head) + _MAX_SEGMENT for head, _ in pictures])
    return with_segments([len(head) + len(body) for head, body in trial])


def _packed(marker: int, content: bytes) -> bytes:
    if len(content) > _MAX_SEGMENT:
        raise UnsuitableError("JPEG cannot hold this much EXIF or XMP; use .png or .tif")
    return struct.pack(">BBH", 0xFF, marker, len(content) + 2) + content


def _segments(metadata: Metadata, profile: bytes | None) -> Iterator[tuple[int, bytes]]:
    if metadata.dpi or not metadata.inks:
        density = [min(max(round(value), 1), 65535) for value in metadata.dpi or metadata.density]
        yield _APP0, b"JFIF\0\1\1" + struct.pack(">BHHxx", metadata.dpi is not None, *density)
    if metadata.exif:
        yield _APP1, exif.PREFIX + metadata.exif
    if metadata.xmp:
        yield _APP1, _XMP + metadata.xmp
    if profile:
        size = _MAX_SEGMENT - len(_ICC) - 2
        starts = range(0, len(profile), size)
        for number, start in enumerate(starts, 1):
            yield _APP2, _ICC + bytes([number, len(starts)]) + profile[start : start + size]
    yield from metadata.native.get("jpeg", ())
