"""What a destination can hold, worked out before any pixel is enhanced."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .document import Document, OutputType, Page
from .errors import FileError
from .formats import NPY, PGM, PPM, TIFF, Format, format_to_write
from .samples import full_range


def output_types(
    document: Document,
    path: Path,
    required: np.dtype[Any] | None = None,
    preferred: np.dtype[Any] | None = None,
) -> list[OutputType]:
    """The type to enhance each page into. Refuses a destination that would lose part of it.

    That is the `required` type, or else the nearest to the `preferred` one or the page's own.
    """
    target = format_to_write(path)
    animated = len(pages_to_write(document, path)) > 1 and target.animation
    depth = 8 if animated else target.depth
    if required is not None and _nearest(required, depth) != required:
        raise FileError(path, f"{target.name} cannot hold {required}; use .tif")
    wanted = preferred if required is None else required
    return [
        _output_type(page, target, _nearest(page.pixels.dtype if wanted is None else wanted, depth))
        for page in document.pages
    ]


def pages_to_write(document: Document, path: Path) -> list[Page]:
    """All the pages, less the overviews where the format has no place for them."""
    target = format_to_write(path)
    pages = [page for page in document.pages if target is TIFF or page.role != "overview"]
    if problem := _obstacle(pages, target):
        raise FileError(path, f"{target.name} cannot hold {problem}")
    return pages


def _obstacle(pages: Sequence[Page], target: Format) -> str | None:
    for page in pages:
        if page.role == "mask" and target is not TIFF:
            return "a mask page; use .tif"
        # Three bands that the file does not call RGB are still shown as such.
        if page.channels - page.alpha not in (1, 3) and not target.bands:
            return f"{page.channels - page.alpha} bands; use .tif"
    if len(pages) > 1 and not target.pages:
        animated = all(page.metadata.duration is not None for page in pages)
        if not (animated and target.animation):
            return f"{len(pages)} " + ("frames; use .png" if animated else "pages; use .tif")
    if target is NPY and len({(page.pixels.shape, page.pixels.dtype) for page in pages}) > 1:
        return "pages of different sizes or types; use .tif"
    for page in pages:
        if page.alpha and not target.alpha:
            return "transparency; use .png or .tif"
        if page.channels > 2 and not target.color:
            return "colour; use .ppm"
        if max(page.pixels.shape[:2]) > target.max_side:
            return f"a side of more than {target.max_side:,} pixels; use .tif"
    return None


def _nearest(dtype: np.dtype[Any], depth: int | None) -> np.dtype[Any]:
    if depth is None:
        return dtype
    return np.dtype(np.uint16 if depth == 16 and dtype.itemsize > 1 else np.uint8)


def _output_type(page: Page, target: Format, dtype: np.dtype[Any]) -> OutputType:
    low, high = full_range(dtype)
    if dtype == page.pixels.dtype:
        if target in (PGM, PPM):
            high = page.metadata.native.get("maxval", high)
        return OutputType(dtype, (low, high), page.nodata)
    if page.nodata is None and not (page.pixels.dtype.kind == "f" and np.isnan(page.bands.min())):
        return OutputType(dtype, (low, high))
    # The old marker may not fit the new type.
    if dtype.kind == "f":
        return OutputType(dtype, (low, high), nodata=np.nan)
    return OutputType(dtype, (low + 1, high), nodata=low)
