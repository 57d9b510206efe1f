"""Bit-plane slicing."""

from typing import Annotated, Any

import numpy as np

from .. import _core
from .._model.checks import Check, Integer
from .registry import compiled_method


class Planes(Check):
    hint = "int | Sequence[int]"

    def __call__(self, name: str, value: Any) -> int | tuple[int, ...]:
        plane = Integer(-16, 15)
        if isinstance(value, list | tuple | range) or np.ndim(value) == 1:
            return tuple(plane(f"each of {name}", each) for each in value)
        return int(plane(name, value))

    def parse(self, text: str) -> Any:
        return [int(part) for part in text.split(",") if part] if "," in text else int(text)


@compiled_method("fixed")
def bit_planes(planes: Annotated[int | tuple[int, ...], Planes()]) -> _core.Designer:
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
    if isinstance(planes, int):
        return _core.bit_planes([planes], True)
    return _core.bit_planes(planes, False)
