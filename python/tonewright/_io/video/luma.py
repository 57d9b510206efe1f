"""Enhancing the luma plane of decoded frames."""

from collections.abc import Callable
from typing import Any

import numpy as np
from av.video.frame import VideoFrame

from ..errors import UnsuitableError
from ..samples import Pixels
from .frames import bits, display_matrix, is_full_range, planar

_PER_PIXEL = ("mask", "importance")


class LumaEnhancer:
    """A VideoEnhancer that takes the frames' range, depth and orientation from the first."""

    def __init__(self, new_enhancer: Callable[..., Any], options: dict[str, Any]) -> None:
        for name in ("out_dtype", "bits"):
            if options.get(name) is not None:
                option = name.replace("_", "-")
                raise UnsuitableError(f"--{option} is not for video, which keeps its own depth")
        self._new_enhancer, self._options = new_enhancer, options
        # Reports bad options before anything is opened.
        self._enhancer = new_enhancer(**options)
        self._kind: str | None = None

    def __call__(self, frame: VideoFrame) -> VideoFrame:
        frame = planar(frame)
        # The decoder predicts later frames from this one.
        frame.make_writable()
        kind = f"{frame.width} x {frame.height} {frame.format.name}"
        if self._kind is None:
            self._kind = kind
            self._enhancer = self._new_enhancer(**_options_for(frame, self._options))
        elif kind != self._kind:
            raise UnsuitableError(f"its frames change from {self._kind} to {kind}")
        luma = _luma(frame)
        luma[...] = self._enhancer(luma)
        return frame


def _luma(frame: VideoFrame) -> Pixels:
    dtype = np.dtype("u1" if bits(frame.format) <= 8 else "<u2")
    plane: Any = frame.planes[0]
    shape, strides = (frame.height, frame.width), (plane.line_size, dtype.itemsize)
    return np.ndarray(shape, dtype, plane, strides=strides)


def _black_and_white(frame: VideoFrame) -> tuple[int, int]:
    if is_full_range(frame):
        return 0, 2 ** bits(frame.format) - 1
    return 16 << (bits(frame.format) - 8), 235 << (bits(frame.format) - 8)


def _options_for(frame: VideoFrame, given: dict[str, Any]) -> dict[str, Any]:
    black_and_white = _black_and_white(frame)
    options = {"in_range": black_and_white, "out_range": black_and_white}
    options |= {name: value for name, value in given.items() if value is not None or name == "grid"}
    if not 0 <= options["out_range"][0] < options["out_range"][1] < 2 ** bits(frame.format):
        raise UnsuitableError(f"--out-range must fit the video's {bits(frame.format)} bits")
    return _as_stored(options, frame)


def _as_stored(options: dict[str, Any], frame: VideoFrame) -> dict[str, Any]:
    """Places are given as a player shows them, which may be turned or mirrored."""
    # A player puts (x, y) at (a x + c y, b x + d y).
    a, b, _, c, d, *_ = display_matrix(frame)
    on_its_side = abs(b) > abs(a)
    down, across = (c, b) if on_its_side else (d, a)
    mirrored = tuple(axis for axis, step in enumerate((down, across)) if step < 0)
    stored = dict(options)
    if on_its_side and isinstance(options.get("grid"), list | tuple):
        stored["grid"] = options["grid"][::-1]
    for name in _PER_PIXEL:
        if isinstance(options.get(name), np.ndarray):
            plane = options[name].swapaxes(0, 1) if on_its_side else options[name]
            stored[name] = np.ascontiguousarray(np.flip(plane, mirrored))
    reference = options.get("reference")
    if isinstance(reference, np.ndarray) and reference.dtype.kind == "u":
        # A picture's black and white are its type's, and become the video's.
        stored["reference"] = reference / np.iinfo(reference.dtype).max
    return stored
