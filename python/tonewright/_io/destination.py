"""What a destination can hold, worked out before any pixel is enhanced."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .document import Document, OutputType, Page
from .errors import FileError
from .formats import MASK, OVERVIEWS, Format, format_to_write
from .samples import full_range, range_up_to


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
    pages_to_write(document, path)
    if required is not None and _nearest(required, target) != required:
        raise FileError(path, f"{target.name} cannot hold {required}; use .tif")
    wanted = preferred if required is None else required
    return [
        _output_type(
            page, target, _nearest(page.pixels.dtype if wanted is None else wanted, target)
        )
        for page in document.pages
    ]


def pages_to_write(document: Document, path: Path) -> list[Page]:
    """All the pages, less the overviews and masks where the format has no place for them."""
    target = format_to_write(path)
    pages = _pages_for(document, target)
    if problem := _obstacle(pages, target):
        raise FileError(path, f"{target.name} cannot hold {problem}")
    return pages


def can_hold(document: Document, path: Path) -> bool:
    target = format_to_write(path)
    return _obstacle(_pages_for(document, target), target) is None


def _pages_for(document: Document, target: Format) -> list[Page]:
    is_kept = {"image": True, "overview": OVERVIEWS in target.keeps, "mask": MASK in target.keeps}
    return [page for page in document.pages if is_kept[page.role]]


def _obstacle(pages: Sequence[Page], target: Format) -> str | None:
    if not pages:
        return "a mask page; use .tif"
    for page in pages:
        # Three bands that the file does not call RGB are still shown as such.
        if page.channels - page.alpha not in (1, 3) and not target.bands:
            return f"{page.channels - page.alpha} bands; use .tif"
    if len(pages) > 1 and not target.pages:
        animated = all(page.metadata.duration is not None for page in pages)
        are_views = target.views and all(page.metadata.is_view for page in pages)
        if not (are_views or (animated and target.animation)):
            return f"{len(pages)} " + ("frames; use .png" if animated else "pages; use .tif")
    if target.one_array and len({(page.pixels.shape, page.pixels.dtype) for page in pages}) > 1:
        return "pages of different sizes or types; use .tif"
    for page in pages:
        if page.alpha and not target.alpha:
            return "transparency; use .png or .tif"
        if page.channels > 2 and not target.color:
            return "colour; use .ppm"
        if max(page.pixels.shape[:2]) > target.max_side:
            return f"a side of more than {target.max_side:,} pixels; use .tif"
    return None


def _nearest(dtype: np.dtype[Any], target: Format) -> np.dtype[Any]:
    if target.types is None:
        return dtype
    choices = [
        dtype.name,
        "float32" * (dtype.kind == "f"),
        "uint16" * (dtype.itemsize > 1),
        "uint8",
    ]
    return np.dtype(next(name for name in choices if name in target.types))


def _output_type(page: Page, target: Format, dtype: np.dtype[Any]) -> OutputType:
    is_same_type, white = dtype == page.pixels.dtype, None
    if is_same_type and (page.states_white or dtype == np.int16) and page.white in target.whites:
        white = page.white
    elif dtype == np.uint16 and target.whites:
        white = target.whites[0]
    white = None if white == full_range(dtype)[1] else white
    low, high = range_up_to(white, dtype)
    pads = page.metadata.pads
    if is_same_type and page.nodata is not None and not pads:
        nodata = page.nodata
        # Such files have no marker, so it is only a tone that is left alone.
        if (white or page.states_white) and page.white != high:
            nodata = min(round(nodata * high / page.white), high)
        return OutputType(dtype, (low, high), nodata, white)
    may_have_nan = page.pixels.dtype.kind == "f" and not is_same_type
    if page.nodata is None and not (may_have_nan and np.isnan(page.bands.min())):
        # A slice without padding must still match those of its series that have some.
        return OutputType(dtype, (low + (pads and dtype.kind != "f"), high), white=white)
    # The old marker may not fit the new type.
    if dtype.kind == "f":
        return OutputType(dtype, (low, high), nodata=np.nan)
    return OutputType(dtype, (low + 1, high), low, white)
