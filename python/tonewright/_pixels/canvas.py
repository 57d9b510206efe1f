"""The array that a result is written to."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._model.levels import Levels
from .._model.types import (
    Array,
    DType,
    Output,
    Range,
    as_stored,
    nominal_range,
    pixel_type,
    storable_range,
)
from .image import Image, is_masked
from .options import Options

if TYPE_CHECKING:
    from .._core import _Destination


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
        low, high = nominal_range(out_dtype, options.bits if out_dtype == dtype else None)
        return Output(low, high, out_dtype)
    if any(as_stored(end, out_dtype) is None for end in options.out_range):
        raise ValueError(f"out_range must be two values of {out_dtype}, not {options.out_range}")
    return Output(*options.out_range, out_dtype)


class Canvas:
    """Checks or allocates the output. Nothing is written before the first `destination`."""

    __slots__ = ("_bits", "_nodata", "_result", "_started", "dtype", "image", "pixels")

    def __init__(self, image: Image, options: Options, output: Output) -> None:
        assert output.dtype is not None
        self.image, self.dtype, self._bits = image, output.dtype, options.bits
        self._started = not image.layout.has_alpha
        self._nodata = _nodata_in(self.dtype, image, options)
        if options.out is None:
            array = self._result = np.empty(image.layout.shape, self.dtype)
        else:
            self._result = options.out
            array = _checked(np.asarray(options.out), image)
        if self.dtype.itemsize > 8:
            array = np.empty(array.shape, np.float64)
        self.pixels = image.layout.four_axes(array)
        if options.out is not None:
            _detach(image, self.pixels)

    @property
    def avoids_nodata(self) -> bool:
        return self._nodata is not None

    def destination(self, in_range: Range, output: Output) -> "_Destination":
        """Where a kernel writes the results of a curve between these ranges."""
        if not self._started:
            self._started = True
            self._copy_alpha()
        nodata = self._nodata
        substitute = 0.0 if nodata is None else _neighbour(nodata, output, self.pixels.dtype)
        return self.pixels, output.low, output.high, in_range[0], in_range[1], nodata, substitute

    def finish(self) -> Array:
        """The result as the caller gets it."""
        result: Array = self._result
        image = self.image
        if self.dtype.itemsize > 8:
            image.layout.four_axes(np.asarray(result))[...] = self.pixels
        if type(image.array) is np.ndarray or result is image.array:
            return result
        source: Any = image.array
        mask = np.ma.getmask(source).copy()
        if is_masked(result):
            result.mask = mask  # type: ignore[attr-defined]
            return result
        fill_value = source.fill_value if self.dtype == image.dtype else None
        with np.errstate(over="ignore"):  # NumPy's default fill value overflows float16.
            return np.ma.MaskedArray(result, mask, fill_value=fill_value)

    def _copy_alpha(self) -> None:
        image, alpha = self.image, self.image.layout.bands
        if self.dtype == image.dtype:
            # Copying every channel is faster than picking one out.
            if not _same_view(image.pixels, self.pixels):
                self.pixels[...] = image.pixels
            return
        (in_low, in_high), (low, high) = (
            nominal_range(image.dtype, self._bits),
            nominal_range(self.dtype),
        )
        _core.map(
            (image.pixels, alpha, None, None, None, None),
            Levels(in_low, in_high, 2),
            (1, 1, 1),
            np.array([low, high]),
            (0.0, 1.0),
            (self.pixels, low, high, in_low, in_high, None, 0.0),
        )


def _nodata_in(dtype: DType, image: Image, options: Options) -> float | None:
    if options.nodata is None:
        return None
    stored = as_stored(options.nodata, dtype)
    if stored is None and image.nodata is not None:
        raise ValueError(
            f"nodata={options.nodata:g} cannot be kept in {dtype}; choose another out_dtype, "
            "or pass a masked array instead"
        )
    return stored


def _neighbour(nodata: float, output: Output, dtype: DType) -> float:
    """The next value that the type holds, toward the inside of the range."""
    direction = 1 if nodata < output.high else -1
    toward = storable_range(dtype)[direction > 0]
    if dtype.kind == "f":
        # Far enough from zero to survive code that flushes subnormals.
        tiny = direction * float(np.finfo(dtype).tiny)
        return float(np.nextafter(dtype.type(nodata), dtype.type(toward))) if nodata else tiny
    return nodata + direction if abs(nodata) < 2**53 else float(np.nextafter(nodata, toward))


def _checked(out: Array, image: Image) -> Array:
    if out.shape != image.layout.shape:
        raise ValueError(f"out must have the image's shape {image.layout.shape}, not {out.shape}")
    repeats = out.size and any(n > 1 and not s for n, s in zip(out.shape, out.strides, strict=True))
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
    if np.may_share_memory(image.pixels, out) and not _same_view(image.pixels, out):
        image.pixels = image.pixels.copy()
    if image.mask is not None and np.may_share_memory(image.mask, out):
        image.mask = image.mask.copy()
