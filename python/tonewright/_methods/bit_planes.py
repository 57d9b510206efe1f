"""Bit-plane slicing."""

from typing import Annotated, Any

import numpy as np

from .._model.checks import Check, Integer
from .._model.levels import MAX_EXACT_LEVELS, Levels
from .._model.transfer import Design
from .._model.types import Floats, Output
from .registry import method
from .segments import segmented


class Planes(Check):
    hint = "int | Sequence[int]"

    def __call__(self, name: str, value: Any) -> int | tuple[int, ...]:
        plane = Integer(-16, 15)
        if isinstance(value, list | tuple | range) or np.ndim(value) == 1:
            return tuple(plane(f"each of {name}", each) for each in value)
        return int(plane(name, value))

    def parse(self, text: str) -> Any:
        return [int(part) for part in text.split(",") if part] if "," in text else int(text)


@method("fixed")
def bit_planes(
    levels: Levels, output: Output, planes: Annotated[int | tuple[int, ...], Planes()]
) -> Design:
    """Show one bit plane, or rebuild the image from several.

    Bits are those of a pixel's distance from the bottom of its range. Floats are taken as 8 bits.
    Of integers with a range wider than 16 bits, only the top 8 planes can be had.

    Parameters
    ----------
    planes
        One number gives that plane in black and white. A list gives the image with only those
        bits. 0 is the least significant; -1 is the most significant, at any depth.

    Examples
    --------
    >>> image = np.array([[0b1011_0001, 0b0110_0000]], np.uint8)
    >>> tw.bit_planes(image, 7), tw.bit_planes(image, [7, 6])
    (array([[255,   0]], dtype=uint8), array([[128,  64]], dtype=uint8))
    """
    wide = levels.knots is not None and levels.span >= MAX_EXACT_LEVELS
    depth = (levels.size - 1).bit_length() if levels.knots is None else 8
    chosen = {planes} if isinstance(planes, int) else set(planes)
    top = -1 if wide else depth - 1
    if not all(-depth <= plane <= top for plane in chosen):
        raise ValueError(
            f"planes must be from {-depth} to {top} for this range, not {planes}; "
            "bits= sets the depth"
        )
    kept = sum({1 << plane % depth for plane in chosen})
    if wide:
        step, offset = (levels.span + 1) / 256, 128 / (levels.span + 1)
    else:
        step, offset = (levels.step if levels.knots is None else levels.span / 255), 0.5

    def fraction_at(tones: Floats) -> Floats:
        numbers = np.minimum((tones - levels.low) / step + offset, 2**depth - 1).astype(np.int64)
        bits: Floats = (numbers & kept).astype(np.float64)
        return np.minimum(bits, 1.0) if isinstance(planes, int) else bits * step / levels.span

    # Corners a little to either side of each jump, since rounding blurs where exactly it is.
    jumps = np.add.outer(np.arange(1, 256) - offset, [-1e-12, 1e-12]).ravel()
    return segmented(levels, output, levels.low + step * jumps, fraction_at)
