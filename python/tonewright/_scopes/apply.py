"""From curves to pixels."""

import math
from collections.abc import Sequence

import numpy as np

from .. import _core
from .._model.levels import BYTE_LEVELS, Levels
from .._model.transfer import Transfer
from .._model.types import UINT8, Array, DType, Floats, Output, storable_range
from .._pixels.canvas import Canvas
from .._pixels.layout import Group, three_axes


def apply(transfers: Sequence[Transfer], canvas: Canvas) -> Array:
    """Map each group of the image's planes by its transfer, and return the result."""
    for transfer, group in zip(transfers, canvas.image.layout.groups, strict=True):
        apply_to_group(transfer, canvas, group)
    return canvas.finish()


def apply_to_group(transfer: Transfer, canvas: Canvas, group: Group) -> None:
    image = canvas.image
    levels, values, grid = transfer.levels, transfer.values, transfer.grid
    destination = canvas.destination((levels.low, levels.high), transfer.output)
    if transfer.identity and _copied(canvas, group, transfer.output):
        return
    low, high = transfer.output[:2]
    all_bytes = image.dtype == UINT8 == canvas.dtype and low == 0 and high == 255
    ready = levels is BYTE_LEVELS and all_bytes
    if not (grid or ready) and image.dtype.kind != "f" and image.dtype.itemsize <= 2:
        levels = every_value(levels, image.dtype)
        values = np.minimum(np.maximum(transfer.resampled(levels).values, low), high)
        # Rounded here, in double, every path below gives exactly Curve.table.
        values = np.floor(values + 0.5) if transfer.output.whole else values
        if _looked_up(canvas, group, levels, values):
            return

    tiles = three_axes(grid)
    joined_out = None if grid else image.joined(group, canvas.pixels)
    sources = image.sources(group, positions_matter=joined_out is None)
    if joined_out is not None and len(sources) == 1:
        destination = (joined_out, *destination[1:])
    for source in sources:
        _core.map(source, levels, tiles, values, transfer.chroma, destination)


def every_value(levels: Levels, dtype: DType) -> Levels:
    """Each value of a type of at most 16 bits that the levels tell apart."""
    if dtype == UINT8:
        return BYTE_LEVELS
    least, most = storable_range(dtype)
    low = min(max(float(math.floor(levels.low)), least), most - 1)
    return Levels.integers(low, max(min(float(math.ceil(levels.high)), most), low + 1))


def look_up(canvas: Canvas, group: Group, table: Array, first: int) -> None:
    """Give each pixel of these channels the entry ``table[pixel - first]``, saturating."""
    image = canvas.image
    table = np.ascontiguousarray(table, canvas.pixels.dtype)
    pixels, out = image.joined(group, image.pixels), image.joined(group, canvas.pixels)
    if pixels is not None and out is not None:
        _core.lookup(pixels, table, first, out)
    else:
        for channel in group:
            _core.lookup(image.pixels[..., channel:], table, first, canvas.pixels[..., channel:])


def can_look_up(canvas: Canvas, group: Group) -> bool:
    image = canvas.image
    small = image.dtype.kind != "f" and image.dtype.itemsize <= 2 and image.pixels.dtype.isnative
    return small and image.is_plain and group[0] >= 0 and not canvas.avoids_nodata


def _looked_up(canvas: Canvas, group: Group, levels: Levels, values: Floats) -> bool:
    # The top of a 64-bit type is no float64, so only the kernels can saturate to it.
    if not can_look_up(canvas, group) or (canvas.dtype.kind != "f" and canvas.dtype.itemsize == 8):
        return False
    look_up(canvas, group, values, int(levels.low))
    return True


def _copied(canvas: Canvas, group: Group, output: Output) -> bool:
    """Leave the pixels as they are, to the last bit, if that needs no kernel."""
    image = canvas.image
    if canvas.dtype != image.dtype or not (output.whole or image.is_plain):
        return False
    channels = slice(0, 3) if group[0] < 0 else slice(group[0], group[-1] + 1)
    pixels, out = image.pixels[..., channels], canvas.pixels[..., channels]
    if output.whole:
        out[...] = pixels
    else:
        np.clip(pixels, output.low, output.high, out=out)  # Infinities still saturate.
    return True
