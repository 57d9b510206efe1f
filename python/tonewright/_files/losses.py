"""What a destination has no place for, so that the user can be told."""

from collections.abc import Iterator

from .document import Document, Page
from .formats import CICP, DPI, EXIF, ICC, NODATA, OVERVIEWS, TIMING, XMP, Format


def losses(document: Document, target: Format) -> list[str]:
    lost = dict.fromkeys(what for page in document.pages for what in _lost(page, target))
    return [no_place(target, *lost)] if lost else []


def no_place(target: Format, *lost: str) -> str:
    *others, last = lost
    return f"{target.name} has no place for its {', '.join(others)}{' and ' * bool(others)}{last}"


def _lost(page: Page, target: Format) -> Iterator[str]:
    metadata = page.metadata
    held = {
        ICC: metadata.icc,
        CICP: metadata.cicp and not metadata.icc,
        EXIF: metadata.exif,
        XMP: metadata.xmp,
        DPI: metadata.dpi,
        TIMING: metadata.duration,
        # NaN needs no declaring.
        NODATA: page.nodata is not None and page.nodata == page.nodata,
        OVERVIEWS: page.role == "overview",
    }
    yield from (what for what, value in held.items() if value and what not in target.keeps)
    yield from (what for what, keeper in metadata.only_in.items() if keeper is not target)
