"""VideoEnhancer."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ..._core import AUTO
from ..._plan.arguments import Arguments
from ..._plan.arrays import as_array
from ..._plan.method import METHODS
from ..._plan.types import Array, pixel_type
from .. import migrations
from ..custom import as_method

if TYPE_CHECKING:
    from .stream import Stream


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

    def __init__(self, method: str | Callable[..., Any] = "auto", **options: Any) -> None:
        chosen = as_method(method)
        if chosen.is_spatial:
            raise ValueError(
                f"{chosen.name} depends on where pixels are, so it has no curve to smooth over "
                "time; for video, choose a method that takes grid"
            )
        if options.get("window") is not None:
            raise ValueError("the curves of a window cannot be smoothed over time; use grid")
        self._method = chosen.name if METHODS.get(chosen.name) is chosen else method
        self._arguments = Arguments(chosen.lacking(("window", "batch_axis")), options)
        self._arguments.check()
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
            from .stream import Stream

            stream = Stream(self._arguments, array.shape, dtype)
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

    def __getstate__(self) -> dict[str, Any]:
        # Plain values, so that a pickle outlives changes to the private classes.
        own = "_method", "_arguments", "_stream"
        return {
            "method": self._method,
            "options": {k: v for k, v in self._arguments.given.items() if v is not AUTO},
            "stream": self._stream and self._stream.state(),
            "attributes": {k: v for k, v in vars(self).items() if k not in own},
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        from .stream import Stream

        state = migrations.enhancer_state(state) if "_request" in state else state
        VideoEnhancer.__init__(self, state["method"], **state["options"])
        self._stream = state["stream"] and Stream.of_state(self._arguments, state["stream"])
        vars(self).update(state["attributes"])


migrations.install(VideoEnhancer)


def _unlike(what: str, first: object, given: object) -> str:
    return (
        f"frame must have the {what} of the first frame, {first}, not {given}; "
        "call reset() to begin another video"
    )
