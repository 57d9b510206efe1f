"""Showing a frame's luma in false colour."""

import numpy as np
from av.video.frame import VideoFrame
from av.video.reformatter import ColorRange, Colorspace, Interpolation

from ..._interop.av_frames import pixels_of
from ..._plan.types import Array
from .frames import bits, chroma_samples, converted, is_full_range

_BT709 = 1  # As a matrix, primaries and a transfer function.


def in_false_color(frame: VideoFrame, colors: Array) -> VideoFrame:
    """For a planar frame, which is written over, so that it keeps its timing and orientation."""
    planes, depth = pixels_of(frame), bits(frame.format)
    black, white = (
        (0, 2**depth - 1) if is_full_range(frame) else (16 << depth - 8, 235 << depth - 8)
    )
    levels = np.interp(np.arange(2**depth), (black, white), (0, 255)).round().astype(int)
    rgb = colors[levels].take(planes[0] if type(planes) is tuple else planes, axis=0, mode="clip")
    if not any(chroma_samples(frame.format)):
        # Most players take only the first, and H.264 only at even sizes.
        frame = converted(frame, "yuv444p" if frame.width % 2 or frame.height % 2 else "yuv420p")
    name = frame.format.name
    video_range = ColorRange.JPEG if name.startswith("yuvj") else ColorRange.MPEG
    shown = VideoFrame.from_ndarray(rgb, "rgb24").reformat(
        format=name,
        dst_colorspace=Colorspace.ITU709,
        dst_color_range=video_range,
        interpolation=Interpolation.BICUBIC
        | Interpolation.ACCURATE_RND
        | Interpolation.FULL_CHR_H_INP,
    )
    for target, plane in zip(pixels_of(frame), pixels_of(shown), strict=True):
        target[...] = plane
    frame.colorspace = frame.color_primaries = frame.color_trc = _BT709
    frame.color_range = video_range
    return frame
