"""From the samples of a TIFF directory to grey or RGB, with any further bands and alpha."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from tifffile import EXTRASAMPLE, PHOTOMETRIC

from ...color import from_cmyk, from_lab
from ...document import Metadata, Page
from ...samples import Pixels, full_range, rescale, unpremultiply

GDAL_METADATA = 42112
_BAND_COLOR = re.compile(r'<Item name="COLORINTERP" sample="(\d+)"[^>]*>(\w+)<')
_RGB = ("red", "green", "blue")
LAB = (PHOTOMETRIC.CIELAB, PHOTOMETRIC.ICCLAB)
COLOR_CHANNELS = {
    PHOTOMETRIC.MINISWHITE: 1,
    PHOTOMETRIC.MINISBLACK: 1,
    PHOTOMETRIC.MASK: 1,
    PHOTOMETRIC.PALETTE: 1,
    PHOTOMETRIC.RGB: 3,
    PHOTOMETRIC.YCBCR: 3,
    PHOTOMETRIC.SEPARATED: 4,
    **dict.fromkeys(LAB, 3),
}


def is_mask(directory: Any) -> bool:
    return bool(directory.is_mask or directory.photometric == PHOTOMETRIC.MASK)


def alpha_of(directory: Any) -> int | None:
    """Counted from the end, as the number of colour channels may change."""
    count = directory.samplesperpixel - COLOR_CHANNELS[directory.photometric]
    extras = directory.extrasamples[:count]
    found = [index - len(extras) for index, kind in enumerate(extras) if kind != 0]
    names = band_colors(directory)
    found += [index for index in range(-len(extras), 0) if names[index] == "alpha"]
    return found[0] if found else None


def band_colors(directory: Any) -> list[str]:
    """What GDAL's tag calls the colour of each band, or nothing."""
    named = dict(_BAND_COLOR.findall(str(directory.tags.valueof(GDAL_METADATA, ""))))
    return [named.get(str(band), "").lower() for band in range(directory.samplesperpixel)]


def page_of(directory: Any, pixels: Pixels, metadata: Metadata, nodata: float | None) -> Page:
    photometric, bits = directory.photometric, directory.bitspersample
    colors, alpha, stated = COLOR_CHANNELS[photometric], alpha_of(directory), None
    if is_mask(directory):
        return Page.of(pixels, metadata)
    if photometric == PHOTOMETRIC.PALETTE:
        return Page.of(_expand_palette(directory, pixels, alpha, nodata), metadata)
    if isinstance(bits, int) and pixels.dtype.kind in "bu" and bits < 8 * pixels.itemsize:
        if bits < 8 or colors == 4:
            wide = np.promote_types(pixels.dtype, np.uint8)
            pixels = rescale(pixels, 2**bits - 1, wide)
            nodata = nodata and round(nodata * full_range(wide)[1] / (2**bits - 1))
        else:
            stated = (0, 2**bits - 1)
    low, high = stated or full_range(pixels.dtype)
    if alpha is not None:
        if alpha != -1:
            pixels = np.dstack([np.delete(pixels, alpha, axis=2), pixels[..., alpha]])
        if directory.extrasamples[alpha] == EXTRASAMPLE.ASSOCALPHA:
            unpremultiply(pixels[..., :colors], pixels[..., -1:], high)
    if photometric == PHOTOMETRIC.MINISWHITE:
        pixels[..., 0] = low + high - pixels[..., 0]
        if nodata is not None:
            nodata = (low + high - pixels.dtype.type(nodata)).item()
    elif photometric == PHOTOMETRIC.SEPARATED:
        rgb, metadata = from_cmyk(pixels[..., :4], metadata)
        pixels, nodata = np.dstack([rgb, pixels[..., 4:]]), None
    elif photometric in LAB:
        rgb = from_lab(pixels[..., :3], is_signed=photometric == PHOTOMETRIC.CIELAB)
        pixels, nodata = np.dstack([rgb, pixels[..., 3:].astype(rgb.dtype)]), None
        metadata = replace(metadata, icc=None)
    pixels = pixels[..., 0] if pixels.shape[2] == 1 else pixels
    return Page(pixels, colors > 1, alpha is not None, stated, nodata, metadata=metadata)


def with_colors(page: Page, directory: Any, names: Sequence[str]) -> Page:
    """`names` are the colours of the file's bands. Maps often have blue first."""
    names = [*names]
    if (alpha := alpha_of(directory)) is not None:
        del names[alpha]
    if not {*names} >= {*_RGB} or page.channels - page.alpha != len(names):
        return page
    colors = tuple(map(names.index, _RGB))
    if page.rgb and colors == (0, 1, 2):
        return page
    return replace(page, rgb=False, colors=colors if len(names) == len(_RGB) else None)


def _expand_palette(directory: Any, pixels: Pixels, alpha: int | None, nodata: Any) -> Pixels:
    table = directory.colormap.T
    if table.max() > 255:  # Otherwise it is from a writer that stores 8-bit colours.
        table = table >> 8
    table = table.astype(np.uint8)
    if (table == table[:, :1]).all():
        table = table[:, :1]
    colors: Pixels = np.take(table, pixels[..., 0], axis=0)
    if alpha is not None:
        opaque = 2**directory.bitspersample - 1
        return np.dstack([colors, rescale(pixels[..., alpha], opaque, np.uint8)])
    if nodata is not None:
        return np.dstack([colors, rescale(pixels[..., 0] != nodata, 1, np.uint8)])
    return colors
