"""VideoEnhancer."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from ..._plan.arrays import as_array
from ..._plan.types import Array, pixel_type
from . import migrations
from .stream import Setup, Stream, restored_setup, restored_stream


class VideoEnhancer:
    """Enhance the frames of a video without flicker.

    Call it on each frame, in order. The curves follow the picture gradually, by
    at most 1/255 of the output range a frame. The first frame, and the first
    after a scene cut, are enhanced as `enhance` would. Use one enhancer for
    each stream, from one thread at a time.

    Parameters
    ----------
    method
        As for `enhance`, but not `photo`, `document`, `hillock` or
        `joint_octm`, which have no curves to smooth.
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

    def __init__(self, method: str | Callable[..., Any] = "auto", **options: Any) -> None:
        # The pickles of earlier releases set these two by name.
        self._request = Setup(method, options)
        self._stream: Stream | None = None

    def __call__(self, frame: ArrayLike) -> Array:
        """Enhance the next frame. It must have the first's shape and type.

        Returns
        -------
        numpy.ndarray
            The enhanced frame.
        """
        array = as_array(frame, "frame")
        dtype = pixel_type(array.dtype, "frame")
        stream = self._stream
        if stream is None:
            stream = Stream(self._request, array.shape, dtype)
        elif array.shape != stream.plan.shape:
            raise ValueError(_unlike("shape", stream.plan.shape, array.shape))
        elif dtype != stream.plan.dtype:
            raise TypeError(_unlike("type", stream.plan.dtype, dtype))
        result = stream.enhance(array)
        self._stream = stream
        return result

    def reset(self) -> None:
        """Forget all frames so far. The next one may have any shape and type."""
        self._stream = None


migrations.install(VideoEnhancer)


def _unlike(what: str, first: object, given: object) -> str:
    return (
        f"frame must have the {what} of the first frame, {first}, not {given}; "
        "call reset() to begin another video"
    )
