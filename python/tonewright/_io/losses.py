"""What a destination has no place for, so that the user can be told."""

from collections.abc import Iterator

from .color import page_profile
from .document import Document, Page
from .formats import (
    CICP,
    DPI,
    EXIF,
    ICC,
    MASK,
    NODATA,
    OVERVIEWS,
    PIXEL_SHAPE,
    TIMING,
    WEBP,
    XMP,
    Format,
)


def losses(document: Document, target: Format) -> list[str]:
    lost = dict.fromkeys(what for page in document.pages for what in _lost(page, target))
    return [f"left out of the {target.name} file: {'; '.join(lost)}"] if lost else []


def _lost(page: Page, target: Format) -> Iterator[str]:
    metadata = page.metadata
    held = {
        ICC: metadata.icc,
        CICP: metadata.cicp and not metadata.icc,
        EXIF: metadata.exif,
        XMP: metadata.xmp,
        DPI: metadata.dpi,
        PIXEL_SHAPE: metadata.pixel_shape,
        TIMING: metadata.duration,
        # NaN needs no declaring.
        NODATA: page.nodata is not None and page.nodata == page.nodata,
        OVERVIEWS: page.role == "overview",
        MASK: page.role == "mask",
    }
    yield from (what for what, value in held.items() if value and what not in target.keeps)
    if metadata.icc and ICC in target.keeps and not _fits_profile(page, target):
        yield ICC
    yield from (what for what, keeper in metadata.only_in.items() if keeper is not target)


def _fits_profile(page: Page, target: Format) -> bool:
    return page_profile(page) is not None and (page.rgb or target is not WEBP)  # It has no grey.
