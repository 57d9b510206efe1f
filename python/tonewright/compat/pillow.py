"""`equalize` and `autocontrast` of `PIL.ImageOps`, with the same results."""

from __future__ import annotations as _annotations

from collections.abc import Sequence as _Sequence

import numpy as _np
from PIL import Image as _Image

from . import _arrays

__all__ = ["autocontrast", "equalize"]

_LEVELS = _np.arange(256)


def equalize(image: _Image.Image, mask: _Image.Image | None = None) -> _Image.Image:
    """Equalize each band of an L, RGB or P image; P becomes RGB.

    Only pixels where `mask` is not zero are counted, but all are mapped.

    Returns
    -------
    PIL.Image.Image
        A new image.
    """
    bands = _Bands(image.convert("RGB") if image.mode == "P" else image)
    return bands.mapped([_equalizing_table(counts) for counts in bands.histograms(mask)])


def _equalizing_table(counts: _arrays.Array) -> _arrays.Array:
    darker = counts.cumsum() - counts
    occupied = counts.nonzero()[0]
    # The brightest pixels are left out, so that they map to white.
    per_level = int(darker[occupied[-1]]) // 255 if occupied.size else 0
    return _np.minimum((darker + per_level // 2) // per_level, 255) if per_level else _LEVELS


def autocontrast(
    image: _Image.Image,
    cutoff: float | tuple[float, float] = 0,
    ignore: int | _Sequence[int] | None = None,
    mask: _Image.Image | None = None,
    preserve_tone: bool = False,
) -> _Image.Image:
    """Stretch each band of an L or RGB image to run from 0 to 255.

    `cutoff` is the percentage of pixels let go at each end, or a (dark, bright)
    pair. Levels in `ignore` and pixels where `mask` is zero are not counted.
    With `preserve_tone` all bands get one stretch, that of the image in grey.

    Returns
    -------
    PIL.Image.Image
        A new image.
    """
    bands = _Bands(image)
    counted = _Bands(image.convert("L")) if preserve_tone and image.mode != "L" else bands
    histograms = counted.histograms(mask)
    if ignore is not None:
        histograms[:, [ignore] if isinstance(ignore, int) else list(ignore)] = 0
    percents = cutoff if cutoff and isinstance(cutoff, tuple) else (cutoff or 0, cutoff or 0)
    return bands.mapped([_stretching_table(counts, *percents[:2]) for counts in histograms])


def _stretching_table(counts: _arrays.Array, dark: float, bright: float) -> _arrays.Array:
    sums = counts.cumsum()
    total = int(sums[-1])
    darkest, brightest = int(total * dark // 100), int(total * bright // 100)
    low = int(sums.searchsorted(darkest, "right"))
    high = min(int(sums.searchsorted(total - brightest)), 255)
    if high <= low:
        return _LEVELS
    gain = 255 / (high - low)
    return _np.minimum(_np.maximum(_LEVELS * gain - low * gain, 0), 255).astype(int)


class _Bands:
    """Counts and maps an image.

    Pillow lends out no pixels, only copies. For grey our kernels repay the copy; for colour they do
    not, and Pillow's own loops run.
    """

    def __init__(self, image: _Image.Image) -> None:
        image.load()
        if image.mode == "P":
            raise NotImplementedError("mode P is not supported; convert the image to RGB")
        if image.mode not in ("L", "RGB"):
            raise OSError(f"not supported for mode {image.mode}")
        self._image = image
        self._grey = None
        if image.mode == "L" and image.width and image.height:
            self._grey = _np.frombuffer(image.tobytes(), _np.uint8).reshape(image.height, -1)

    def histograms(self, mask: _Image.Image | None) -> _arrays.Array:
        if self._grey is not None and mask is None:
            return _arrays.count_integers(self._grey, 0, 255)[None]
        counts = self._image.histogram(mask)
        return _np.fromiter(counts, _np.int64, len(counts)).reshape(-1, 256)

    def mapped(self, tables: list[_arrays.Array]) -> _Image.Image:
        """One table serves all bands."""
        if self._grey is None:
            entries = _np.concatenate(tables).tolist()
            return self._image.point(entries * (len(self._image.mode) // len(tables)))
        pixels = _arrays.look_up(self._grey, tables[0].astype(_np.uint8))
        result = _Image.new("L", self._image.size, None)
        result.frombytes(pixels.data)
        result.info = self._image.info.copy()
        return result
