"""Hillock sweeps: local contrast with a bound on every pair of neighbours."""

from typing import Annotated, Any

import numpy as np

from .. import _core
from .._methods.images import Weights
from .._methods.registry import method
from .._model.checks import Number, as_numbers
from .._model.types import Array
from .._pixels.canvas import Canvas
from .._scopes.job import Job


class NumberOrMap(Number, Weights):
    """One number, or an array of them that is not copied."""

    hint = "ArrayLike"

    def __call__(self, name: str, value: Any) -> Any:
        numbers = as_numbers(name, value, "a number or an array of numbers")
        if numbers.ndim == 0:
            return super().__call__(name, value)
        for extreme in (numbers.min(initial=0), numbers.max(initial=0)):
            super().__call__(f"each value of {name}", float(extreme))
        return numbers


@method("spatial", without=("grid",), spans_type=True)
def hillock(
    job: Job, canvas: Canvas, delta: Annotated[float | Array, NumberOrMap(at_least=0)] = 1.0
) -> None:
    """Raise local contrast without halos or clipping, within a bound.

    A plane rises through the image, and every hillock above it is stretched as
    far as its peak allows. Then the same is done to the valleys. The difference
    between any two neighbours is multiplied by between 1 and ``1 + delta``, and
    nothing leaves the range. In colour this holds for luma, and red, green and
    blue are scaled by one factor.

    For 10-bit or 12-bit data in a 16-bit type, pass `bits`. Otherwise the range
    is that of the type, and the result outgrows the data's depth.

    Parameters
    ----------
    delta
        The most by which a difference may grow, as a fraction of itself. With
        an array of one value for each pixel, a pair is bounded by the larger of
        its two, and pixels with 0 stay as they are.

    References
    ----------
    K. Subr, A. Majumder and S. Irani, "Greedy Algorithm for Local Contrast
    Enhancement of Images".

    Examples
    --------
    The hillock at 40 and the one at 220 become twice as high:

    >>> tw.hillock(np.array([[0, 40, 30, 255, 200, 220]], np.uint8))
    array([[  0,  50,  30, 255, 200, 240]], dtype=uint8)
    """
    # An array has become the image's weights.
    _core.sweep_hillocks(0 if isinstance(delta, np.ndarray) else delta, job.output, canvas)
