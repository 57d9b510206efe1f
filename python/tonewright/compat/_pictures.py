"""Counting, mapping and blending Pillow's images in Pillow's own memory.

It lends that by Arrow's interface, from version 11.2 on. Where it cannot, its own loops run.
"""

import math
from typing import Any

import numpy as np
from PIL import Image

from .. import _core
from ._arrays import BYTES, Array, equalizing_tables, is_number

_CORE: Any = Image.core  # type: ignore[attr-defined]
# A block of memory holds under 2**31 bytes, and a pixel takes up to four.
_MOST_PIXELS = 2**29 - 1
_FEWEST_TO_BLEND = 80_000  # Samples. Lending their memory takes as long as Pillow does for fewer.


def _can_lend(image: Image.Image) -> bool:
    return hasattr(image, "__arrow_c_array__") and 0 < image.width * image.height <= _MOST_PIXELS


def _lent(image: Any) -> Array:
    """Slices, rows, columns and channels. A pixel of several bands takes four bytes."""
    width, height = image.size
    return _core.arrow_bytes(image.__arrow_c_array__()[1]).reshape(1, height, width, -1)


def _blank_like(image: Any) -> Image.Image:
    """In one block, which can always be lent."""
    blank: Image.Image = image._new(_CORE.new_block(image.mode, image.size))
    return blank


class _Pixels:
    """Those of a loaded image, or of a copy."""

    def __init__(self, image: Image.Image) -> None:
        self._image, self._copy = image, None
        # Someone else's memory has rows in any order. Aligned rows have gaps.
        if not image.readonly and _CORE.get_alignment() == 1:
            try:
                self.array = _lent(image)
                return
            except ValueError:
                pass  # A large image lies in several blocks.
        self._copy = _blank_like(image)
        self._copy.paste(image)
        self.array = _lent(self._copy)

    def result(self) -> tuple[Image.Image, Array]:
        """An image to write to, and its pixels. They may be `array`."""
        if self._copy is not None:
            return self._copy, self.array
        blank = _blank_like(self._image)
        return blank, _lent(blank)


class _Bands:
    """Counts and maps an L or RGB image."""

    def __init__(self, image: Image.Image) -> None:
        image.load()
        self._image, self._count = image, len(image.mode)
        self._pixels = _Pixels(image) if _can_lend(image) else None

    def histograms(self, mask: Image.Image | None) -> Array:
        if self._pixels is not None and mask is None:
            return _core.count_planes(self._pixels.array, self._count).reshape(-1, 256)
        counts = self._image.histogram(mask)
        return np.fromiter(counts, np.int64, len(counts)).reshape(-1, 256)

    def mapped(self, tables: Array) -> Image.Image:
        """By a table for each band, or one for all."""
        if self._pixels is None:
            return self._image.point(np.resize(tables, 256 * self._count).tolist())
        result, out = self._pixels.result()
        _core.look_up_planes(self._pixels.array, tables.astype(np.uint8), self._count, out)
        return result


def _has_tones(image: Any) -> bool:
    return isinstance(image, Image.Image) and image.mode in ("L", "RGB")


# Each of these takes the arguments of Pillow's function, and returns None for what it leaves to it.


def equalize(image: Any, mask: Any = None) -> Image.Image | None:
    if isinstance(image, Image.Image) and image.mode == "P":
        image = image.convert("RGB")
    if not _has_tones(image):
        return None
    bands = _Bands(image)
    return bands.mapped(equalizing_tables(bands.histograms(mask))[0])


def autocontrast(
    image: Any, cutoff: Any = 0, ignore: Any = None, mask: Any = None, preserve_tone: Any = False
) -> Image.Image | None:
    if not _has_tones(image):
        return None
    bands = _Bands(image)
    counted = _Bands(image.convert("L")) if preserve_tone and image.mode != "L" else bands
    histograms = counted.histograms(mask)
    if ignore is not None:
        histograms[:, [ignore] if isinstance(ignore, int) else list(ignore)] = 0
    percents = cutoff if cutoff and isinstance(cutoff, tuple) else (cutoff or 0, cutoff or 0)
    return bands.mapped(np.array([_stretching_table(each, *percents[:2]) for each in histograms]))


def _stretching_table(counts: Array, dark: float, bright: float) -> Array:
    sums = counts.cumsum()
    total = int(sums[-1])
    darkest, brightest = int(total * dark // 100), int(total * bright // 100)
    low = int(sums.searchsorted(darkest, "right"))
    high = min(int(sums.searchsorted(total - brightest)), 255)
    if high <= low:
        return BYTES
    gain = 255 / (high - low)
    return np.minimum(np.maximum(BYTES * gain - low * gain, 0), 255).astype(int)


def invert(image: Any) -> Image.Image | None:
    return _Bands(image).mapped(255 - BYTES) if _has_tones(image) else None


def posterize(image: Any, bits: Any) -> Image.Image | None:
    if not (_has_tones(image) and type(bits) is int and 1 <= bits <= 8):
        return None
    return _Bands(image).mapped(BYTES & -(256 >> bits))


def solarize(image: Any, threshold: Any = 128) -> Image.Image | None:
    if not (_has_tones(image) and is_number(threshold)):
        return None
    return _Bands(image).mapped(np.where(threshold > BYTES, BYTES, 255 - BYTES))


def mean_grey_like(image: Any) -> Image.Image | None:
    """What ImageEnhance's Contrast blends from."""
    if not (_has_tones(image) and _can_lend(image)):
        return None
    (counts,) = _Bands(image if image.mode == "L" else image.convert("L")).histograms(None)
    mean = int(int(counts @ BYTES) / (image.width * image.height) + 0.5)
    return Image.new(image.mode, image.size, (mean,) * len(image.mode))


def is_worth_blending(image: Image.Image) -> bool:
    (width, height), mode = image.size, image.mode
    return width * height * len(mode) >= _FEWEST_TO_BLEND and mode in ("L", "LA", "RGB", "RGBA")


def enhance(self: Any, factor: Any) -> Image.Image | None:
    """The method of ImageEnhance's classes, which blends from `degenerate` to `image`."""
    start, end = self.degenerate, self.image
    if not (is_worth_blending(start) and _can_lend(start)):
        return None
    start.load()
    end.load()
    if not (is_number(factor) and math.fabs(factor) < 1e30):
        return None
    if (end.mode, end.size) != (start.mode, start.size):
        return None
    first = _Pixels(start)
    result, out = first.result()
    _core.blend_bytes(first.array, _Pixels(end).array, factor, out)
    return result
