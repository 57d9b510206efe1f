"""The caller's own function from a Histogram to a Curve, as a method."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ._curve import AnyCurve, Curve
from ._histogram import Histogram
from ._methods.registry import Method, find_method
from ._model import histogram as model
from ._model.types import Floats, Output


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
    return Method("a custom method", partial(_design, given), "density", {})


def _design(function: Callable[[Histogram], Any], tones: model.Histogram, output: Output) -> Floats:
    """The curve's levels are laid over the histogram's, and its out_range over the output's."""
    values = np.empty(tones.counts.shape)
    for tile in np.ndindex(tones.grid):
        curve = function(Histogram._of(model.Histogram(tones.levels, tones.counts[tile])))
        if isinstance(curve, np.ndarray | list):
            curve = Curve(curve)
        if not isinstance(curve, Curve):
            raise TypeError(f"method must return a Curve, not {type(curve).__name__}")
        own, heights = curve._curve, curve.values
        if own.output[:2] != output[:2]:
            heights = output.low + (heights - own.output.low) * (output.span / own.output.span)
        values[tile] = np.interp(tones.levels.fractions, own.levels.fractions, heights)
    return values.clip(output.low, output.high)
