"""Smooth fixed curves: straight lines, logarithms, power laws and the S-curve."""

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


@declare
def adjust(brightness: float, contrast: float) -> None:
    """Change brightness and contrast.

    With tones scaled to 0..1, the curve is
    ``0.5 + contrast * (x - 0.5) + brightness``, and it saturates.

    Parameters
    ----------
    brightness
        Added to every tone, as a fraction of the range, from -1 to 1.
    contrast
        Multiplies each tone's distance from mid-grey. Below 1 flattens.

    Examples
    --------
    >>> tw.adjust(np.array([[0, 100, 200]], np.uint8), 0.2, contrast=1.5)
    array([[  0, 137, 255]], dtype=uint8)
    """


@declare
def sigmoid(gain: float, middle: float) -> None:
    """Raise the contrast of the middle tones with an S-curve.

    With tones scaled to 0..1, the curve is
    ``1 / (1 + exp(gain * (middle - x)))``, stretched so that black and white
    stay where they are. No tone is clipped.

    Parameters
    ----------
    gain
        A higher value gives a harder picture. 0 changes nothing.
    middle
        The tone that gains the most contrast, as a fraction of the range. Below
        0.5 also brightens.

    Examples
    --------
    >>> tw.sigmoid(np.array([[0, 64, 191, 255]], np.uint8))
    array([[  0,  44, 211, 255]], dtype=uint8)
    """
