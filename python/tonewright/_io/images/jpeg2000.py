"""JPEG 2000, as a JP2 file or a bare codestream. It is written without loss."""

import struct
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import imagecodecs
import numpy as np

from ..color import page_profile
from ..document import Document, Metadata, Page
from ..errors import DamagedError, UnsuitableError
from ..formats import J2K, JP2
from ..limit import PixelLimit
from ..samples import Pixels, full_range, rescale, unpremultiply
from ..stale import without_stale_gdal_items
from ..writing.draft import Draft
from .boxes import Box, boxes_of, packed

_START = [(b"jP  ", b"\r\n\x87\n"), (b"ftyp", b"jp2 \0\0\0\0jp2 ")]
_XMP = bytes.fromhex("be7acfcb97a942e89c71999491e3afac")
_GEOTIFF = bytes.fromhex("b14bf8bd083d4b43a5ae8cd7d5a6ce03")
_COPIED = (b"xml ", b"uuid", b"uinf", b"asoc", b"jp2i")
_SRGB, _GREY, _YCC = 16, 17, 18
_COLOR, _OPACITY, _PREMULTIPLIED, _UNSPECIFIED = 0, 1, 2, 0xFFFF


def read(path: Path, limit: PixelLimit) -> Document:
    data = path.read_bytes()
    boxes = [(b"jp2c", data)] if data.startswith(b"\xff\x4f") else list(boxes_of(data))
    stream = dict(boxes).get(b"jp2c", b"")
    if b"\xff\xd9" not in stream[-64:]:  # The decoder would make do with what there is.
        raise DamagedError("it is truncated")
    right, bottom, left, top, *_, channels, depth = struct.unpack_from(">8IHB", stream, 8)
    limit.claim((right - left) * (bottom - top), channels)
    header = dict(reversed([*boxes_of(dict(boxes).get(b"jp2h", b""))]))  # The first of each counts.
    color = header.get(b"colr", b"\0")
    space = int.from_bytes(color[3:7]) if color[0] == 1 else None
    if space not in (None, _SRGB, _GREY, _YCC):
        raise UnsuitableError("JPEG 2000 is supported in grey, RGB and YCC, not CMYK or Lab")
    if b"pclr" in header:
        depth = header[b"pclr"][3]
    # Given the whole file, the decoder would also convert from its profile to sRGB.
    is_plain = space is None and b"pclr" not in header
    pixels = imagecodecs.jpeg2k_decode(stream if is_plain else data, planar=False)
    if is_plain and pixels.ndim == 3:  # Nor has it then put the channels in order.
        pixels = _in_order(pixels, header)
    metadata = _metadata(boxes, header, icc=color[3:] if color[0] > 1 else None)
    page = _with_roles(Page.of(pixels, metadata), header, space)
    bits = (depth & 0x7F) + 1
    if pixels.dtype.kind == "i":
        stated = (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1) if bits < 8 * pixels.itemsize else None
        return Document([replace(page, value_range=stated)])
    white = 2**bits - 1
    if bits < 8:
        page, white = replace(page, pixels=rescale(page.pixels, white, np.uint8)), 255
    if _PREMULTIPLIED in _roles(header).values() and page.alpha:
        unpremultiply(page.pixels[..., :-1], page.pixels[..., -1:], white)
    return Document([page.with_white(white)])


def _metadata(boxes: list[Box], header: dict[bytes, bytes], icc: bytes | None) -> Metadata:
    xmp, copied, only_in = None, [], {"resolution": JP2} if b"res " in header else {}
    for name, content in boxes:
        if name == b"uuid" and content.startswith(_XMP):
            xmp = content.removeprefix(_XMP)
        elif name in _COPIED:
            copied.append((name, without_stale_gdal_items(content) if name == b"xml " else content))
            is_position = content.startswith(_GEOTIFF) or b"gml.data" in content[:32]
            only_in["map position" if is_position else "further metadata"] = JP2
    native = {"jp2": copied, "jp2 resolution": header.get(b"res ")}
    return Metadata(icc, xmp=xmp, native=native, only_in=only_in)


def _definitions(header: dict[bytes, bytes]) -> list[tuple[int, ...]]:
    """Each channel's number, its role, and which colour it is, counted from 1."""
    return [*struct.iter_unpack(">3H", header.get(b"cdef", b"")[2:])]


def _roles(header: dict[bytes, bytes]) -> dict[int, int]:
    return {channel: role for channel, role, _ in _definitions(header)}


def _in_order(pixels: Pixels, header: dict[bytes, bytes]) -> Pixels:
    places = {color: channel for channel, role, color in _definitions(header) if role == _COLOR}
    order = [places.get(color, -1) for color in (1, 2, 3)]
    is_shuffled = sorted(order) == [0, 1, 2] != order and pixels.shape[2] >= 3
    return pixels[..., [*order, *range(3, pixels.shape[2])]] if is_shuffled else pixels


def _with_roles(page: Page, header: dict[bytes, bytes], space: int | None) -> Page:
    """Unless the file says what its channels are, a map's are all bands and a picture has alpha."""
    alpha = page.alpha and "map position" not in page.metadata.only_in
    if roles := _roles(header):
        alpha = page.channels > 1 and roles.get(page.channels - 1) in (_OPACITY, _PREMULTIPLIED)
    rgb = page.channels - alpha >= 3 and (space in (_SRGB, _YCC) or (space is None and page.rgb))
    return replace(page, rgb=rgb, alpha=alpha)


def write(pages: Sequence[Page], draft: Draft) -> None:
    (page,) = pages
    is_signed = page.pixels.dtype.kind == "i"
    white = page.white if page.states_white else full_range(page.pixels.dtype)[1]
    bits = white.bit_length() + is_signed
    stream = imagecodecs.jpeg2k_encode(
        np.ascontiguousarray(page.pixels),
        codecformat="j2k",
        planar=False,
        bitspersample=bits,
        reversible=True,
        mct=page.rgb,
    )
    if draft.suffix.lower() in J2K.suffixes:
        draft.write_bytes(stream)
        return
    metadata = page.metadata
    boxes = [*_START, (b"jp2h", packed(_header(page, bits - 1 | is_signed << 7)))]
    boxes += [(b"uuid", _XMP + metadata.xmp)] if metadata.xmp else []
    draft.write_bytes(packed([*boxes, *metadata.native.get("jp2", ()), (b"jp2c", bytes(stream))]))


def _header(page: Page, depth: int) -> Iterator[Box]:
    yield b"ihdr", struct.pack(">IIHBBxx", *page.pixels.shape[:2], page.channels, depth, 7)
    if profile := page_profile(page):
        yield b"colr", b"\2\0\0" + profile
    else:
        yield b"colr", b"\1\0\0" + (_SRGB if page.rgb else _GREY).to_bytes(4)
    colors = 3 if page.rgb else 1
    if page.channels > colors:
        roles = [(_COLOR, channel + 1) for channel in range(colors)]
        roles += [(_UNSPECIFIED, _UNSPECIFIED)] * (page.channels - colors - page.alpha)
        roles += [(_OPACITY, 0)] * page.alpha
        entries = (struct.pack(">3H", channel, *role) for channel, role in enumerate(roles))
        yield b"cdef", page.channels.to_bytes(2) + b"".join(entries)
    if resolution := page.metadata.native.get("jp2 resolution"):
        yield b"res ", resolution
