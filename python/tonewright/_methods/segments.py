"""Fixed curves made of straight segments and jumps."""

from __future__ import annotations

from functools import partial

from numpy.typing import ArrayLike

from .._plan.method import declare


@partial(declare, needs_depth=False)
def threshold(level: float) -> None:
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


@partial(declare, needs_depth=False)
def piecewise(points: ArrayLike) -> None:
    """Draw straight lines from black, through the points given, to white.

    Parameters
    ----------
    points
        Pairs (input, output), both in the image's units; on the command line,
        70:20,180:240. Two with the same input make a jump. A point at an end of
        the range replaces that end.

    Examples
    --------
    Spread the tones from 70 to 180 over nearly the whole range:

    >>> image = np.array([[35, 70, 125, 180]], np.uint8)
    >>> tw.piecewise(image, [(70, 20), (180, 240)])
    array([[ 10,  20, 130, 240]], dtype=uint8)
    """


@partial(declare, needs_depth=False)
def slice_levels(low: float, high: float, keep: bool, highlight: float | None) -> None:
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


@declare
def black_white_stretch(
    black: float | None, white: float | None, black_slope: float, white_slope: float
) -> None:
    """Deepen shadows, brighten highlights, and stretch what lies between.

    Parameters
    ----------
    black, white
        Tones up to `black` are the shadows, and those from `white` up the
        highlights. By default each is a tenth of the range.
    black_slope, white_slope
        The contrast that is left to the shadows and the highlights.

    References
    ----------
    T. Arici, S. Dikbas and Y. Altunbasak, "A Histogram Modification Framework
    and Its Application for Image Contrast Enhancement", equation 2.

    Examples
    --------
    >>> image = np.array([[20, 40, 215, 235]], np.uint8)
    >>> tw.black_white_stretch(image, black=40, white=215)
    array([[ 10,  20, 235, 245]], dtype=uint8)
    """
