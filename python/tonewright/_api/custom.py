"""The caller's own function from a Histogram to a Curve, as a method."""

import weakref
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

import numpy as np

from .. import _core, _methods  # noqa: F401 (it declares the methods)
from .._plan.method import Method, Params, find_method
from .._plan.types import Floats
from .curve import AnyCurve, Curve
from .histogram import Histogram


def as_method(given: str | Callable[..., Any]) -> Method:
    if isinstance(given, str):
        return find_method(given)
    if isinstance(given, AnyCurve):
        raise TypeError("method must be a name or a function, not a curve; call curve(image)")
    if not callable(given):
        raise TypeError(
            f"method must be a name, or a function from a Histogram to a Curve, not {given!r}"
        )
    if getattr(given, "__module__", None) == "tonewright" and hasattr(given, "__name__"):
        return find_method(given.__name__)
    return Method("a custom method", design=_CustomDesign(given))


def as_given(method: Method) -> str | Callable[..., Any]:
    """What `as_method` makes this method of."""
    return method.design.function if isinstance(method.design, _CustomDesign) else method.name


class _CustomDesign:
    def __init__(self, function: Callable[[Histogram], Any]) -> None:
        self.function = function

    def __call__(
        self, settings: _core.Settings, params: Params, passed: Collection[str]
    ) -> _core.Settings:
        # The collector cannot see into the library, so the function's owner could never be freed.
        weak: Any = weakref.proxy(self)
        return settings.with_builder(partial(_CustomDesign._values, weak), [])

    def _values(self, histogram: _core.Histogram, output: _core.Output) -> Floats:
        """The curve's levels are laid over the histogram's, and its out_range over the output's."""
        levels, counts = histogram.levels, histogram.counts
        values = np.empty(counts.shape)
        for tile in np.ndindex(histogram.grid):
            curve = self.function(Histogram._of(_core.Histogram(levels, counts[tile])))
            if isinstance(curve, np.ndarray | list):
                curve = Curve(curve)
            if not isinstance(curve, Curve):
                raise TypeError(f"method must return a Curve, not {type(curve).__name__}")
            heights, (low, high) = curve.values, curve.out_range
            if (low, high) != output.range:
                heights = output.low + (heights - low) * (output.span / (high - low))
            values[tile] = np.interp(levels.fractions, curve._curve.levels.fractions, heights)
        return values.clip(output.low, output.high)
