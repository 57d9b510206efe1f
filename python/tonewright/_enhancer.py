"""VideoEnhancer."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ._custom import as_method
from ._model.types import Array, pixel_type
from ._pixels.image import as_array
from ._scopes.job import parse_request

if TYPE_CHECKING:
    from ._video.stream import Stream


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

    def __init__(self, method: str | Callable[..., Any] = "auto", **options: Any) -> None:
        chosen = as_method(method)
        if chosen.basis == "spatial":
            raise ValueError(
                f"{chosen.name} depends on where pixels are, so it has no curve to smooth over "
                "time; for video, choose a method that takes grid"
            )
        if options.get("window") is not None:
            raise ValueError("the curves of a window cannot be smoothed over time; use grid")
        self._request = parse_request(chosen, options, ("window", "batch_axis"))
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
            from ._video.stream import Stream

            stream = Stream(self._request.job(array.shape, dtype))
        elif array.shape != stream.job.layout.shape:
            raise ValueError(_unlike("shape", stream.job.layout.shape, array.shape))
        elif dtype != stream.job.dtype:
            raise TypeError(_unlike("type", stream.job.dtype, dtype))
        result = stream.enhance(array)
        self._stream = stream
        return result

    def reset(self) -> None:
        """Forget all frames so far. The next one may have any shape and type."""
        self._stream = None


def _unlike(what: str, first: object, given: object) -> str:
    return (
        f"frame must have the {what} of the first frame, {first}, not {given}; "
        "call reset() to begin another video"
    )
