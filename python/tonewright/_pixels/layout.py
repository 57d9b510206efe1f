"""Which axes of an array are space, and which channels share a curve."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from .._model.types import Array
from .options import AUTO, MAX_TILES, Default, Options

# A plane of tones is a channel's number or one of these.
RGB_LUMA, BGR_LUMA = -1, -2
# The planes that are counted together and mapped by one curve.
Group: TypeAlias = tuple[int, ...]


class Layout(NamedTuple):
    shape: tuple[int, ...]
    axis: int | None
    # The axes of a batch, in order.
    batch: tuple[int, ...]
    space: tuple[int, ...]
    # The channels that are enhanced. If there is one more, it is alpha.
    bands: int
    has_alpha: bool
    color: str
    groups: tuple[Group, ...]
    # Puts the batch first and channels last, unless they are; and then indexes the array to give
    # each image the kernels' four axes.
    order: tuple[int, ...] | None
    padding: tuple[slice | None, ...]

    def four_axes(self, array: Array) -> Array:
        """A view with the axes slice, row, column and channel, after those of any batch."""
        return (array if self.order is None else array.transpose(self.order))[self.padding]

    def aligned(self, name: str, array: Any, by_channel: bool = False) -> Any:
        """A value for each pixel, with all of the image's axes. They have length 1 if shared."""
        index = _alignment(self.shape, self.axis, self.batch, array.shape, by_channel)
        if index is None:
            each = tuple(n for axis, n in enumerate(self.shape) if axis != self.axis)
            also = f", or {each} with one for each image" if self.batch else ""
            raise ValueError(
                f"{name} must have the image's shape {self.space}{also}, not {array.shape}"
            )
        return array[index]

    def in_space(self, per_axis: Sequence[Any]) -> tuple[Any, ...]:
        others = (self.axis, *self.batch)
        return tuple(each for axis, each in enumerate(per_axis) if axis not in others)

    def single(self) -> "Layout":
        """That of one image of the batch."""
        kept = [axis for axis in range(len(self.shape)) if axis not in self.batch]
        shape = tuple(self.shape[axis] for axis in kept)
        axis = None if self.axis is None else kept.index(self.axis)
        order, padding = _arrangement(len(shape), axis, ())
        return self._replace(shape=shape, axis=axis, batch=(), order=order, padding=padding)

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
    axes = options.channel_axis, options.batch_axis or ()
    layout = _layout(shape, *axes, options.color, options.channel_order, color, bands)
    if (ranges := options.channel_ranges) is not None:
        if len(ranges) != layout.bands:
            raise ValueError(
                f"in_range must be one pair, or one for each channel but alpha: {layout.bands}, "
                f"not {len(ranges)}"
            )
        if layout.color != "channels":
            raise ValueError("an in_range for each channel needs color='channels'")
    return layout


@lru_cache(maxsize=256)
def _layout(
    shape: tuple[int, ...],
    channel_axis: int | Default | None,
    batch_axis: tuple[int, ...],
    color: str | None,
    channel_order: str,
    default_color: str,
    known_bands: int | None,
) -> Layout:
    batch = _batch_axes(shape, batch_axis)
    axis = _channel_axis(shape, channel_axis, batch)
    space = tuple(length for index, length in enumerate(shape) if index not in (axis, *batch))
    if not 1 <= len(space) <= 3:
        advice = "; pass batch_axis for a batch of images" if space else ""
        raise ValueError(
            f"image must have 1 to 3 axes besides its channels{' and its batch' * bool(batch)}, "
            f"not shape {shape}{advice}"
        )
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
    order, padding = _arrangement(len(shape), axis, batch)
    return Layout(shape, axis, batch, space, bands, has_alpha, color, groups, order, padding)


def _arrangement(
    ndim: int, axis: int | None, batch: tuple[int, ...]
) -> tuple[tuple[int, ...] | None, tuple[slice | None, ...]]:
    space = [index for index in range(ndim) if index not in (axis, *batch)]
    order = (*batch, *space, *([] if axis is None else [axis]))
    padding = (
        *(slice(None),) * len(batch),
        *(None,) * (3 - len(space)),
        *(slice(None),) * len(space),
        None if axis is None else slice(None),
    )
    return None if order == tuple(range(ndim)) else order, padding


@lru_cache(maxsize=256)
def _alignment(
    shape: tuple[int, ...],
    axis: int | None,
    batch: tuple[int, ...],
    given: tuple[int, ...],
    by_channel: bool,
) -> tuple[slice | None, ...] | None:
    allowed = [(1, length) if k in (axis, *batch) else (length,) for k, length in enumerate(shape)]
    if axis is not None and not by_channel:
        allowed[axis] = (1,)
    for lacking in ((axis,), (), (axis, *batch), batch):
        kept = [lengths for k, lengths in enumerate(allowed) if k not in lacking]
        if len(kept) == len(given) and all(map(tuple.__contains__, kept, given)):
            return tuple(None if k in lacking else slice(None) for k in range(len(shape)))
    return None


def _batch_axes(shape: tuple[int, ...], given: tuple[int, ...]) -> tuple[int, ...]:
    for axis in given:
        if not -len(shape) <= axis < len(shape):
            raise ValueError(f"batch_axis={axis} is not an axis of shape {shape}")
    batch = tuple(sorted({axis % len(shape) for axis in given}))
    if len(batch) < len(given):
        raise ValueError(f"batch_axis={given} names an axis twice")
    return batch


def _channel_axis(
    shape: tuple[int, ...], given: int | Default | None, batch: tuple[int, ...]
) -> int | None:
    if given is AUTO:
        axes = [axis for axis in range(len(shape)) if axis not in batch]
        if len(axes) == 2 or shape == (0,):
            return None
        if len(axes) == 3 and 1 <= shape[axes[2]] <= 4:
            return axes[2]
        advice = ", and batch_axis for a batch of images" if len(axes) > 2 and not batch else ""
        raise ValueError(
            f"cannot tell the channels of an image of shape {tuple(shape[k] for k in axes)}: pass "
            f"channel_axis, or channel_axis=None for a grey volume{advice}"
        )
    if given is None:
        return None
    if not -len(shape) <= given < len(shape) or shape[given] == 0:
        raise ValueError(f"channel_axis={given} is not an axis with channels in shape {shape}")
    if given % len(shape) in batch:
        raise ValueError(f"channel_axis={given} is also a batch_axis")
    return given % len(shape)
