"""Enhancing the luma plane of decoded frames."""

import re
from typing import Any

import numpy as np
from av.video.frame import VideoFrame
from av.video.reformatter import ColorRange, Colorspace

from ..._enhancer import VideoEnhancer
from ..errors import UnsuitableError
from ..samples import Pixels

# Formats whose first plane holds nothing but luma, in the low bits of little-endian samples.
_PLANAR = re.compile(r"(yuv[aj]?4\d\dp|gray)((9|10|12|14|16)le)?")
_PER_PIXEL = ("mask", "importance")


class LumaEnhancer:
    """A VideoEnhancer that takes the frames' range, depth and rotation from the first of them."""

    def __init__(self, method: str, options: dict[str, Any]) -> None:
        for name in ("out_dtype", "bits"):
            if options.get(name) is not None:
                option = name.replace("_", "-")
                raise UnsuitableError(f"--{option} is not for video, which keeps its own depth")
        self._method, self._options = method, options
        # Reports bad options before anything is opened.
        self._enhancer = VideoEnhancer(method, **options)
        self._kind: str | None = None

    def __call__(self, frame: VideoFrame) -> VideoFrame:
        frame = _planar(frame)
        kind = f"{frame.width} x {frame.height} {frame.format.name}"
        if self._kind is None:
            self._kind = kind
            self._enhancer = VideoEnhancer(self._method, **_options_for(frame, self._options))
        elif kind != self._kind:
            raise UnsuitableError(f"its frames change from {self._kind} to {kind}")
        # The decoder predicts later frames from this one.
        frame.make_writable()
        luma = _luma(frame)
        luma[...] = self._enhancer(luma)
        return frame


def _bits(frame: VideoFrame) -> int:
    return frame.format.components[0].bits


def _planar(frame: VideoFrame) -> VideoFrame:
    """The frame as it is, or converted to planes of luma and chroma."""
    old = frame.format
    if _PLANAR.fullmatch(old.name):
        return frame
    depth = "" if _bits(frame) <= 8 else "10le" if _bits(frame) <= 10 else "16le"
    alpha = "a" if any(component.is_alpha for component in old.components) else ""
    if old.is_rgb or old.has_palette:
        return frame.reformat(
            format=f"yuv{alpha}444p{depth}",
            dst_colorspace=Colorspace.ITU709,
            dst_color_range=ColorRange.MPEG,
        )
    sampling = "444" if old.chroma_width(2) == 2 else "422" if old.chroma_height(2) == 2 else "420"
    return frame.reformat(format=f"yuv{alpha}{sampling}p{depth}")


def _luma(frame: VideoFrame) -> Pixels:
    dtype = np.dtype("u1" if _bits(frame) <= 8 else "<u2")
    plane: Any = frame.planes[0]
    shape, strides = (frame.height, frame.width), (plane.line_size, dtype.itemsize)
    return np.ndarray(shape, dtype, plane, strides=strides)


def _black_and_white(frame: VideoFrame) -> tuple[int, int]:
    full_by_default = frame.format.name.startswith(("yuvj", "gray"))
    tagged = frame.color_range
    if tagged == ColorRange.JPEG or (full_by_default and tagged != ColorRange.MPEG):
        return 0, 2 ** _bits(frame) - 1
    return 16 << (_bits(frame) - 8), 235 << (_bits(frame) - 8)


def _options_for(frame: VideoFrame, given: dict[str, Any]) -> dict[str, Any]:
    black_and_white = _black_and_white(frame)
    options = {"in_range": black_and_white, "out_range": black_and_white}
    options |= {name: value for name, value in given.items() if value is not None or name == "grid"}
    if not 0 <= options["out_range"][0] < options["out_range"][1] < 2 ** _bits(frame):
        raise UnsuitableError(f"--out-range must fit the video's {_bits(frame)} bits")
    return _as_stored(options, frame)


def _as_stored(options: dict[str, Any], frame: VideoFrame) -> dict[str, Any]:
    """Places are given as a player shows them, which may be turned."""
    turns = round(frame.rotation / 90)
    stored = dict(options)
    if turns % 2 and isinstance(options.get("grid"), list | tuple):
        stored["grid"] = options["grid"][::-1]
    for name in _PER_PIXEL:
        if isinstance(options.get(name), np.ndarray):
            stored[name] = np.ascontiguousarray(np.rot90(options[name], -turns))
    reference = options.get("reference")
    if isinstance(reference, np.ndarray) and reference.dtype.kind == "u":
        # A picture's black and white are its type's, and become the video's.
        stored["reference"] = reference / np.iinfo(reference.dtype).max
    return stored
