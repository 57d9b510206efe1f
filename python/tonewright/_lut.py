"""apply_lut: the caller's own table."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._curve import AnyCurve
from ._histogram import per_level
from ._model.levels import BYTE_LEVELS
from ._model.transfer import Transfer
from ._model.types import UINT8, Array, Output, nominal_range, pixel_type, storable_range
from ._pixels.canvas import Canvas, output_for
from ._pixels.image import Image, as_array, is_lazy
from ._pixels.layout import layout_of
from ._pixels.options import Options, parse_options
from ._scopes.apply import can_look_up, look_up
from ._scopes.job import shared_options
from ._scopes.reuse import Reuse


def apply_lut(image: ArrayLike, table: ArrayLike | AnyCurve, **options: Any) -> Array:
    """Look each pixel up in a table: ``table[image]``, but faster and saturating.

    Parameters
    ----------
    image
        Integer pixels index the table. For floats, the table is laid over 0..1 and interpolated;
        with `in_range` or `bits`, it is laid over that range for any type. A signed type's whole
        range can be covered by a table with an entry for each of its values, the least first.
    table
        The result for each level, in the units of the output. The output has the image's type
        unless `out_dtype` says otherwise.
    **options
        The shared options, but for `grid` and `window`. `out_range` only limits the result.

    Examples
    --------
    >>> tw.apply_lut(np.array([[0, 1, 200]], np.uint8), np.arange(256) * 1.5)
    array([[  0,   2, 255]], dtype=uint8)
    """
    if isinstance(table, AnyCurve):
        return table(image, **options)
    checked = parse_options(options, "apply_lut", shared_options(("grid", "window")), ("table",))
    array: Any = image if type(image) is np.ndarray or is_lazy(image) else as_array(image)
    dtype = pixel_type(array.dtype, "image")
    output = output_for(dtype, checked)
    layout = layout_of(array.shape, checked, "linked")
    if type(array) is np.ndarray and _is_byte_table(table, dtype == UINT8, output, checked):
        canvas = Canvas(Image(array, layout, checked), checked, output)
        if can_look_up(canvas, layout.groups[0]):
            canvas.destination(BYTE_LEVELS[:2], output)
            for group in layout.groups:
                look_up(canvas, group, np.array(table), 0)
            return canvas.finish()

    reuse = Reuse([_transfer(table, dtype, output, checked)] * len(layout.groups), checked, layout)
    if is_lazy(array):
        from ._scopes.chunks import apply_lazily

        result: Array = apply_lazily(reuse, array)
        return result
    return reuse.apply(array)


def _is_byte_table(table: Any, for_bytes: bool, output: Output, options: Options) -> bool:
    """Whether the table needs no checking or conversion, which would show on small images."""
    unscaled = options.in_range is None and options.bits is None and options.out_range is None
    ready = type(table) is np.ndarray and table.shape == (256,) and table.dtype == UINT8
    return for_bytes and unscaled and ready and output.dtype == UINT8


def _transfer(table: Any, dtype: np.dtype[Any], output: Output, options: Options) -> Transfer:
    assert output.dtype is not None
    entries, levels = per_level("table", table, options.in_range)
    if entries.ndim != 1:
        raise ValueError(f"table must have one axis, not shape {entries.shape}")
    low, high = nominal_range(dtype, options.bits)
    spans_type = dtype.kind == "f" or options.bits is not None or high - low == len(entries) - 1
    if options.in_range is None and spans_type:
        levels = levels.stretched_to(low, high)
    values = entries.astype(np.float64)
    if output.whole or options.out_range is not None:
        return Transfer(levels, values, output, dtype).within_reach()
    values = values.clip(*storable_range(output.dtype))
    output = output._replace(
        low=min(output.low, float(values.min())), high=max(output.high, float(values.max()))
    )
    return Transfer(levels, values, output, dtype)
