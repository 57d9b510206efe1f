"""An input array, and which of its pixels count."""

import sys
from typing import TYPE_CHECKING, Any

import numpy as np

from .._model.types import Array, as_stored, pixel_type
from .layout import Group, Layout
from .options import Options

if TYPE_CHECKING:
    from .._core import _Chunk, _Source

# Pillow modes whose arrays are not tones, or not the channels that they would be taken for.
_COLOUR_MODES = frozenset(("P", "PA", "CMYK", "YCbCr", "HSV", "LAB", "RGBX", "RGBa"))


def as_array(image: Any, name: str = "image") -> Array:
    """An array or a masked array, without a copy if `image` is one."""
    if type(image) is np.ndarray or is_masked(image):
        array: Array = image
        return array
    if hasattr(image, "getbands") and image.mode in _COLOUR_MODES:
        image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    try:
        return np.asarray(image)
    except ValueError as error:
        raise TypeError(f"{name} must be an array of numbers: {error}") from None


def is_masked(array: Any) -> bool:
    # NumPy imports its masked arrays on first use; until then there can be none.
    module = sys.modules.get("numpy.ma")
    return module is not None and isinstance(array, module.MaskedArray)


def is_lazy(array: Any) -> bool:
    """Whether this is a Dask array."""
    module = sys.modules.get("dask.array.core")
    return module is not None and isinstance(array, module.Array)


def check_mask(mask: Any, layout: Layout) -> None:
    if mask.dtype.kind not in "bui":
        raise TypeError(f"mask must be boolean (or integer, 0 for False), not {mask.dtype}")
    if mask.shape not in (layout.space, layout.shape):
        raise ValueError(f"mask must have the image's shape {layout.space}, not {mask.shape}")


class Image:
    """Views of the caller's data with the kernels' four axes.

    With `chunk`, the array is one piece of a larger image, and `layout` describes the piece.
    """

    __slots__ = ("array", "chunk", "dtype", "hidden", "layout", "mask", "nodata", "pixels")

    def __init__(
        self, array: Array, layout: Layout, options: Options, chunk: "_Chunk | None" = None
    ) -> None:
        self.array = array
        self.layout = layout
        self.chunk = chunk
        self.dtype = pixel_type(array.dtype, "image")
        self.hidden = self.mask = None
        if type(array) is not np.ndarray:
            if np.ma.is_masked(array):
                self.hidden = layout.four_axes(np.ma.getmaskarray(array))
            array = np.asarray(array)
        if self.dtype.itemsize > 8:
            array = array.astype(np.float64)
        self.pixels = layout.four_axes(array)
        self.nodata = None if options.nodata is None else as_stored(options.nodata, self.dtype)
        if options.mask is not None:
            self.mask = self._view_mask(as_array(options.mask, "mask"))

    def _view_mask(self, mask: Array) -> Array:
        check_mask(mask, self.layout)
        mask = np.ma.filled(mask, 0) if is_masked(mask) else mask
        if mask.dtype not in (np.bool_, np.uint8):
            mask = mask != 0
        if mask.shape == self.layout.space:
            return np.broadcast_to(self.layout.one_channel(mask), self.pixels.shape)
        return self.layout.four_axes(mask)

    @property
    def is_plain(self) -> bool:
        """Whether the caller has marked no pixels as invalid."""
        return self.mask is None and self.hidden is None and self.nodata is None

    def source(self, plane: int) -> "_Source":
        return self.pixels, plane, self.mask, self.hidden, self.nodata, self.chunk

    def sources(self, group: Group, positions_matter: bool = True) -> "list[_Source]":
        if not positions_matter and (joined := self.joined(group, self.pixels)) is not None:
            return [(joined, 0, None, None, self.nodata, None)]
        return [self.source(plane) for plane in group]

    def joined(self, group: Group, pixels: Array) -> Array | None:
        """Interleaved channels as one wide grey image, which is faster, if that is the same."""
        slices, rows, columns, channels = pixels.shape
        if len(group) == 1 or len(group) != channels or self.chunk is not None:
            return None
        if self.mask is not None or self.hidden is not None:
            return None
        if pixels.strides[2] != channels * pixels.strides[3]:
            return None
        return pixels.reshape(slices, rows, columns * channels, 1)
