"""apply_lut: the caller's own table."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._curve import AnyCurve, apply_to
from ._histogram import per_level
from ._model.curve import Curve
from ._model.types import Array, DType, Output, nominal_range, pixel_type, storable_range
from ._pixels.canvas import output_for
from ._pixels.image import array_or_lazy
from ._pixels.layout import layout_of
from ._pixels.options import FITTING, Options, parse_options, shared_options
from ._scopes.stored import with_amount


def apply_lut(image: ArrayLike, table: ArrayLike | AnyCurve, **options: Any) -> Array:
    """Apply a lookup table (LUT) of your own.

    This is ``table[image]``, but results beyond the output type are clipped to
    it.

    Parameters
    ----------
    image
        Integer pixels index the table. For floats, the table spans 0..1 and is
        interpolated. With `in_range` or `bits`, it spans that range for any
        type. A table with an entry for every value of a signed type starts at
        the most negative one.
    table
        The result for each level, in the units of the output. The output has
        the image's type unless `out_dtype` says otherwise.
    **options
        The shared options, except `grid`, `window`, `sample` and `blend_tiles`.
        `out_range` only limits the result.

    Returns
    -------
    numpy.ndarray
        The enhanced image. It has the input's shape, and its type unless
        `out_dtype` or `out` asks for another. A Dask array gives a Dask array.

    Examples
    --------
    >>> tw.apply_lut(np.array([[0, 1, 200]], np.uint8), np.arange(256) * 1.5)
    array([[  0,   2, 255]], dtype=uint8)
    """
    if isinstance(table, AnyCurve):
        return table(image, **options)
    checked = parse_options(options, "apply_lut", shared_options(FITTING), ("table",))
    array = array_or_lazy(image)
    dtype = pixel_type(array.dtype, "image")
    output, layout = output_for(dtype, checked), layout_of(array.shape, checked, "linked")
    each = [checked.of_group(k) for k in range(len(checked.channel_ranges or [None]))]
    curves = [with_amount(_as_curve(table, dtype, own, output), dtype, own, output) for own in each]
    return apply_to(curves * (len(layout.groups) // len(curves)), array, layout, checked)


def _as_curve(table: Any, dtype: DType, options: Options, output: Output) -> Curve:
    assert output.dtype is not None
    entries, levels = per_level("table", table, options.in_range)
    if entries.ndim != 1:
        raise ValueError(f"table must have one axis, not shape {entries.shape}")
    low, high = nominal_range(dtype, options.bits)
    spans_type = dtype.kind == "f" or options.bits is not None or high - low == len(entries) - 1
    if options.in_range is None and spans_type:
        levels = levels._replace(low=low, high=high)
    values = entries.astype(np.float64)
    if output.whole or options.out_range is not None:
        reach = _core.MAX_OVERSHOOT * output.span
        return Curve(levels, values.clip(output.low - reach, output.high + reach), output, dtype)
    values = values.clip(*storable_range(output.dtype))
    output = output._replace(
        low=min(output.low, float(values.min())), high=max(output.high, float(values.max()))
    )
    return Curve(levels, values, output, dtype)
