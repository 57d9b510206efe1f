"""One video, frame by frame."""

from typing import Any

from ..._core import Curve
from ..._plan.arguments import Arguments
from ..._plan.arrays import masked_like
from ..._plan.pixels import Pixels
from ..._plan.types import Array, DType, Shape
from ..states import curve_from, curve_state
from .curves import followed
from .scenes import Scene


class Stream:
    """Frames of one shape and type. A frame that is refused leaves it as it was."""

    def __init__(self, arguments: Arguments, shape: Shape, dtype: DType) -> None:
        self._arguments = arguments
        self.plan = arguments.plan(shape, dtype)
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

    def state(self) -> dict[str, Any]:
        return {
            "shape": self.plan.shape,
            "dtype": self.plan.dtype,
            "scene": self._scene.state(),
            "curves": [*map(curve_state, self._curves)],
        }

    @classmethod
    def of_state(cls, arguments: Arguments, state: dict[str, Any]) -> "Stream":
        stream = cls(arguments, state["shape"], state["dtype"])
        stream._scene = Scene.of_state(state["scene"])
        stream._curves = [*map(curve_from, state["curves"])]
        return stream
