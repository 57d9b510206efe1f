"""The HDR10 description of a video: the display it was graded on, and its brightest light."""

import struct
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from av.video.frame import VideoFrame

# HEVC, H.264 and MP4 count chromaticities and candelas a square metre in these fractions of one.
CHROMATICITY_STEPS, LUMINANCE_STEPS = 50_000, 10_000


@dataclass(frozen=True)
class MasteringDisplay:
    """In steps. Each colour is an (x, y)."""

    red: tuple[int, ...]
    green: tuple[int, ...]
    blue: tuple[int, ...]
    white: tuple[int, ...]
    darkest: int
    brightest: int

    @classmethod
    def of(cls, frame: VideoFrame) -> Self | None:
        if (data := frame.side_data.get("MASTERING_DISPLAY_METADATA")) is None:
            return None
        # An AVMasteringDisplayMetadata: ten ratios, and whether colours and luminances are known.
        *terms, has_colors, has_luminances = struct.unpack_from("22i", bytes(data))
        if not (has_colors and has_luminances and all(terms[1::2])):
            return None
        *colors, darkest, brightest = map(Fraction, terms[::2], terms[1::2])
        steps = [round(each * CHROMATICITY_STEPS) for each in colors]
        red, green, blue, white = zip(steps[::2], steps[1::2], strict=True)
        luminances = round(darkest * LUMINANCE_STEPS), round(brightest * LUMINANCE_STEPS)
        return cls(red, green, blue, white, *luminances)

    def in_coded_order(self) -> tuple[int, ...]:
        return (*self.green, *self.blue, *self.red, *self.white, self.brightest, self.darkest)


def light_level(frame: VideoFrame) -> tuple[int, ...] | None:
    """That of the brightest pixel, and the mean of the brightest frame."""
    data = frame.side_data.get("CONTENT_LIGHT_LEVEL")
    return None if data is None else struct.unpack_from("2I", bytes(data))
