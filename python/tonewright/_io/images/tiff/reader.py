"""Reading TIFF: every page, overview and mask, and how they belong together."""

import logging
import math
import threading
from collections.abc import Iterator
from contextlib import ContextDecorator, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import tifffile
from tifffile import EXTRASAMPLE, PHOTOMETRIC

from ...chunked import chunked, is_large
from ...detection import RAW_ADVICE
from ...document import Document, Page
from ...errors import DamagedError, UnsuitableError
from ...limit import PixelLimit, Reading
from ...samples import Pixels
from . import imagej
from .decoding import channels_last, has_windows, planes_of, segment_size, window_of
from .pages import COLOR_CHANNELS, LAB, band_colors, is_mask, page_of, with_colors
from .tags import OUR_TAGS, metadata_of, nodata_of, note_on_tags

_DNG_VERSION = 50706
_GDAL_COLORS = (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.RGB, PHOTOMETRIC.YCBCR, PHOTOMETRIC.PALETTE)


@contextmanager
def opened(path: Path) -> Iterator["Tiff"]:
    # OME metadata is read apart; tifffile would open the other files of a set.
    with _logged_errors() as errors, tifffile.TiffFile(path, is_ome=False) as file:
        yield Tiff(path, file, errors)


class Tiff:
    """An open file whose directories are sound."""

    def __init__(self, path: Path, file: Any, errors: list[str]) -> None:
        self.path, self._file, self._errors = path, file, errors
        found = list(_directories(file))
        self.directories = [directory for directory, _ in found]
        self._nested = {directory.offset for directory, nested in found if nested}
        # tifffile only logs a broken chain of pages or a lost tag, and goes on without them.
        if not found or any("TiffPages" in error or "offset" in error for error in errors):
            raise DamagedError("it is truncated, or its directory is damaged")
        for directory in self.directories:
            _check(directory)

    @property
    def codes(self) -> set[int]:
        """Of the first page's tags."""
        return {tag.code for tag in self.directories[0].tags}

    @property
    def is_one_raster(self) -> bool:
        """Whether it is one image, with any overviews and masks, that GDAL reads as we do."""
        first, *others = self.directories
        return (
            first.photometric in _GDAL_COLORS
            and (first.imagedepth == 1 and not first.is_imagej)
            and EXTRASAMPLE.ASSOCALPHA not in first.extrasamples
            and all(each.is_reduced or is_mask(each) for each in others)
        )

    def notes(self, kept: frozenset[int]) -> list[str]:
        notes = note_on_tags(self.directories, kept)
        if any(each.photometric in LAB for each in self.directories):
            notes.append("its Lab colours become sRGB, and those outside that gamut are clipped")
        return notes + ["its damaged tags are left out"] * bool(self._errors)

    def document(self, reading: Reading) -> Document:
        for directory in self.directories:
            claim(directory, reading)
        stack = _hidden_stack(self._file, reading)
        lazily = reading.lazily and is_large(sum(each.nbytes for each in self.directories))
        lazily &= stack is None
        pages: list[Page] = []
        parent = None
        for directory in self.directories:
            in_chunks = lazily and _is_worth_chunks(directory)
            for page in self._pages(directory, stack, reading.guard if in_chunks else None):
                if is_mask(directory):
                    page = replace(page, role="mask", parent=parent)
                elif directory.is_reduced and parent is not None and _alike(page, pages[parent]):
                    nodata = pages[parent].nodata if page.nodata is None else page.nodata
                    page = replace(page, role="overview", parent=parent, nodata=nodata)
                    page = replace(page, rgb=pages[parent].rgb, colors=pages[parent].colors)
                else:
                    page = with_colors(page, directory, band_colors(directory))
                    parent = len(pages)
                pages.append(page)
        return Document(_with_stains(pages), self.notes(OUR_TAGS))

    def _pages(
        self, directory: Any, stack: Pixels | None, guard: ContextDecorator | None
    ) -> Iterator[Page]:
        """With a `guard` for its reading, the page is a Dask array."""
        metadata = metadata_of(directory, self.path, directory.offset in self._nested)
        nodata = nodata_of(directory)
        # Sparse files leave out the tiles that hold nothing but this.
        directory.nodata = nodata or 0

        def window(rows: slice, columns: slice) -> Page:
            return page_of(
                directory, window_of(directory, self.path, rows, columns), metadata, nodata
            )

        if guard is not None:
            size, tile = (directory.imagelength, directory.imagewidth), segment_size(directory)
            yield chunked(guard(window), size, tile)
            return
        for plane in planes_of(directory, self.path) if stack is None else stack:
            yield page_of(directory, plane, metadata, nodata)
            # The tags describe the whole stack: keep them once.
            layout = replace(metadata.native["tiff"], tags={}, descriptions=(), ome=None)
            metadata = replace(metadata, native={"tiff": layout})


def claim(directory: Any, limit: PixelLimit) -> None:
    pixels = directory.imagedepth * directory.imagelength * directory.imagewidth
    tile = max(directory.tiledepth, 1) * directory.tilelength * directory.tilewidth
    # Small images are often stored in one larger tile, which must be decoded whole.
    limit.claim(max(pixels, tile) if tile > 2**24 else pixels, directory.samplesperpixel)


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


def _check(directory: Any) -> None:
    if _DNG_VERSION in directory.tags or directory.photometric == PHOTOMETRIC.CFA:
        raise UnsuitableError(RAW_ADVICE)
    if directory.samplesperpixel < COLOR_CHANNELS.get(directory.photometric, math.inf):
        name = getattr(directory.photometric, "name", directory.photometric)
        raise UnsuitableError(f"TIFF in the colour space {name} is not supported")
    if directory.dtype is None or directory.dtype.kind not in "biuf":
        raise UnsuitableError("its samples are not real numbers of a supported size")
    ends = map(sum, zip(directory.dataoffsets, directory.databytecounts, strict=False))
    if max(ends, default=math.inf) > directory.parent.filehandle.size:
        raise DamagedError("it is truncated")


def _hidden_stack(tiff: Any, limit: PixelLimit) -> Pixels | None:
    """The frames of a stack that has a directory for its first frame only, as ImageJ may write."""
    first = tiff.pages.first
    if len(tiff.pages) > 1 or first.subifds:
        return None
    count = tiff.series[0].size // first.size
    if count < (tiff.imagej_metadata or {}).get("images", 1) // first.samplesperpixel:
        raise DamagedError("it is truncated")
    if count <= 1 or not tiff.series[0].is_truncated:
        return None
    limit.claim((count - 1) * first.imagelength * first.imagewidth, first.samplesperpixel)
    return channels_last(tiff.series[0].asarray(), first)


def _is_worth_chunks(directory: Any) -> bool:
    """A long stack of small pages is faster in memory. CMYK keeps its black plate there."""
    is_cut_up = directory.is_tiled or is_large(directory.nbytes)
    return is_cut_up and has_windows(directory) and directory.photometric != PHOTOMETRIC.SEPARATED


def _alike(overview: Page, page: Page) -> bool:
    return (overview.channels, overview.pixels.dtype) == (page.channels, page.pixels.dtype)


def _with_stains(pages: list[Page]) -> list[Page]:
    layout = pages[0].metadata.native["tiff"]
    outer = [number for number, page in enumerate(pages) if not page.metadata.native["tiff"].nested]
    channels = max(
        map(imagej.channels, filter(imagej.is_description, layout.descriptions)), default=1
    )
    by_place = {place: place % channels for place in range(len(outer))} if channels > 1 else {}
    by_place = layout.ome.stains if layout.ome else by_place
    stains = {number: by_place.get(place) for place, number in enumerate(outer)}
    return [
        replace(page, stain=stains.get(number if page.parent is None else page.parent))
        if page.channels == 1
        else page
        for number, page in enumerate(pages)
    ]
