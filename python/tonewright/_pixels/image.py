"""An input array, and which of its pixels count."""

import copy
import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._model.types import Array, Floats, as_stored, pixel_type
from .layout import Layout
from .options import Options

# Pillow modes whose arrays are not tones, or not the channels that they would be taken for.
_COLOUR_MODES = frozenset(("P", "PA", "CMYK", "YCbCr", "HSV", "LAB", "RGBX", "RGBa"))


def as_array(image: Any, name: str = "image") -> Array:
    """An array or a masked array, without a copy if `image` is one."""
    if type(image) is np.ndarray or is_masked(image):
        array: Array = image
        return array
    if hasattr(image, "getbands") and image.mode in _COLOUR_MODES:
        image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    if hasattr(image, "__dask_graph__") and not hasattr(image, "__array__"):
        raise TypeError(
            f"{name} is a Dask collection that cannot be read in chunks, as arrays are under "
            "query planning; set 'array.query-planning' to False, or compute() it first"
        )
    try:
        array = np.asanyarray(image)
    except ValueError as error:
        raise TypeError(f"{name} must be an array of numbers: {error}") from None
    return array if is_masked(array) else np.asarray(array)


def array_or_lazy(image: Any) -> Any:
    return image if is_lazy(image) else as_array(image)


def is_masked(array: Any) -> bool:
    # NumPy imports its masked arrays on first use; until then there can be none.
    module = sys.modules.get("numpy.ma")
    return module is not None and isinstance(array, module.MaskedArray)


def is_lazy(array: Any) -> bool:
    """Whether this is a Dask array."""
    module = sys.modules.get("dask.array.core")
    return module is not None and isinstance(array, module.Array)


def check_mask_type(mask: Any) -> None:
    dtype = getattr(mask, "dtype", None)
    dtype = dtype if isinstance(dtype, np.dtype) else as_array(mask, "mask").dtype
    if dtype.kind not in "bui":
        raise TypeError(f"mask must be boolean (or integer, 0 for False), not {dtype}")


def aligned_mask(mask: Any, layout: Layout) -> Any:
    check_mask_type(mask)
    return layout.aligned("mask", mask, by_channel=True)


def largest_weight(weights: Array, axes: tuple[int, ...] | None = None) -> Floats:
    largest = weights.max(axes, initial=0).astype(np.float64)
    return np.where(largest > 0, largest, 1.0)


class Chunk(NamedTuple):
    """Where an array lies in a larger image, in the engine's three axes of space."""

    start: tuple[int, ...]
    whole: tuple[int, ...]
    # The part of the array to work on. The rest only supplies neighbours.
    begin: tuple[int, ...]
    end: tuple[int, ...]


class Image:
    """Views of the caller's data with the engine's four axes. A mask may have one channel for all.

    The axes of a batch come before those, with length 1 in a mask or weights that its images share.
    With `chunk`, the array is one piece of a larger image, and `layout` describes the piece.
    """

    __slots__ = (
        "array",
        "chunk",
        "dtype",
        "hidden",
        "largest_weight",
        "layout",
        "mask",
        "options",
        "pixels",
        "weights",
    )

    def __init__(
        self, array: Array, layout: Layout, options: Options, chunk: Chunk | None = None
    ) -> None:
        self.array, self.layout, self.options, self.chunk = array, layout, options, chunk
        self.dtype = pixel_type(array.dtype, "image")
        self.hidden: Array | None = None
        self.mask: Array | None = None
        self.weights: Array | None = None
        self.largest_weight: Any = 1.0
        if type(array) is not np.ndarray:
            if np.ma.is_masked(array):
                self.hidden = layout.four_axes(np.ma.getmaskarray(array))
            array = np.asarray(array)
        self.pixels = layout.four_axes(array if array.itemsize <= 8 else array.astype(np.float64))
        if options.mask is not None:
            self.mask = self._view_mask(as_array(options.mask, "mask"))

    def _view_mask(self, mask: Array) -> Array:
        mask = aligned_mask(mask, self.layout)
        mask = mask if type(mask) is np.ndarray else np.ma.filled(mask, 0)
        return self.layout.four_axes(mask if mask.dtype.char in "?B" else mask != 0)

    def weigh(self, weights: Array, largest: float | None = None) -> None:
        """`weights` are aligned. `largest` is that of the whole image, if this is a chunk."""
        self.weights = self.layout.four_axes(
            weights if weights.itemsize <= 8 else weights.astype(np.float64)
        )
        found = largest_weight(self.weights, (-4, -3, -2, -1)) if largest is None else largest
        self.largest_weight = np.broadcast_to(found, self.pixels.shape[:-4])

    def each(self) -> Iterator[tuple[tuple[int, ...], "Image"]]:
        """The images of a batch with their places in it, or just this one."""
        batch = self.pixels.shape[:-4]
        for place in np.ndindex(batch):
            one = copy.copy(self)
            for name in ("pixels", "mask", "hidden", "weights"):
                if (array := getattr(self, name)) is not None:
                    setattr(one, name, np.broadcast_to(array, batch + array.shape[-4:])[place])
            if self.weights is not None:
                one.largest_weight = self.largest_weight[place]
            yield place, one

    @property
    def nodata(self) -> float | None:
        """As the pixels hold it."""
        return None if self.options.nodata is None else as_stored(self.options.nodata, self.dtype)

    def samples(self, index: tuple[Any, ...]) -> Floats:
        """Some of the pixels, with NaN for the samples that take no part."""
        samples: Floats = self.pixels[index].astype(np.float64)
        valid = np.isfinite(samples)
        if (nodata := self.nodata) is not None:
            valid &= samples != nodata
        if self.mask is not None:
            valid &= np.broadcast_to(self.mask, self.pixels.shape)[index] != 0
        if self.hidden is not None:
            valid &= ~self.hidden[index]
        samples[~valid] = np.nan
        return samples
