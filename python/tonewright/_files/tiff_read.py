"""Reading TIFF: every page, overview and mask, as grey or RGB with any further bands."""

import logging
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from tifffile import EXTRASAMPLE, PHOTOMETRIC

from .color import from_cmyk
from .document import Document, Metadata, Page
from .errors import UnsuitableError
from .limit import PixelLimit
from .samples import Pixels, full_range, in_native_order, rescale
from .tiff_tags import NODATA, metadata_of

_COLOR_CHANNELS = {
    PHOTOMETRIC.MINISWHITE: 1,
    PHOTOMETRIC.MINISBLACK: 1,
    PHOTOMETRIC.MASK: 1,
    PHOTOMETRIC.PALETTE: 1,
    PHOTOMETRIC.RGB: 3,
    PHOTOMETRIC.YCBCR: 3,
    PHOTOMETRIC.SEPARATED: 4,
}
_JPEG_COMPRESSIONS = (6, 7, 33007, 34892)


def read(path: Path, limit: PixelLimit) -> Document:
    # OME metadata is only copied; parsing it would open the other files of a set.
    with _logged_errors() as errors, tifffile.TiffFile(path, is_ome=False) as tiff:
        directories = list(_directories(tiff))
        # tifffile only logs a broken chain of pages or a lost tag, and goes on without them.
        if not directories or any("TiffPages" in error or "offset" in error for error in errors):
            raise ValueError("it is truncated, or its directory is damaged")
        for directory, _ in directories:
            _check(directory, limit)
        stack = _hidden_stack(tiff, limit)
        pages: list[Page] = []
        parent = None
        for directory, nested in directories:
            planes = _planes(directory) if stack is None else stack
            for page in _pages(directory, planes, path, nested):
                if directory.is_mask or directory.photometric == PHOTOMETRIC.MASK:
                    page = replace(page, role="mask", parent=parent)
                elif directory.is_reduced and parent is not None and _alike(page, pages[parent]):
                    nodata = pages[parent].nodata if page.nodata is None else page.nodata
                    page = replace(page, role="overview", parent=parent, nodata=nodata)
                else:
                    parent = len(pages)
                pages.append(page)
    return Document(pages, ["its damaged tags are left out"] if errors else [])


@contextmanager
def _logged_errors() -> Iterator[list[str]]:
    errors: list[str] = []
    thread = threading.get_ident()

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if record.thread == thread:
                errors.append(record.getMessage())

    logger, collector = logging.getLogger("tifffile"), Collector(logging.ERROR)
    logger.addHandler(collector)
    try:
        yield errors
    finally:
        logger.removeHandler(collector)


def _directories(tiff: Any) -> Iterator[tuple[Any, bool]]:
    """Each image directory, and whether it is a SubIFD."""
    for index in range(len(tiff.pages)):
        directory = tiff.pages[index].aspage()
        yield directory, False
        for child in directory.pages or ():
            yield child.aspage(), True


def _check(directory: Any, limit: PixelLimit) -> None:
    pixels = directory.imagedepth * directory.imagelength * directory.imagewidth
    tile = max(directory.tiledepth, 1) * directory.tilelength * directory.tilewidth
    # Small images are often stored in one larger tile, which must be decoded whole.
    limit.claim(max(pixels, tile) if tile > 2**24 else pixels, directory.samplesperpixel)
    if directory.samplesperpixel < _COLOR_CHANNELS.get(directory.photometric, math.inf):
        name = getattr(directory.photometric, "name", directory.photometric)
        raise UnsuitableError(f"TIFF in the colour space {name} is not supported")
    if directory.dtype is None or directory.dtype.kind not in "biuf":
        raise UnsuitableError("its samples are not real numbers of a supported size")
    ends = map(sum, zip(directory.dataoffsets, directory.databytecounts, strict=False))
    if max(ends, default=math.inf) > directory.parent.filehandle.size:
        raise ValueError("it is truncated")


def _hidden_stack(tiff: Any, limit: PixelLimit) -> Pixels | None:
    """The frames of a stack that has a directory for its first frame only, as ImageJ may write."""
    first = tiff.pages.first
    if len(tiff.pages) > 1 or first.subifds:
        return None
    count = tiff.series[0].size // first.size
    if count < (tiff.imagej_metadata or {}).get("images", 1) // first.samplesperpixel:
        raise ValueError("it is truncated")
    if count <= 1 or not tiff.series[0].is_truncated:
        return None
    limit.claim((count - 1) * first.imagelength * first.imagewidth, first.samplesperpixel)
    return _channels_last(tiff.series[0].asarray(), first)


def _planes(directory: Any) -> Pixels:
    return _channels_last(directory.asarray(), directory)


def _channels_last(samples: Pixels, directory: Any) -> Pixels:
    """As frames x H x W x C."""
    separate, _, height, width, contiguous = directory.shaped
    planes = np.moveaxis(in_native_order(samples).reshape(-1, *directory.shaped), 1, -1)
    return planes.reshape(-1, height, width, separate * contiguous)


def _alike(overview: Page, page: Page) -> bool:
    return (overview.channels, overview.pixels.dtype) == (page.channels, page.pixels.dtype)


def _pages(directory: Any, planes: Pixels, path: Path, nested: bool) -> Iterator[Page]:
    extras = directory.extrasamples[: planes.shape[-1] - _COLOR_CHANNELS[directory.photometric]]
    # Counted from the end, as the number of colour channels may change.
    alphas = [index - len(extras) for index, kind in enumerate(extras) if kind != 0]
    alpha = alphas[0] if alphas else None
    metadata = metadata_of(directory, path, nested, alpha)
    for plane in planes:
        yield _page(directory, plane, alpha, metadata)
        layout = metadata.native["tiff"]  # The tags describe the whole stack: keep them once.
        metadata = replace(metadata, native={"tiff": replace(layout, tags={})})


def _page(directory: Any, pixels: Pixels, alpha: int | None, metadata: Metadata) -> Page:
    photometric, bits = directory.photometric, directory.bitspersample
    colors = _COLOR_CHANNELS[photometric]
    nodata, stated = _nodata(directory), None
    if directory.is_mask or photometric == PHOTOMETRIC.MASK:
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
            _unpremultiply(pixels[..., :colors], pixels[..., -1:], high)
    if photometric == PHOTOMETRIC.MINISWHITE:
        pixels[..., 0] = low + high - pixels[..., 0]
        if nodata is not None:
            nodata = (low + high - pixels.dtype.type(nodata)).item()
    elif photometric == PHOTOMETRIC.SEPARATED:
        rgb, metadata = from_cmyk(pixels[..., :4], metadata)
        pixels, nodata = np.dstack([rgb, pixels[..., 4:]]), None
    elif photometric == PHOTOMETRIC.YCBCR and (
        directory.compression not in _JPEG_COMPRESSIONS or directory.planarconfig == 2
    ):
        pixels = _from_ycbcr(pixels)
    pixels = pixels[..., 0] if pixels.shape[2] == 1 else pixels
    return Page(pixels, colors > 1, alpha is not None, stated, nodata, metadata=metadata)


def _nodata(directory: Any) -> float | None:
    """GDAL's marker as a sample value, or None if no sample can have it."""
    try:
        value = float(str(directory.tags.valueof(NODATA)).replace(",", "."))
    except ValueError:
        return None
    if directory.dtype.kind == "f":
        return float(directory.dtype.type(value))
    low, high = full_range(directory.dtype)
    return int(value) if value.is_integer() and low <= value <= high else None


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


def _unpremultiply(color: Pixels, alpha: Pixels, opaque: int) -> None:
    straight = np.divide(color * float(opaque), alpha, out=np.zeros(color.shape), where=alpha > 0)
    color[...] = straight if color.dtype.kind == "f" else np.rint(straight).clip(0, opaque)


def _from_ycbcr(pixels: Pixels) -> Pixels:
    from PIL import Image

    if pixels.dtype != np.uint8 or pixels.shape[2] != 3:
        raise UnsuitableError("YCbCr TIFF is supported only with three 8-bit channels")
    return np.array(Image.frombytes("YCbCr", pixels.shape[1::-1], pixels.tobytes()).convert("RGB"))
