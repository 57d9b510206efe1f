"""The tone functions of `PIL.ImageOps` and `PIL.ImageEnhance`, with the same results.

Any other name comes from those two modules.
"""

from __future__ import annotations as _annotations

from collections.abc import Sequence as _Sequence
from typing import Any as _Any

from PIL import Image as _Image
from PIL import ImageEnhance as _ImageEnhance
from PIL import ImageOps as _ImageOps

from . import _pictures, _real

__all__ = ["Brightness", "Contrast", "autocontrast", "equalize", "invert", "posterize", "solarize"]


def equalize(image: _Image.Image, mask: _Image.Image | None = None) -> _Image.Image:
    """Equalize each band of an L, RGB or P image; P becomes RGB.

    Only pixels where `mask` is not zero are counted, but all are mapped.

    Returns
    -------
    PIL.Image.Image
        A new image.
    """
    return _pictures.equalize(image, mask) or _ImageOps.equalize(image, mask)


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
    arguments = image, cutoff, ignore, mask, preserve_tone
    return _pictures.autocontrast(*arguments) or _ImageOps.autocontrast(*arguments)


def invert(image: _Image.Image) -> _Image.Image:
    """Swap black and white.

    Returns
    -------
    PIL.Image.Image
        A new image.
    """
    return _pictures.invert(image) or _ImageOps.invert(image)


def posterize(image: _Image.Image, bits: int) -> _Image.Image:
    """Keep the highest `bits` of each sample, from 1 to 8.

    Returns
    -------
    PIL.Image.Image
        A new image.
    """
    return _pictures.posterize(image, bits) or _ImageOps.posterize(image, bits)


def solarize(image: _Image.Image, threshold: int = 128) -> _Image.Image:
    """Invert the samples from `threshold` up.

    Returns
    -------
    PIL.Image.Image
        A new image.
    """
    return _pictures.solarize(image, threshold) or _ImageOps.solarize(image, threshold)


class _Blending(_ImageEnhance._Enhance):
    def enhance(self, factor: float) -> _Image.Image:
        """Give a new image. A factor of 1 changes nothing, and more adds."""
        return _pictures.enhance(self, factor) or super().enhance(factor)


class Brightness(_Blending, _ImageEnhance.Brightness):
    """Scales an image's distance from black."""


class Contrast(_Blending, _ImageEnhance.Contrast):
    """Scales an image's distance from its mean grey."""

    def __init__(self, image: _Image.Image) -> None:
        if (grey := _pictures.mean_grey_like(image)) is None:
            super().__init__(image)
        else:
            self.image, self.degenerate = image, grey


def __getattr__(name: str) -> _Any:
    return _real.real_name(name, "PIL.ImageOps", "PIL.ImageEnhance")
