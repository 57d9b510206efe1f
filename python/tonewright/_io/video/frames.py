"""How a frame's samples are laid out, and what they mean."""

import re
import struct

from av.video.format import VideoFormat
from av.video.frame import VideoFrame
from av.video.reformatter import ColorRange, Colorspace, Interpolation

# Formats whose first plane holds nothing but luma, in the low bits of little-endian samples.
_PLANAR = re.compile(r"(yuv[aj]?4\d\dp|gray)((9|10|12|14|16)le)?")
UPRIGHT = (1 << 16, 0, 0, 0, 1 << 16, 0, 0, 0, 1 << 30)
UNSPECIFIED = 2  # As a matrix, primaries or a transfer function.
_RGB_MATRIX = 0


def bits(layout: VideoFormat) -> int:
    return layout.components[0].bits


def has_alpha(layout: VideoFormat) -> bool:
    return any(component.is_alpha for component in layout.components)


def is_planar(layout: VideoFormat) -> bool:
    return _PLANAR.fullmatch(layout.name) is not None


def is_rgb(layout: VideoFormat | None) -> bool:
    return layout is not None and (layout.is_rgb or layout.has_palette)


def rgb_like(layout: VideoFormat) -> str:
    """The RGB layout of FFV1 that has the depth and alpha of this planar one."""
    if bits(layout) <= 8:
        return "bgra" if has_alpha(layout) else "bgr0"
    return f"gbr{'a' * has_alpha(layout)}p{bits(layout)}le"


def chroma_samples(layout: VideoFormat) -> tuple[int, int]:
    """How many there are across and down four pixels."""
    if layout.name.startswith("gray"):
        return 0, 0
    return layout.chroma_width(4), layout.chroma_height(4)


def is_full_range(frame: VideoFrame) -> bool:
    if frame.color_range == ColorRange.UNSPECIFIED:
        return frame.format.name.startswith(("yuvj", "gray"))
    return frame.color_range == ColorRange.JPEG


def display_matrix(frame: VideoFrame) -> tuple[int, ...]:
    matrix = frame.side_data.get("DISPLAYMATRIX")
    return UPRIGHT if matrix is None else struct.unpack("9i", bytes(matrix))


def planar(frame: VideoFrame) -> VideoFrame:
    """The frame as it is, or converted to planes of luma and chroma."""
    old = frame.format
    depth = "" if bits(old) <= 8 else "10le" if bits(old) <= 10 else "16le"
    alpha = "a" if has_alpha(old) else ""
    if is_rgb(old):
        return frame.reformat(
            format=f"yuv{alpha}444p{depth}",
            dst_colorspace=Colorspace.ITU709,
            dst_color_range=ColorRange.MPEG,
        )
    if frame.colorspace == _RGB_MATRIX:
        frame.colorspace = UNSPECIFIED  # PNG's decoder says so even of grey.
    if is_planar(old):
        return frame
    sampling = "444" if old.chroma_width(2) == 2 else "422" if old.chroma_height(2) == 2 else "420"
    return frame.reformat(format=f"yuv{alpha}{sampling}p{depth}")


def converted(frame: VideoFrame, layout: str) -> VideoFrame:
    """A planar frame in RGB, or in another planar layout with the same range."""
    if frame.format.name == layout:
        return frame
    if VideoFormat(layout).is_rgb:
        exactly = Interpolation.ACCURATE_RND | Interpolation.FULL_CHR_H_INT | Interpolation.BICUBIC
        return frame.reformat(format=layout, dst_color_range=ColorRange.JPEG, interpolation=exactly)
    tag = ColorRange.JPEG if is_full_range(frame) else ColorRange.MPEG
    # The scaler takes grey for full range whatever its tag, and would squeeze it again.
    levels = tag if any(chroma_samples(frame.format)) else ColorRange.JPEG
    result = frame.reformat(
        format=layout,
        src_color_range=levels,
        dst_color_range=levels,
        interpolation=Interpolation.BICUBIC | Interpolation.ACCURATE_RND,
    )
    result.color_range = tag
    return result
