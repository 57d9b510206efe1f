"""PNG. imagecodecs codes the pixels, as Pillow has no 16-bit colour; chunks are copied."""

import io
import struct
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import imagecodecs
import numpy as np

from .color import page_profile
from .document import Document, Metadata, Page
from .errors import DamagedError, UnsuitableError
from .limit import PixelLimit

_HEADER_SIZE = 33  # The signature and IHDR.
_XMP = b"XML:com.adobe.xmp\0"
_COPIED = (b"tEXt", b"zTXt", b"iTXt", b"gAMA", b"cHRM", b"sRGB", b"cICP", b"pHYs", b"oFFs", b"sCAL")
_MAX_INFLATED = 2**26
_METRES_PER_INCH = 0.0254


def read(path: Path, limit: PixelLimit) -> Document:
    data = path.read_bytes()
    chunks = list(_chunks(data))
    if chunks[0][0] != b"IHDR":
        raise DamagedError("it has no header")
    width, height, depth = struct.unpack_from(">IIB", chunks[0][1])
    metadata = _metadata(chunks)
    if b"acTL" not in dict(chunks):
        limit.claim(width * height)
        return Document([Page.of(imagecodecs.png_decode(data), metadata)])
    if depth == 16:
        raise UnsuitableError("animated PNG with 16 bits a sample is not supported")
    from .pillow import open_image, read_frames

    with open_image(io.BytesIO(data), "PNG") as image:
        native = metadata.native | {"poster": image.info.get("default_image", False)}
        metadata = replace(metadata, plays=image.info.get("loop", 0), native=native)
        return Document(read_frames(image, limit, metadata))


def _chunks(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The name and content of every chunk but the pixel data."""
    position, name = 8, b""
    while name != b"IEND":
        start = position + 8
        name = data[position + 4 : start]
        position = start + int.from_bytes(data[position : position + 4]) + 4
        if position > len(data):
            raise DamagedError("it is truncated")
        if name not in (b"IDAT", b"fdAT"):
            yield name, data[start : position - 4]


def _inflate(data: bytes) -> bytes:
    stream = zlib.decompressobj()
    inflated = stream.decompress(data, _MAX_INFLATED)
    if not stream.eof:
        raise DamagedError("a metadata chunk is truncated or absurdly large")
    return inflated


def _metadata(chunks: list[tuple[bytes, bytes]]) -> Metadata:
    icc = exif = xmp = dpi = None
    copied = []
    for name, content in chunks:
        if name == b"iCCP":
            icc = _inflate(content.partition(b"\0")[2][1:])
        elif name == b"eXIf":
            exif = content.removeprefix(b"Exif\0\0")
        elif name == b"iTXt" and content.startswith(_XMP):
            text = content[len(_XMP) + 2 :].split(b"\0", 2)[2]
            xmp = _inflate(text) if content[len(_XMP)] else text
        elif name == b"pHYs" and content[8] == 1:
            x, y = struct.unpack_from(">II", content)
            dpi = (x * _METRES_PER_INCH, y * _METRES_PER_INCH) if x and y else None
        elif name in _COPIED:
            copied.append((name, content))
    return Metadata(icc=icc, exif=exif, xmp=xmp, dpi=dpi, native={"png": copied})


def write(pages: Sequence[Page], path: Path) -> None:
    if len(pages) > 1:
        encoded = memoryview(_animation(pages))
    else:
        encoded = memoryview(imagecodecs.png_encode(np.ascontiguousarray(pages[0].pixels), level=3))
    with path.open("wb") as file:
        file.write(encoded[:_HEADER_SIZE])
        for name, content in _metadata_chunks(pages[0]):
            checksum = zlib.crc32(name + content)
            file.write(len(content).to_bytes(4) + name + content + checksum.to_bytes(4))
        file.write(encoded[_HEADER_SIZE:])


def _animation(pages: Sequence[Page]) -> bytes:
    from PIL import Image

    from .pillow import animation_options

    frames = [Image.fromarray(page.pixels) for page in pages]
    options = animation_options(pages, frames)
    if pages[0].metadata.native.get("poster"):  # A first picture that is not part of the loop.
        options |= {"default_image": True, "duration": options["duration"][1:]}
    buffer = io.BytesIO()
    frames[0].save(buffer, "PNG", **options)
    return buffer.getvalue()


def _metadata_chunks(page: Page) -> Iterator[tuple[bytes, bytes]]:
    metadata = page.metadata
    if profile := page_profile(page):
        yield b"iCCP", b"ICC profile\0\0" + zlib.compress(profile)
    if metadata.exif:
        yield b"eXIf", metadata.exif
    if metadata.xmp:
        yield b"iTXt", _XMP + bytes(4) + metadata.xmp
    if metadata.dpi:
        x, y = (min(round(value / _METRES_PER_INCH), 2**31 - 1) for value in metadata.dpi)
        yield b"pHYs", struct.pack(">IIB", x, y, 1)
    if page.nodata is not None and not page.alpha:
        yield b"tRNS", int(page.nodata).to_bytes(2) * page.channels
    yield from metadata.native.get("png", ())
