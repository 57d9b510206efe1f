"""The linear stretch between percentiles."""

from typing import Annotated, Any

import numpy as np

from .._model.checks import Interval, Number
from .._model.distribution import Distribution
from .._model.types import Floats, Output, Range
from .registry import method


@method("rank")
def stretch(
    tones: Distribution,
    output: Output,
    percentiles: Annotated[Range, Interval(0, 100)] = (1.0, 99.0),
    max_slope: Annotated[float | None, Number(1, infinite=True)] = None,
) -> Floats:
    """Stretch linearly, so that two percentiles become black and white.

    Parameters
    ----------
    percentiles
        The tones to become black and white. If they are the same tone, the darkest and the
        brightest are taken instead.
    max_slope
        A cap on the gain. A capped line turns about the tone that the full one leaves in place.

    Examples
    --------
    >>> tw.stretch(np.array([[100, 110, 150]], np.uint8), (0, 100))
    array([[  0,  51, 255]], dtype=uint8)
    """
    positions, levels = tones.levels.positions, tones.levels
    black, white, darkest, brightest = (
        positions[tones.level_at(percent / 100)] for percent in (*percentiles, 0, 100)
    )
    fallbacks: list[tuple[Any, Any]] = [(darkest, brightest), (levels.low, levels.high)]
    for low, high in fallbacks:
        apart = black < white
        black, white = np.where(apart, black, low), np.where(apart, white, high)
    width = white - black
    if max_slope is not None:
        widened = np.maximum(width, levels.span / max_slope)
        room = np.maximum(levels.span - width, np.finfo(float).tiny)
        black, width = black - (black - levels.low) * ((widened - width) / room), widened
    stretched: Floats = output.low + (positions - black).clip(0, width) * output.span / width
    return np.minimum(stretched, output.high)
