"""One video, frame by frame.

Both classes are pickled as plain values, which two members of the public VideoEnhancer take back.
So a pickle outlives changes to the private classes, and releases may only add to those values.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from ..._core import Curve
from ..._plan.arguments import Arguments
from ..._plan.arrays import masked_like
from ..._plan.pixels import Pixels
from ..._plan.types import Array, DType, Shape
from ..custom import as_given, as_method
from ..states import curve_from, curve_state
from .curves import followed
from .scenes import Scene

_Function = TypeVar("_Function", bound=Callable[..., Any])


class Setup:
    """The checked arguments of an enhancer."""

    def __init__(self, method: str | Callable[..., Any], options: dict[str, Any]) -> None:
        chosen = as_method(method)
        if chosen.is_spatial:
            raise ValueError(
                f"{chosen.name} depends on where pixels are, so it has no curve to smooth over "
                "time; for video, choose a method that takes grid"
            )
        if options.get("window") is not None:
            raise ValueError("the curves of a window cannot be smoothed over time; use grid")
        self._method = as_given(chosen)
        self.arguments = Arguments(chosen.lacking(("window", "batch_axis")), options).frozen()

    def __reduce__(self) -> tuple[Any, ...]:
        return restored_setup, (self._method, self.arguments.given)


class Stream:
    """Frames of one shape and type. A frame that is refused leaves it as it was."""

    def __init__(self, setup: Setup, shape: Shape, dtype: DType) -> None:
        self._setup, self._arguments = setup, setup.arguments
        self.plan = setup.arguments.plan(shape, dtype)
        self._scene = Scene()
        self._curves: list[Curve] = []

    def enhance(self, frame: Array) -> Array:
        plan, inputs = self.plan, self._arguments.inputs(frame)
        if frame.size > 0:
            curves, pixels = plan.curves_for(inputs), Pixels(plan, inputs)
            if steps := self._scene.see(pixels):
                curves = list(map(followed, self._curves, curves, steps, pixels.groups))
            self._curves = curves
        out = self._arguments.given.get("out")
        return masked_like(frame, plan.paint(self._curves, inputs, out, None))

    def resume(self, state: dict[str, Any]) -> None:
        self._scene = Scene.of_state(state["scene"])
        self._curves = [*map(curve_from, state["curves"])]

    def __reduce__(self) -> tuple[Any, ...]:
        state = {"scene": self._scene.state(), "curves": [*map(curve_state, self._curves)]}
        return restored_stream, (self._setup, self.plan.shape, self.plan.dtype, state)


def _pickled_as(member: str) -> Callable[[_Function], _Function]:
    def rename(function: _Function) -> _Function:
        function.__module__, function.__qualname__ = "tonewright", f"VideoEnhancer.{member}"
        return function

    return rename


@_pickled_as("_restored_setup")
def restored_setup(method: str | Callable[..., Any], options: dict[str, Any]) -> Setup:
    return Setup(method, options)


@_pickled_as("_restored_stream")
def restored_stream(setup: Setup, shape: Shape, dtype: DType, state: dict[str, Any]) -> Stream:
    stream = Stream(setup, shape, dtype)
    stream.resume(state)
    return stream
