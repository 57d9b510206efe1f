"""An enhancer's arguments, and the library's stream for frames of one format.

Both classes are pickled as plain values, which two members of the public VideoEnhancer take back.
So a pickle outlives changes to the private classes, and releases may only add to those values.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ... import _core
from ..._plan.arguments import Arguments
from ..._plan.arrays import inputs_of, masked_like
from ..._plan.method import Signature
from ..._plan.types import Array, DType, Shape
from ..curve import AnyCurve
from ..custom import as_given, as_method
from ..states import curve_from, curve_state

_Function = TypeVar("_Function", bound=Callable[..., Any])

_APPLYING = Signature("VideoEnhancer", without=(*_core.FITTING, "batch_axis"))
_CONTROLS = ("settle", "follow_fades")
_FADE = ("middle", "full", "least", "most", "falls", "pause", "goes_on")
# A pickle has each band's samples by block. The library has them by their place in a block.
_BLOCKS, _PLACES = 256, 16


class Setup:
    """The checked arguments of an enhancer."""

    def __init__(self, method: str | Callable[..., Any], options: dict[str, Any]) -> None:
        shared = {name: value for name, value in options.items() if name not in _CONTROLS}
        if isinstance(method, AnyCurve):
            self._method: Any = method
            arguments = Arguments(_APPLYING, shared, method._set)
        else:
            chosen = as_method(method)
            self._method = as_given(chosen)
            # The library says why these are not for video.
            _core.check_for_video(chosen.name, chosen.is_spatial, shared.get("window") is not None)
            arguments = Arguments(chosen.lacking(("window", "batch_axis")), shared)
        self.controls = _core.video_controls(options)
        self.arguments = arguments.frozen()

    def __reduce__(self) -> tuple[Any, ...]:
        return restored_setup, (self._method, self.arguments.given | self.controls)


class Stream:
    """Frames of one format. `own` are the options that PyAV frames bring along.

    `out_dtype` is the type of the first frame's `out`, if nothing else names one.
    """

    def __init__(
        self,
        setup: Setup,
        shape: Shape,
        dtype: DType,
        has_planes: bool,
        own: dict[str, Any],
        out_dtype: DType | None = None,
    ) -> None:
        self._setup, self.shape, self.has_planes, self.own = setup, shape, has_planes, own
        self._out_dtype = out_dtype
        changes = own if out_dtype is None else {**own, "out_dtype": out_dtype}
        arguments = setup.arguments.replace(**changes) if changes else setup.arguments
        self.plan = arguments.plan(shape, dtype, None, has_planes)
        self.dtype = self.plan.dtype
        self.engine = _core.Stream(self.plan, setup.controls)
        self._out, self._mask = arguments.given.get("out"), arguments.given.get("mask")
        self._weights = arguments.signature.weights and arguments.weights

    def enhance(self, frame: Array, out: Any, mask: Any) -> Array:
        inputs = inputs_of(frame, self._mask if mask is None else mask, self._weights)
        return masked_like(frame, self.engine.run(inputs, self._out if out is None else out))

    def resume(self, state: dict[str, Any]) -> None:
        scene, layers = state["scene"], np.empty(0)
        if (bands := scene["samples"]) is not None:
            mean = bands.mean(axis=0, keepdims=True)
            layers = (np.vstack([mean, bands]) if self.plan.group_count > 1 else mean).swapaxes(
                1, 2
            )
        fade = scene["fade"] and tuple(scene["fade"][name] for name in _FADE)
        curves = [*map(curve_from, state["curves"])]
        later = scene.get("flicker", (0.0, 0, False)), state.get("carried", [])
        self.engine.resume(layers, scene["motion"], scene["calm"], fade, curves, *later)

    def __reduce__(self) -> tuple[Any, ...]:
        layers, motion, calm, fade, curves, flicker, carried = self.engine.state()
        layers = layers.reshape(-1, _PLACES, _BLOCKS).swapaxes(1, 2)
        scene = {
            "samples": layers[len(layers) > 1 :] if len(layers) else None,
            "motion": motion,
            "calm": calm,
            "flicker": flicker,
            "fade": fade and dict(zip(_FADE, fade, strict=True)),
        }
        state: dict[str, Any] = {"scene": scene, "curves": [*map(curve_state, curves)]}
        state["carried"] = carried
        state |= {"has_planes": self.has_planes, "own": self.own, "out_dtype": self._out_dtype}
        return restored_stream, (self._setup, self.shape, self.dtype, state)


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
    later = state.get("has_planes", False), state.get("own", {}), state.get("out_dtype")
    stream = Stream(setup, shape, dtype, *later)
    stream.resume(state)
    return stream
