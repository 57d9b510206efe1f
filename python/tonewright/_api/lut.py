"""apply_lut: the caller's own table."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import FITTING, CurveSet
from .._plan.arguments import Arguments
from .._plan.arrays import array_or_lazy, is_masked
from .._plan.method import Signature
from .._plan.types import Array, DType
from .curve import AnyCurve
from .histogram import per_level
from .running import run

_LOOKING_UP = Signature("apply_lut", without=FITTING)
_COLORING = Signature("apply_lut", without=(*FITTING, "pixel_format", "video_range"))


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

        Rows of RGB or RGBA give a grey image false colour. The result then has
        a last axis of colours, and the table's type. For plain Python integers
        that is uint8, or uint16 if they need it.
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
    >>> tw.apply_lut(np.array([[0, 0.25]]), [[0, 0, 255], [200, 100, 55]])
    array([[[  0,   0, 255],
            [ 50,  25, 205]]], dtype=uint8)
    """
    if isinstance(table, AnyCurve):
        return table(image, **options)
    entries = per_level("table", table)
    if entries.ndim == 2 and entries.shape[1] in (3, 4) and len(entries) > 1:
        return _in_false_color(image, entries, options)
    if entries.ndim != 1:
        raise ValueError(
            f"table must have one axis, or rows of RGB or RGBA, not shape {entries.shape}"
        )
    return run(Arguments(_LOOKING_UP, options, CurveSet.of_table(entries)), image)


def _in_false_color(image: ArrayLike, rows: Array, options: dict[str, Any]) -> Array:
    """The grey is shown once for each colour, and each of those has a table of its own."""
    grey = _grey(array_or_lazy(image), options)
    mixes = options.get("mask") is not None or options.get("amount", 1) != 1
    if mixes and rows.shape[1] == 4:
        raise ValueError("mask and amount leave some grey, which has no alpha; give rows of RGB")
    own: dict[str, Any] = {"channel_axis": -1, "color": "channels"}
    if options.get("out_dtype") is None and options.get("out") is None:
        own["out_dtype"] = _type_of_colors(rows)
    if options.get("batch_axis") is not None:
        own["batch_axis"] = [axis - (axis < 0) for axis in np.ravel(options["batch_axis"]).tolist()]

    def repeated(array: Any) -> Any:
        return np.broadcast_to(array[..., None], (*grey.shape, rows.shape[1]))

    shown = (
        np.ma.MaskedArray(repeated(grey.data), repeated(np.ma.getmaskarray(grey)))
        if is_masked(grey)
        else repeated(grey)
    )
    return run(Arguments(_COLORING, options | own, CurveSet.of_colors(rows.T)), shown)


def _grey(image: Any, options: dict[str, Any]) -> Any:
    """Without its axis of channels, if it has one."""
    batches = 0 if options.get("batch_axis") is None else np.size(options["batch_axis"])
    has_channels = image.ndim - batches == 3 and image.shape[-1] <= 4
    axis = options.get("channel_axis", -1 if has_channels else None)
    if axis is None:
        return image
    if image.shape[axis] != 1:
        raise ValueError(
            f"rows of colours are for a grey image, but this one has {image.shape[axis]} channels; "
            "for a table for each channel, use ChannelCurves"
        )
    return image.squeeze(axis)


def _type_of_colors(rows: Array) -> DType:
    is_plain = rows.dtype == np.int_ and rows.min() >= 0 and rows.max() <= 65535
    return np.min_scalar_type(rows.max()) if is_plain else rows.dtype
