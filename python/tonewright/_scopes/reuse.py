"""Applying curves that were fitted earlier, perhaps to an image of another type."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from .._model.distribution import Origin
from .._model.resolution import input_range
from .._model.transfer import Transfer
from .._model.types import (
    Array,
    DType,
    Output,
    nominal_range,
    pixel_type,
    same_type,
    storable_range,
)
from .._pixels.canvas import Canvas, output_for
from .._pixels.image import Image
from .._pixels.layout import Layout, layout_of
from .._pixels.options import AUTO, Options
from .apply import apply
from .measure import measure_extent
from .passes import run_passes

if TYPE_CHECKING:
    from .._core import _Chunk


class Fitted(NamedTuple):
    """One transfer, or one for each channel, and how the image they came from was treated."""

    transfers: tuple[Transfer, ...]
    color: str = "linked"
    bands: int | None = None


class Reuse(NamedTuple):
    """Fitted curves adapted to an image: a transfer for each group of its layout."""

    transfers: Sequence[Transfer]
    options: Options
    layout: Layout

    @classmethod
    def of(cls, fitted: Fitted, shape: tuple[int, ...], dtype: DType, options: Options) -> "Reuse":
        transfers, grid = fitted.transfers, fitted.transfers[0].grid
        if len(grid) == len(shape) and options.channel_axis is AUTO:
            options = options._replace(channel_axis=None)
        layout = layout_of(shape, options, fitted.color, fitted.bands)
        if len(transfers) > 1 and len(transfers) != len(layout.groups):
            raise ValueError(
                f"these curves are for {len(transfers)} channels, each on its own; "
                f"the image has {layout.bands}, with color={layout.color!r}"
            )
        if grid and len(grid) != len(layout.space):
            raise ValueError(f"a grid of {grid} curves does not fit an image of shape {shape}")
        dtype = pixel_type(dtype, "image")
        adapted = [
            _with_input(_with_output(each, dtype, options), dtype, options) for each in transfers
        ]
        return cls(adapted * (len(layout.groups) // len(adapted)), options, layout)

    def apply(self, array: Array, chunk: "_Chunk | None" = None) -> Array:
        image = Image(array, self.layout, self.options, chunk)
        canvas = Canvas(image, self.options, self.transfers[0].output)
        if self.options.bits is not None:
            origin = Origin(image.dtype, bits=self.options.bits)
            for group in self.layout.groups:
                run_passes(measure_extent(origin), image, group)
        return apply(self.transfers, canvas)


def _with_input(transfer: Transfer, dtype: DType, options: Options) -> Transfer:
    """Levels are in the image's units, but a curve for one whole type serves other types too."""
    levels, fitted_to = transfer.levels, transfer.in_dtype
    ends = levels.low, levels.high
    if options.in_range is not None or options.bits is not None:
        wanted = input_range(Origin(dtype, options.in_range, options.bits), fit_to_data=False)
    elif fitted_to is None:
        is_bare = ends == (0, levels.size - 1)
        wanted = nominal_range(dtype) if is_bare and dtype.kind == "f" else ends
    else:
        # Wider integers seldom mean their type's range: NumPy makes them by default.
        is_picture_type = dtype.kind == "f" or dtype.itemsize <= 2
        wanted = (
            nominal_range(dtype) if is_picture_type and ends == nominal_range(fitted_to) else ends
        )
    if wanted == ends:
        return transfer._replace(identity=transfer.identity and same_type(dtype, fitted_to))
    return transfer._replace(levels=levels.stretched_to(*wanted), identity=False)


def _with_output(transfer: Transfer, dtype: DType, options: Options) -> Transfer:
    """Values stay as they are unless the call asks for another type or range."""
    own = transfer.output
    converts = own.dtype is not None and not same_type(own.dtype, transfer.in_dtype)
    output = output_for(dtype, options, own.dtype if converts else None)
    assert output.dtype is not None
    if own.dtype is None:
        return _with_bare_output(transfer, dtype, output, options)
    kept = output.dtype == own.dtype and options.out_range is None
    if kept and options.bits is not None and output.dtype == dtype:
        # A curve that was fitted at this depth keeps its own out_range.
        same_depth = transfer.levels[:2] == output[:2]
        kept = same_depth and output.low <= own.low and own.high <= output.high
    return transfer if kept else transfer.rescaled(output)


def _with_bare_output(
    transfer: Transfer, dtype: DType, output: Output, options: Options
) -> Transfer:
    """Values of no particular type go into the image's as they are, saturating."""
    assert output.dtype is not None
    own, values = transfer.output, transfer.values
    asked = any(each is not None for each in (options.out_dtype, options.out_range, options.bits))
    if asked or output.dtype != dtype or (own.span > 1 and dtype.kind == "f"):
        return transfer.within_reach().rescaled(output)
    least, most = storable_range(dtype)
    if dtype.kind == "f":
        values = values.clip(least, most)
    low = max(min(own.low, float(values.min()), most - 1), least)
    high = min(max(own.high, float(values.max()), low + 1), most)
    return transfer._replace(values=values, output=Output(low, high, dtype)).within_reach()
