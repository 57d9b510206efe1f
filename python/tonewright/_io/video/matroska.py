"""Adding to a finished Matroska file what PyAV cannot tell its muxer: pixel shape and HDR10.

The file is full of offsets, so nothing in it may move. Instead the track is written with a
padded title, and its entry is then rewritten at the same length. The elements are those of
RFC 9559.
"""

import struct
import zlib
from fractions import Fraction
from io import BytesIO
from typing import BinaryIO

from av.video.frame import VideoFrame

from .ebml import SEGMENT, Elements, join, packed_number, packed_size, split, walk
from .hdr import CHROMATICITY_STEPS, LUMINANCE_STEPS, MasteringDisplay, light_level

_TRACKS, _TRACK, _NAME, _VIDEO = 0x1654AE6B, 0xAE, 0x536E, 0xE0
_CHECKSUM, _VOID = 0xBF, 0xEC
_PIXEL_WIDTH, _PIXEL_HEIGHT = 0xB0, 0xBA
_DISPLAY_WIDTH, _DISPLAY_HEIGHT, _DISPLAY_UNIT, _AS_A_RATIO = 0x54B0, 0x54BA, 0x54B2, 3
_COLOR, _MAX_LIGHT, _MAX_MEAN_LIGHT, _MASTERING, _RED_X = 0x55B0, 0x55BC, 0x55BD, 0x55D0, 0x55D1
_PADDING = " " * 512


class TrackDetails:
    """What is to be added to the entry of a video track. False if there is nothing."""

    def __init__(self, pixel_shape: Fraction, frame: VideoFrame | None) -> None:
        self._pixel_shape = pixel_shape or Fraction(1)
        self._color = [] if frame is None else _hdr10(frame)

    def __bool__(self) -> bool:
        return self._pixel_shape != 1 or bool(self._color)

    @staticmethod
    def make_room(tags: dict[str, str]) -> None:
        name = next((name for name in tags if name.lower() == "title"), "title")
        tags[name] = tags.get(name, "") + _PADDING

    def add_to(self, entry: bytes) -> bytes:
        elements = []
        for kind, body in split(entry):
            if kind == _NAME:
                body = body.removesuffix(_PADDING.encode())
            elif kind == _VIDEO:
                body = self._described(dict(split(body)))
            if body or kind != _NAME:
                elements.append((kind, body))
        spare = len(entry) - len(join(elements))
        # A size may take more bytes than it needs, which lets a void be of any length.
        return join(elements) + bytes([_VOID]) + packed_size(spare - 9, 8) + bytes(spare - 9)

    def _described(self, video: dict[int, bytes]) -> bytes:
        if self._pixel_shape != 1:
            width, height = (int.from_bytes(video[each]) for each in (_PIXEL_WIDTH, _PIXEL_HEIGHT))
            shown = width * self._pixel_shape
            # WebM allows only pixels as the unit, so they are used wherever they are exact.
            unit = 0 if shown.denominator == 1 else _AS_A_RATIO
            video[_DISPLAY_UNIT] = bytes([unit])
            video[_DISPLAY_WIDTH] = packed_number(shown.numerator)
            video[_DISPLAY_HEIGHT] = packed_number(height * shown.denominator)
        if self._color:
            color = dict(split(video.get(_COLOR, b"")) + self._color)
            video[_COLOR] = join(list(color.items()))
        return join(list(video.items()))


def add_details(file: BinaryIO, details: dict[int, TrackDetails]) -> None:
    """The keys count the tracks from zero."""
    file.seek(0)
    for parent in (SEGMENT, _TRACKS):
        size = next(size for kind, size in walk(file) if kind == parent)
    start, tracks = file.tell(), BytesIO(file.read(size))
    checksum, number = None, 0
    for kind, size in walk(tracks):
        place = tracks.tell()
        if kind == _CHECKSUM:
            checksum = place
        elif kind == _TRACK:
            if number in details:
                entry = details[number].add_to(tracks.read(size))
                tracks.seek(place)
                tracks.write(entry)
            number += 1
    if checksum is not None:
        tracks.seek(checksum)
        tracks.write(zlib.crc32(tracks.getvalue()[checksum + 4 :]).to_bytes(4, "little"))
    file.seek(start)
    file.write(tracks.getvalue())


def _hdr10(frame: VideoFrame) -> Elements:
    elements = []
    if light := light_level(frame):
        elements += [
            (_MAX_LIGHT, packed_number(light[0])),
            (_MAX_MEAN_LIGHT, packed_number(light[1])),
        ]
    if display := MasteringDisplay.of(frame):
        colors = (*display.red, *display.green, *display.blue, *display.white)
        values = [each / CHROMATICITY_STEPS for each in colors]
        values += [display.brightest / LUMINANCE_STEPS, display.darkest / LUMINANCE_STEPS]
        fields = [(kind, struct.pack(">d", each)) for kind, each in enumerate(values, _RED_X)]
        elements.append((_MASTERING, join(fields)))
    return elements
