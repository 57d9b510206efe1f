"""kornia 0.10's equalizing, for plain tensors of floats. Each returns None if any is not 0..1."""

import numpy as np
import torch
from torch import Tensor

from .. import _core
from ._arrays import BYTES, Array, equalizing_tables
from ._tensors import blank_like, counts_of, is_plain, levels_of, looked_up, planes_of

# The margin lets k / 255 be read as level k, however it was rounded.
_TO_LEVELS = 255 * (1 + 2**-21)


def is_covered(image: Tensor) -> bool:
    return is_plain(image) and image.is_floating_point() and image.numel() > 0


def equalized(image: Tensor) -> Tensor | None:
    planes = planes_of(image)
    levels = levels_of(planes, _TO_LEVELS)
    if levels is None:
        return None
    tables, has_table = equalizing_tables(counts_of(levels))
    # kornia's result has the input's layout where it can take each plane as a row without a copy.
    keeps_layout = len(planes) == 1 and image.stride(-2) == image.stride(-1) * image.shape[-1]
    result = looked_up(levels, tables / planes.dtype.type(255), blank_like(image, keeps_layout))
    for plane in np.flatnonzero(~has_table):
        number, channel = divmod(plane, planes.shape[3])
        planes_of(result)[number, ..., channel] = planes[number, ..., channel]
    return result


def equalized_in_tiles(images: Tensor, limits: Array, grid: tuple[int, int]) -> Tensor | None:
    """For (B, C, H, W), with a clip limit for each image or one for all. None also for a bad grid.

    As in kornia, the result is a view of one that is padded to whole tiles.
    """
    count, channels, height, width = images.shape
    if not (isinstance(grid, tuple) and len(grid) == 2 and type(grid[0]) is type(grid[1]) is int):
        return None
    if not (0 < grid[0] < height and 0 < grid[1] < width and np.isfinite(limits).all()):
        return None
    planes = planes_of(images)
    levels = levels_of(planes, _TO_LEVELS)
    if levels is None:
        return None
    tile = -(-height // grid[0]), -(-width // grid[1])
    size = tile[0] * grid[0], tile[1] * grid[1]
    levels = levels.transpose(0, 3, 1, 2).reshape(-1, height, width, 1)
    if size != (height, width):
        padding = (0, 0), (0, size[0] - height), (0, size[1] - width), (0, 0)
        levels = np.pad(levels, padding, "reflect")
    counts = _core.count_tiles(levels, *grid).reshape(count, -1, 256)
    tables = _clipped_tables(counts, limits, tile[0] * tile[1], planes.dtype)
    # kornia has one way for tiles that can be halved, and one for the others.
    is_even = tile[0] % 2 == tile[1] % 2 == 0
    result = images.new_empty((count, channels, *size))
    _core.mix_tile_tables(
        levels,
        tables.reshape(-1, *grid, 256),
        _weights(tile[0], grid[0], planes.dtype, is_even, is_backward=is_even),
        _weights(tile[1], grid[1], planes.dtype, is_even, is_backward=True),
        is_even,
        planes_of(result.view(-1, 1, *size)),
    )
    if not is_even and channels > 1 and images.stride(1) < images.stride(3):
        result = result.contiguous(memory_format=torch.channels_last)
    return result[..., :height, :width]


def _clipped_tables(counts: Array, limits: Array, area: int, dtype: np.dtype[np.generic]) -> Array:
    """For (images, tiles, 256) counts. What the limit takes off is shared out as in OpenCV."""
    most = np.where(limits > 0, np.clip(limits * area // 256, 1, area), area).astype(np.int64)
    sums = np.minimum(counts, most.reshape(-1, 1, 1)).cumsum(axis=2, dtype=np.int32)
    bonus, remainder = np.divmod(area - sums[..., -1:], 256)
    sums += bonus * _PASSED + _SPREAD[remainder[..., 0]]
    return np.asarray(np.rint(sums.astype(dtype) * dtype.type(255 / area)), np.uint8)


# Up to each level: how many bins there are, and for each remainder how many get one of it.
_PASSED = (BYTES + 1).astype(np.int32)
_SPREAD = np.minimum(BYTES // (256 // np.maximum(BYTES, 1))[:, None] + 1, BYTES[:, None]).astype(
    np.int32
)


def _weights(
    tile: int, tiles: int, dtype: np.dtype[np.generic], is_even: bool, is_backward: bool
) -> tuple[Array, Array]:
    """For each pixel along an axis: two tiles, and how far it is from the first to the second."""
    offsets = np.arange(tile * tiles).astype(dtype) - (tile - 1) / 2
    places = offsets / tile
    before = np.floor(places)
    pairs = np.clip(before.astype(np.int64)[:, None] + [0, 1], 0, tiles - 1)
    if not is_backward:
        return pairs, places - before
    return pairs[:, ::-1], (tile - offsets % tile) / tile if is_even else 1 - (places - before)
