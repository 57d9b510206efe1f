"""PBM, PGM and PPM: a text header and a bare array, which NumPy reads at any maxval."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..document import Document, Page
from ..errors import DamagedError
from ..limit import PixelLimit
from ..samples import Pixels, full_range, grey_as_rgb
from ..writing.draft import Draft

_COMMENT = rb"#[^\r\n]*+"
_NUMBER = rb"(?:\s|" + _COMMENT + rb")++(\d++)"
_END = rb"(?:" + _COMMENT + rb")?\s"
_BITMAP_HEADER = re.compile(rb"\s*P([14])" + _NUMBER * 2 + _END)
_HEADER = re.compile(rb"\s*P([2356])" + _NUMBER * 3 + _END)


def read(path: Path, limit: PixelLimit) -> Document:
    data = path.read_bytes()
    pages, position = [], 0
    while header := _HEADER.match(data, position) or _BITMAP_HEADER.match(data, position):
        page, position = _read_page(data, header, limit)
        pages.append(page)
    if not pages or data[position:].lstrip().startswith(b"P"):
        raise DamagedError("the header is damaged or truncated")
    return Document(pages)


def _read_page(data: bytes, header: re.Match[bytes], limit: PixelLimit) -> tuple[Page, int]:
    kind, width, height, maxval = [*map(int, header.groups()), 1][:4]
    channels = 3 if kind in (3, 6) else 1
    limit.claim(width * height)
    if not 0 < maxval < 65536:
        raise DamagedError(f"its maxval is {maxval}, outside 1 to 65535")
    dtype = np.dtype(np.uint8 if maxval < 256 else np.uint16)
    count = height * ((width + 7) // 8 if kind == 4 else width * channels)
    if kind <= 3:
        samples, end = _plain_samples(data[header.end() :], kind), len(data)
    else:
        end = header.end() + count * dtype.itemsize
        if end > len(data):
            raise DamagedError("it is truncated")
        samples = np.frombuffer(data, dtype.newbyteorder(">"), count, header.end())
    if samples.size != count:
        raise DamagedError(f"it has {samples.size} samples instead of {count}")
    if kind == 4:
        samples = np.unpackbits(samples.reshape(height, -1), axis=1, count=width)
    if samples.min() < 0 or samples.max() > maxval:
        raise DamagedError(f"it has samples outside 0 to {maxval}, its maxval")
    pixels = samples.astype(dtype).reshape(height, width, channels)
    if kind in (1, 4):
        return Page.of((1 - pixels) * 255), end
    return Page.of(pixels).with_white(maxval), end


def _plain_samples(text: bytes, kind: int) -> Pixels:
    words = re.sub(_COMMENT, b"", text).split()
    if kind == 1:  # Bits need no space between them.
        return np.frombuffer(b"".join(words), np.uint8) - ord("0")
    return np.fromiter(map(int, words), np.int64)


def write(pages: Sequence[Page], draft: Draft) -> None:
    with draft.open("wb") as file:
        for page in pages:
            pixels = grey_as_rgb(page.pixels) if draft.suffix.lower() == ".ppm" else page.pixels
            maxval = page.white if page.states_white else full_range(pixels.dtype)[1]
            height, width = pixels.shape[:2]
            file.write(b"P%d\n%d %d\n%d\n" % (5 if pixels.ndim == 2 else 6, width, height, maxval))
            file.write(np.ascontiguousarray(pixels, ">u2" if maxval > 255 else "u1").data)
