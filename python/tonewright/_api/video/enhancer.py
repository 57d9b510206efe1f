"""VideoEnhancer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from ..._interop import av_frames
from ..._plan.arrays import Planes, array_or_frame, as_frame
from ..._plan.types import pixel_type
from ..curve import AnyCurve, curves_of
from . import migrations
from .stream import Setup, Stream, restored_setup, restored_stream


class VideoEnhancer:
    """Enhance the frames of a video without flicker.

    Call it on each frame, in order. The curves follow the picture gradually,
    but answer a change of exposure at once. The first frame, and the first
    after a scene cut, are enhanced as `enhance` would. Use one enhancer for
    each stream, from one thread at a time.

    Parameters
    ----------
    method
        As for `enhance`, but not `photo`, `document` or `joint_octm`, which
        have no curves to smooth. Or a fitted curve. `hillock` has none either,
        but starts each frame from the last.
    settle
        The number of frames over which the curves follow a change. With 1,
        every frame gets its own.
    follow_fades
        Whether a picture that fades is left to fade. False makes up for it, as
        for a specimen that bleaches.
    **options
        The method's parameters, and the shared options except `window` and
        `batch_axis`.

    Examples
    --------
    When a pixel changes in the second frame, the others move by one level. On
    its own, that frame's 10 would jump to 191:

    >>> video = tw.VideoEnhancer("equalize")
    >>> video(np.array([[10, 10, 11, 12]], np.uint8))
    array([[128, 128, 191, 255]], dtype=uint8)
    >>> video(np.array([[10, 10, 11, 10]], np.uint8))
    array([[129, 129, 192, 129]], dtype=uint8)
    """

    __module__ = "tonewright"
    _restored_setup = staticmethod(restored_setup)
    _restored_stream = staticmethod(restored_stream)

    def __init__(
        self,
        method: str | Callable[..., Any] = "auto",
        *,
        settle: float = 8,
        follow_fades: bool = True,
        **options: Any,
    ) -> None:
        # The pickles of earlier releases set these two by name.
        self._request = Setup(method, {**options, "settle": settle, "follow_fades": follow_fades})
        self._stream: Stream | None = None

    def __call__(self, frame: Any, *, out: Any = None, mask: Any = None) -> Any:
        """Enhance the next frame.

        Parameters
        ----------
        frame
            An array, the planes of a YUV frame, or a PyAV frame. It must have
            the shape and type of the first.
        out
            Where to write the result, which may be the frame itself.
        mask
            A region of interest for this frame.

        Returns
        -------
        array, tuple of planes or PyAV frame
            The enhanced frame: `out`, or else of the same kind as `frame`.
        """
        if type(frame) is np.ndarray:
            return self._enhance(frame, out, mask, {})
        given = self._request.arguments.given
        if not av_frames.is_av_frame(frame):
            pixels = array_or_frame(frame, given.get("pixel_format"), "frame")
            return self._enhance(pixels, out, mask, {})
        own, result = av_frames.options_for(frame, given), av_frames.result_for(frame, out)
        pixels = as_frame(av_frames.pixels_of(frame))
        self._enhance(pixels, av_frames.pixels_of(result), mask, own)
        return result

    def _enhance(self, frame: Any, out: Any, mask: Any, own: dict[str, Any]) -> Any:
        stream = self._stream
        if stream is None:
            dtype = pixel_type(frame.dtype, "frame")
            is_told = "out_dtype" in self._request.arguments.given or not isinstance(
                out, np.ndarray
            )
            out_dtype = None if is_told else pixel_type(out.dtype, "out")
            if "pixel_format" not in own:
                self._request.arguments.warn_if_narrow(frame)
            stream = Stream(
                self._request, frame.shape, dtype, type(frame) is Planes, own, out_dtype
            )
        elif frame.shape != stream.shape:
            raise ValueError(_unlike("shape", stream.shape, frame.shape))
        elif frame.dtype != stream.dtype and pixel_type(frame.dtype, "frame") != stream.dtype:
            raise TypeError(_unlike("type", stream.dtype, pixel_type(frame.dtype, "frame")))
        elif own != stream.own:
            raise ValueError(_unlike("format and tags", stream.own, own))
        result = stream.enhance(frame, out, mask)
        self._stream = stream
        return result

    @property
    def curve(self) -> AnyCurve | None:
        """The curve that the last frame got, or None if it got none."""
        curves = self._stream and self._stream.engine.curves()
        return curves_of(curves) if curves else None

    def reset(self) -> None:
        """Forget all frames so far. The next one may have any shape and type."""
        self._stream = None


migrations.install(VideoEnhancer)


def _unlike(what: str, first: object, given: object) -> str:
    return (
        f"frame must have the {what} of the first frame, {first}, not {given}; "
        "call reset() to begin another video"
    )


def enhanced_in_place(method: Any, frames: Iterable[Any], /, **options: Any) -> Iterator[Any]:
    video = VideoEnhancer(method, **options)
    return (video(frame, out=frame) for frame in frames)
