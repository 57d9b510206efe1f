"""Radiance's RGBE pictures, read only."""

import re
from pathlib import Path

import imagecodecs

from ..document import Document, Page
from ..errors import DamagedError, UnsuitableError
from ..limit import PixelLimit

_SIZE = re.compile(rb"([-+])([XY]) +(\d+) +([-+])[XY] +(\d+) *\n")


def read(path: Path, limit: PixelLimit) -> Document:
    header, _, rest = path.read_bytes().partition(b"\n\n")
    if not (size := _SIZE.match(rest)):
        raise DamagedError("its header gives no size")
    if b"FORMAT=32-bit_rle_xyze" in header:
        raise UnsuitableError("Radiance is supported in RGB, not XYZ")
    first_sign, first_axis, lines, second_sign, length = size.groups()
    limit.claim(int(lines) * int(length), 3)
    # The decoder knows only the usual header, and rows that run from the top left.
    usual = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y %b +X %b\n" % (lines, length)
    pixels = imagecodecs.rgbe_decode(usual + rest[size.end() :])
    down, across = first_sign, second_sign
    if first_axis == b"X":
        pixels, down, across = pixels.swapaxes(0, 1), across, down
    return Document([Page.of(pixels[:: 1 if down == b"-" else -1, :: 1 if across == b"+" else -1])])
