"""Smooth fixed curves: the negative, logarithms and power laws."""

from __future__ import annotations

from .._plan.method import declare


@declare
def negative() -> None:
    """Swap black and white.

    Examples
    --------
    >>> tw.negative(np.array([[0, 100, 255]], np.uint8))
    array([[255, 155,   0]], dtype=uint8)
    """


@declare
def log(compression: float) -> None:
    """Expand the shadows and compress the highlights.

    With tones scaled to 0..1, the curve is ``log(1 + c x) / log(1 + c)``.

    Parameters
    ----------
    compression
        The c in the formula; a higher one bends the curve more. The default is
        the textbook's ``log(1 + r)`` for 8 bits, and gives the same picture at
        any depth. For ``log(1 + r)`` of other data, pass the width of its
        range.

    Examples
    --------
    >>> tw.log(np.array([[0, 3, 63, 255]], np.uint8))
    array([[  0,  64, 191, 255]], dtype=uint8)
    """


@declare
def inverse_log(compression: float) -> None:
    """Undo `log`: expand the highlights and compress the shadows.

    Parameters
    ----------
    compression
        A higher value bends the curve more. It undoes `log` with the same
        value.

    Examples
    --------
    >>> tw.inverse_log(np.array([[0, 64, 191, 255]], np.uint8))
    array([[  0,   3,  63, 255]], dtype=uint8)
    """


@declare
def gamma(gamma: float, gain: float) -> None:
    """Brighten or darken the middle tones by a power law.

    With tones scaled to 0..1, the curve is ``gain * x ** gamma``.

    Parameters
    ----------
    gamma
        Below 1 brightens, above 1 darkens.
    gain
        Multiplies the result, which saturates.

    Examples
    --------
    >>> tw.gamma(np.array([[0, 64, 255]], np.uint8), 0.5)
    array([[  0, 128, 255]], dtype=uint8)
    """
