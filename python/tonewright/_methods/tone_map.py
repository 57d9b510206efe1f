"""Tone mapping: linear light of any range, for a display."""

from __future__ import annotations

from .._plan.method import declare


@declare
def tone_map(exposure: float, detail: float, saturation: float) -> None:
    """Take linear light of any range to a display's values.

    Use it for renders, merged exposures and other images of high dynamic range.
    It is optimal contrast-tone mapping of the logarithm of luminance, in tiles.
    The unit of light does not matter. Zero and less is black, and the result
    needs no further gamma.

    Parameters
    ----------
    exposure
        Stops by which to raise the light that the curve sees, or to lower it
        if negative.
    detail
        From 0 to 1: how far each tile adapts to its own light. With 0, one
        curve serves the whole image.
    saturation
        Scales the colours. 0 gives grey. It acts only where `color` is
        "luminance".

    Examples
    --------
    Light that spans a factor of 10,000:

    >>> light = np.array([[0.01, 0.1, 1, 10, 100]])
    >>> tw.tone_map(light, grid=None, out_dtype=np.uint8)
    array([[  1,  20, 100, 206, 252]], dtype=uint8)
    """
