"""Bit-plane slicing."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from .._plan.method import declare


@partial(declare, needs_depth=False)
def bit_planes(planes: int | Sequence[int]) -> None:
    """Show one bit plane, or rebuild the image from several.

    Pixels are counted from the bottom of their range, so a signed type has no
    sign bit. Floats are taken as 8 bits. For integers with a range wider than
    16 bits, only the top 8 planes are available.

    Parameters
    ----------
    planes
        One number gives that plane in black and white. A list gives the image
        with only those bits. 0 is the least significant; -1 is the most
        significant, at any depth.

    Examples
    --------
    >>> image = np.array([[0b1011_0001, 0b0110_0000]], np.uint8)
    >>> tw.bit_planes(image, 7)
    array([[255,   0]], dtype=uint8)
    >>> tw.bit_planes(image, [7, 6])
    array([[128,  64]], dtype=uint8)
    """
