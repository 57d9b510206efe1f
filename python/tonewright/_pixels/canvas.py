"""The array that a result is written to."""

from collections.abc import Sequence

import numpy as np

from .. import _core
from .._model.curve import Curve
from .._model.types import Array, DType, Output, as_stored, nominal_range, pixel_type
from .._model.windows import Windows
from .image import Image, is_masked
from .options import Options


def output_for(dtype: DType, options: Options, default_dtype: DType | None = None) -> Output:
    """The type and range of the result for an image of this type."""
    out_dtype = options.out_dtype
    if options.out is not None:
        if not isinstance(options.out, np.ndarray):
            raise TypeError(f"out must be a NumPy array, not {type(options.out).__name__}")
        out_dtype = pixel_type(options.out.dtype, "out")
        if options.out_dtype is not None and options.out_dtype != out_dtype:
            raise TypeError(f"out has type {out_dtype}, but out_dtype is {options.out_dtype}")
    if out_dtype is None:
        out_dtype = dtype if default_dtype is None else default_dtype
    if options.bits is not None and dtype.kind != "f" and options.bits > 8 * dtype.itemsize:
        raise ValueError(
            f"bits must be at most {8 * dtype.itemsize} for {dtype}, not {options.bits}"
        )
    if options.out_range is None:
        keeps_type = out_dtype == dtype
        low, high = nominal_range(out_dtype, options.bits if keeps_type else None)
        return Output(low, high, out_dtype, keeps_type, options.amount)
    if any(as_stored(end, out_dtype) is None for end in options.out_range):
        raise ValueError(f"out_range must be two values of {out_dtype}, not {options.out_range}")
    return Output(*options.out_range, out_dtype, amount=options.amount)


class Canvas:
    """Checks or allocates the output."""

    __slots__ = ("_result", "image", "is_new", "pixels")

    def __init__(self, image: Image, output: Output) -> None:
        layout, out = image.layout, image.options.out
        self.image, self.is_new = image, out is None
        array = self._result = np.empty(layout.shape, output.dtype) if out is None else out
        if out is not None:
            array = _checked(np.asarray(out), image)
        if array.itemsize > 8:
            array = np.empty(array.shape, np.float64)
        self.pixels = layout.four_axes(array)
        if out is not None:
            _detach(image, self.pixels)

    def paint(self, mappings: Sequence[Curve | Windows], checks_bits: bool = False) -> Array:
        """Map each group of the image's planes, and finish. An empty image needs no mappings."""
        _core.apply(mappings, checks_bits, self)
        return self.finish()

    def finish(self) -> Array:
        """The result as the caller gets it."""
        result: Array = self._result
        source = self.image.array
        if result.itemsize > 8:
            self.image.layout.four_axes(np.asarray(result))[...] = self.pixels
        if type(source) is np.ndarray or result is source:
            return result
        mask = np.ma.getmask(source).copy()
        if is_masked(result):
            result.mask = mask  # type: ignore[attr-defined]
            return result
        keeps_type = pixel_type(result.dtype, "out") == self.image.dtype
        fill_value = source.fill_value if keeps_type else None  # type: ignore[attr-defined]
        with np.errstate(over="ignore"):  # NumPy's default fill value overflows float16.
            return np.ma.MaskedArray(result, mask, fill_value=fill_value)


def _checked(out: Array, image: Image) -> Array:
    if out.shape != image.layout.shape:
        raise ValueError(f"out must have the image's shape {image.layout.shape}, not {out.shape}")
    repeats = 0 in out.strides and out.size and 0 in np.squeeze(out).strides
    if repeats or not out.flags.writeable:
        raise ValueError("out must be writable, with memory of its own for every pixel")
    return out


def _same_view(first: Array, second: Array) -> bool:
    return (
        first.dtype == second.dtype
        and first.strides == second.strides
        and first.__array_interface__["data"][0] == second.__array_interface__["data"][0]
    )


def _detach(image: Image, out: Array) -> None:
    """Copy any input that would be overwritten before it is read."""
    # Windows read pixels that have already been passed.
    reads_once = image.options.window is None
    if np.may_share_memory(image.pixels, out) and not (
        reads_once and _same_view(image.pixels, out)
    ):
        image.pixels = image.pixels.copy()
    if image.mask is not None and np.may_share_memory(image.mask, out):
        image.mask = image.mask.copy()
    if image.weights is not None and np.may_share_memory(image.weights, out):
        image.weights = image.weights.copy()
