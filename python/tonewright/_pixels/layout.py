"""Which axes of an array are space, and which channels share a curve."""

import math
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from .._model.types import Array
from .options import AUTO, MAX_TILES, Default, Options

# A plane of tones is a channel's number or one of these.
RGB_LUMA, BGR_LUMA = -1, -2
# The planes that are counted together and mapped by one curve.
Group: TypeAlias = tuple[int, ...]


class Layout(NamedTuple):
    shape: tuple[int, ...]
    axis: int | None
    space: tuple[int, ...]
    # The channels that are enhanced. If there is one more, it is alpha.
    bands: int
    has_alpha: bool
    color: str
    groups: tuple[Group, ...]
    # Indexes an array, channels last, to give it the kernels' four axes.
    padding: tuple[slice | None, ...]

    def four_axes(self, array: Array) -> Array:
        """A view with the axes slice, row, column and channel."""
        axis = self.axis
        if axis is not None and axis != array.ndim - 1:
            array = array.transpose(*range(axis), *range(axis + 1, array.ndim), axis)
        return array[self.padding]

    def one_channel(self, array: Array) -> Array:
        """The same for an array that has only the axes of space."""
        return array[(*self.padding[:3], None)]

    def tiles(self, grid: int | tuple[int, ...] | None) -> tuple[int, ...]:
        """The tiles along each axis of space, at most one per pixel; none without a grid."""
        return () if grid is None else _tiles(self.space, grid)


def three_axes(per_axis: tuple[int, ...], missing: int = 1) -> tuple[int, ...]:
    return (missing,) * (3 - len(per_axis)) + per_axis


@lru_cache(maxsize=256)
def _tiles(space: tuple[int, ...], grid: int | tuple[int, ...]) -> tuple[int, ...]:
    if isinstance(grid, int):
        grid = (grid,) * len(space)
    if len(grid) != len(space):
        raise ValueError(f"grid must have {len(space)} numbers for this image, not {grid}")
    if math.prod(grid) > MAX_TILES:
        raise ValueError(f"grid {grid} has more than the limit of {MAX_TILES} tiles")
    return tuple(max(1, min(tiles, length)) for tiles, length in zip(grid, space, strict=True))


def layout_of(
    shape: tuple[int, ...], options: Options, color: str = "luminance", bands: int | None = None
) -> Layout:
    """`color` is the default treatment. With as many channels as `bands`, none is alpha."""
    return _layout(shape, options.channel_axis, options.color, options.channel_order, color, bands)


@lru_cache(maxsize=256)
def _layout(
    shape: tuple[int, ...],
    channel_axis: int | Default | None,
    color: str | None,
    channel_order: str,
    default_color: str,
    known_bands: int | None,
) -> Layout:
    axis = _channel_axis(shape, channel_axis)
    space = tuple(length for index, length in enumerate(shape) if index != axis)
    if not 1 <= len(space) <= 3:
        raise ValueError(f"image must have 1 to 3 axes besides its channels, not shape {shape}")
    channels = 1 if axis is None else shape[axis]
    all_bands = channels == known_bands or (
        channel_axis is not AUTO and color in ("channels", "linked")
    )
    has_alpha = channels in (2, 4) and not all_bands
    bands = channels - has_alpha
    if color == "luminance" and bands not in (1, 3):
        raise ValueError(
            f"color='luminance' needs three colour channels, not {bands}; "
            "use 'channels' or 'linked'"
        )
    color = color or default_color
    if color == "luminance" and bands == 3:
        groups: tuple[Group, ...] = ((RGB_LUMA if channel_order == "rgb" else BGR_LUMA,),)
    elif color == "linked" or bands <= 1:
        groups = (tuple(range(bands)),)
    else:
        color, groups = "channels", tuple((band,) for band in range(bands))
    padding = (
        *(None,) * (3 - len(space)),
        *(slice(None),) * len(space),
        None if axis is None else slice(None),
    )
    return Layout(shape, axis, space, bands, has_alpha, color, groups, padding)


def _channel_axis(shape: tuple[int, ...], given: int | Default | None) -> int | None:
    if given is AUTO:
        if len(shape) == 2 or shape == (0,):
            return None
        if len(shape) == 3 and 1 <= shape[2] <= 4:
            return 2
        raise ValueError(
            f"cannot tell the channels of an image of shape {shape}: pass channel_axis, "
            "or channel_axis=None for a grey volume"
        )
    if given is None:
        return None
    if not -len(shape) <= given < len(shape) or shape[given] == 0:
        raise ValueError(f"channel_axis={given} is not an axis with channels in shape {shape}")
    return given % len(shape)
