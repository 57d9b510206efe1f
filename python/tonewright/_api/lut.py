"""apply_lut: the caller's own table."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from .._core import FITTING, CurveSet
from .._plan.arguments import Arguments
from .._plan.method import Signature
from .._plan.types import Array
from .curve import AnyCurve
from .histogram import per_level
from .running import run

_LOOKING_UP = Signature("apply_lut", without=FITTING)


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
    entries = per_level("table", table)
    if entries.ndim != 1:
        raise ValueError(f"table must have one axis, not shape {entries.shape}")
    return run(Arguments(_LOOKING_UP, options, CurveSet.of_table(entries)), image)
