"""Fixed curves made of straight segments and jumps."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any

import numpy as np

from .._model.checks import Flag, Number, Numbers, Position
from .._model.levels import Levels
from .._model.transfer import Design
from .._model.types import Floats, Output
from .registry import method


def segmented(
    levels: Levels,
    output: Output,
    corners: Sequence[float] | Floats,
    fraction_at: Callable[[Floats], Floats],
) -> Design:
    """A curve that is straight but for `corners`, where it may also jump."""
    if levels.knots is not None:
        at = np.clip(corners, levels.low, levels.high)
        beside = np.nextafter(at, levels.low), np.nextafter(at, levels.high)
        levels = Levels.at([levels.low, levels.high], at, *beside)
    return Design(output.at(fraction_at(levels.positions)), levels)


class Points(Numbers):
    def __init__(self) -> None:
        super().__init__("pairs (input, output) of finite numbers, in order of input", ndim=2)

    def _accepts(self, numbers: Floats) -> bool:
        return numbers.shape[1] == 2 and bool((numbers[1:, 0] >= numbers[:-1, 0]).all())

    def parse(self, text: str) -> Any:
        return [[float(number) for number in pair.split(":")] for pair in text.split(",")]


@method("fixed")
def threshold(levels: Levels, output: Output, level: Annotated[float, Position()]) -> Design:
    """Make pixels above a level white, and the rest black.

    Parameters
    ----------
    level
        The brightest value that becomes black.

    Examples
    --------
    >>> tw.threshold(np.array([[99, 100, 101]], np.uint8), 100)
    array([[  0,   0, 255]], dtype=uint8)
    """
    return segmented(levels, output, [level], lambda tones: np.where(tones > level, 1.0, 0.0))


@method("fixed")
def piecewise(levels: Levels, output: Output, points: Annotated[Floats, Points()]) -> Design:
    """Draw straight lines from black, through the points given, to white.

    Parameters
    ----------
    points
        Pairs (input, output), both in the image's units; on the command line, 70:20,180:240. Two
        with the same input make a jump. A point at an end of the range replaces that end.

    Examples
    --------
    >>> tw.piecewise(np.array([[35, 125, 255]], np.uint8), [(70, 20), (180, 240)])
    array([[ 10, 130, 255]], dtype=uint8)
    """
    start = [[levels.low] * 2] if points[0, 0] > levels.low else np.empty((0, 2))
    end = [[levels.high] * 2] if points[-1, 0] < levels.high else np.empty((0, 2))
    inputs, outputs = np.concatenate([start, points, end]).T
    # Where a line leaves the range, saturation makes a corner of its own.
    limited = outputs.clip(levels.low, levels.high)
    crossings = [
        np.interp(
            limit, sorted(outputs[k : k + 2]), inputs[k : k + 2][np.argsort(outputs[k : k + 2])]
        )
        for k in np.flatnonzero((limited != outputs)[:-1] | (limited != outputs)[1:])
        for limit in (levels.low, levels.high)
    ]
    return segmented(
        levels,
        output,
        np.append(inputs, crossings),
        lambda tones: (np.interp(tones, inputs, outputs) - levels.low) / levels.span,
    )


@method("fixed")
def slice_levels(
    levels: Levels,
    output: Output,
    low: Annotated[float, Position()],
    high: Annotated[float, Position()],
    keep: Annotated[bool, Flag()] = True,
    highlight: Annotated[float | None, Position()] = None,
) -> Design:
    """Highlight a band of levels.

    Parameters
    ----------
    low, high
        The band, both ends included.
    keep
        Whether the other levels are kept, or become black.
    highlight
        What the band becomes, in the image's units; by default white.

    Examples
    --------
    >>> tw.slice_levels(np.array([[50, 100, 150]], np.uint8), 90, 110)
    array([[ 50, 255, 150]], dtype=uint8)
    """
    if low > high:
        raise ValueError(f"low must be at most high, not {low:g} with high={high:g}")
    lit = 1.0 if highlight is None else levels.fraction_of(highlight)

    def fraction_at(tones: Floats) -> Floats:
        others = (tones - levels.low) / levels.span * keep
        return np.where((tones >= low) & (tones <= high), lit, others)

    return segmented(levels, output, [low, high], fraction_at)


@method("fixed")
def black_white_stretch(
    levels: Levels,
    output: Output,
    black: Annotated[float | None, Position()] = None,
    white: Annotated[float | None, Position()] = None,
    black_slope: Annotated[float, Number(0, 1)] = 0.5,
    white_slope: Annotated[float, Number(0, 1)] = 0.5,
) -> Design:
    """Push dark tones toward black and bright ones toward white, and stretch what lies between.

    Parameters
    ----------
    black, white
        The inner ends of the dark and bright tones; by default a tenth of the range from its ends.
    black_slope, white_slope
        The contrast left to those tones.

    References
    ----------
    T. Arici, S. Dikbas and Y. Altunbasak, "A Histogram Modification Framework and Its Application
    for Image Contrast Enhancement", equation 2.

    Examples
    --------
    >>> tw.black_white_stretch(np.array([[20, 40, 215, 235]], np.uint8), 40, 215)
    array([[ 10,  20, 235, 245]], dtype=uint8)
    """
    dark = 0.1 if black is None else levels.fraction_of(black)
    bright = 0.9 if white is None else levels.fraction_of(white)
    if not 0 <= dark < bright <= 1:
        raise ValueError(
            f"black must be below white, and both within {levels.low:g}..{levels.high:g}"
        )
    corners = levels.low + levels.span * np.array([0, dark, bright, 1])
    heights = [0, dark * black_slope, 1 - (1 - bright) * white_slope, 1]
    return segmented(levels, output, corners, lambda tones: np.interp(tones, corners, heights))
