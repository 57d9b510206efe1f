"""PNG. imagecodecs codes the pixels, as Pillow has no 16-bit colour; chunks are copied."""

import struct
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import imagecodecs

from ...color import cicp_of, page_profile
from ...document import METRES_PER_INCH, Document, Metadata, Page, shape_of
from ...errors import DamagedError
from ...formats import PNG
from ...limit import PixelLimit
from ...writing.draft import Draft
from . import animation
from .chunks import SIGNATURE, Chunk, chunks_of, encoded, packed

_XMP = b"XML:com.adobe.xmp\0"
# They say how the pixels are stored or what the old ones were like, or are read into the metadata.
_UNDERSTOOD = b"IHDR PLTE IDAT IEND tRNS acTL fcTL fdAT sBIT hIST sPLT tIME bKGD iDOT".split()
_PARSED = (b"iCCP", b"eXIf", b"cICP", b"pHYs")
# Each with what a note calls it. A file without the sRGB chunk is taken for sRGB anyway.
_COPIED = {
    **dict.fromkeys((b"tEXt", b"zTXt", b"iTXt"), "text"),
    **dict.fromkeys((b"gAMA", b"cHRM"), "gamma or chromaticities"),
    **dict.fromkeys((b"oFFs", b"sCAL"), "offset or scale"),
    **dict.fromkeys((b"cICP", b"mDCV"), "HDR tags"),
    b"sRGB": "",
}
_MAX_INFLATED = 2**26


def read(path: Path, limit: PixelLimit) -> Document:
    data = path.read_bytes()
    chunks = list(chunks_of(data))
    if chunks[0][0] != b"IHDR":
        raise DamagedError("it has no header")
    metadata, notes = Metadata(native={"png": []}), []
    for name, content in chunks:
        label = name.decode("latin-1")
        if name in _PARSED or name in _COPIED:
            try:
                metadata = _with_chunk(metadata, name, bytes(content))
            except (DamagedError, IndexError, struct.error, zlib.error):
                notes.append(f"its damaged {label} chunk is left out")
        elif name not in _UNDERSTOOD:
            notes.append(f"its {label} chunk is left out")
    notes = [*dict.fromkeys(notes)]
    if b"acTL" in dict(chunks):
        return Document(animation.read(data, chunks, limit, metadata), notes)
    width, height = struct.unpack_from(">II", chunks[0][1])
    limit.claim(width * height)
    return Document([Page.of(imagecodecs.png_decode(data), metadata)], notes)


def _inflate(data: bytes) -> bytes:
    stream = zlib.decompressobj()
    inflated = stream.decompress(data, _MAX_INFLATED)
    if not stream.eof:
        raise DamagedError("it is truncated or absurdly large")
    return inflated


def _with_chunk(metadata: Metadata, name: bytes, content: bytes) -> Metadata:
    if name == b"iCCP":
        profile = _inflate(content.partition(b"\0")[2][1:])
        if profile[36:40] != b"acsp":
            raise DamagedError("it is no profile")
        return replace(metadata, icc=profile)
    if name == b"eXIf":
        return replace(metadata, exif=content.removeprefix(b"Exif\0\0"))
    if name == b"iTXt" and content.startswith(_XMP):
        text = content[len(_XMP) + 2 :].split(b"\0", 2)[2]
        return replace(metadata, xmp=_inflate(text) if content[len(_XMP)] else text)
    if name == b"pHYs":
        x, y = struct.unpack_from(">II", content)
        if content[8] != 1:  # It has no unit.
            return replace(metadata, pixel_shape=shape_of(y, x))
        dpi = x * METRES_PER_INCH, y * METRES_PER_INCH
        return replace(metadata, dpi=dpi if x and y else None)
    if name == b"cICP" and content[3] == 1:  # It has the full range.
        return replace(metadata, cicp=cicp_of(content[0], content[1]))
    only_in = {**metadata.only_in, _COPIED[name]: PNG} if _COPIED[name] else metadata.only_in
    metadata.native["png"].append((name, content))
    return replace(metadata, only_in=only_in)


def write(pages: Sequence[Page], draft: Draft) -> None:
    if len(pages) > 1:
        chunks = chain(animation.chunks_for(pages), [(b"IEND", b"")])
    else:
        chunks = chain(chunks_of(encoded(pages[0].pixels)))
    with draft.open("wb") as file:
        file.write(SIGNATURE)
        for chunk in chain([next(chunks)], _metadata_chunks(pages[0]), chunks):
            file.write(packed(*chunk))


def _metadata_chunks(page: Page) -> Iterator[Chunk]:
    metadata = page.metadata
    if profile := page_profile(page):
        yield b"iCCP", b"ICC profile\0\0" + zlib.compress(profile)
    if metadata.cicp:
        yield b"cICP", bytes([*metadata.cicp, 0, 1])
    if metadata.exif:
        yield b"eXIf", metadata.exif
    if metadata.xmp:
        yield b"iTXt", _XMP + bytes(4) + metadata.xmp
    if metadata.dpi:
        yield b"pHYs", struct.pack(">IIB", *metadata.per_metre, 1)
    elif metadata.pixel_shape:
        yield b"pHYs", struct.pack(">IIB", *metadata.density, 0)
    if page.nodata is not None and not page.alpha:
        yield b"tRNS", int(page.nodata).to_bytes(2) * page.channels
    yield from metadata.native.get("png", ())
