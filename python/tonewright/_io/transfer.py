"""Reading and writing: the steps that all formats share."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from .destination import output_types, pages_to_write
from .detection import detect
from .document import Document, Page
from .errors import UnsuitableError, blame, needs_extra, quiet_libraries
from .formats import BY_SUFFIX, EXIF, TIFF, Format, format_to_write, load, suffix_of
from .limit import DEFAULT_MAX_PIXELS, Reading
from .losses import losses
from .sidecars import noting_left_out, refresh_auxiliary, sidecars_of
from .writing.atomic import atomic_output


def read(
    path: Path,
    max_pixels: int = DEFAULT_MAX_PIXELS,
    *,
    dicom_window: bool = False,
    lazily: bool = False,
) -> Document:
    """Decode a file of any known format, unless its pages claim more than `max_pixels`.

    With `lazily`, the pixels of a large file may be Dask arrays.
    """
    source = detect(path)
    failure = f"cannot read this {source.name} file", "it is damaged or of an unusual kind"
    reading = Reading(max_pixels, dicom_window, lazily, blame(path, *failure))
    with blame(path, *failure), needs_extra(source.extra), quiet_libraries:
        document: Document = load(source.reader)(path, reading)
    # TIFF's reader may take them in, and otherwise makes the notes itself.
    return document if source is TIFF else noting_left_out(document, sidecars_of(path))


def write(
    document: Document, path: Path, overwrite: bool = False, quality: int | None = None
) -> list[str]:
    """Write pages of the types that `output_types` gave, in the format that the suffix names.

    `quality` is for a lossy format. Returns notes on what is left out.
    """
    target = format_to_write(path)
    assert target.writer is not None
    for page, output in zip(document.pages, output_types(document, path), strict=True):
        if page.role != "mask" and page.pixels.dtype != output.dtype:
            raise ValueError(f"{target.name} needs {output.dtype}, not {page.pixels.dtype}")
    pages, notes = pages_to_write(document, path), losses(document, target)
    if quality is not None and not target.lossy:
        notes.append(f"--quality has no effect on {target.name}, which is written without loss")
    with (
        atomic_output(path, overwrite) as draft,
        blame(path, f"cannot write {target.name}", "the encoder failed"),
        needs_extra(target.extra),
        quiet_libraries,
    ):
        pages = [_fitted(page, target, quality) for page in pages]
        if target.preparer:
            prepared: Document = load(target.preparer)(pages, path)
            pages, notes = [*prepared.pages], [*notes, *prepared.notes]
        load(target.writer)(pages, draft)
    notes += refresh_auxiliary(path, overwrite)
    stale = sidecars_of(path).values()
    return notes + [f"{each} was there before, and may not fit the result" for each in stale]


def _fitted(page: Page, target: Format, quality: int | None) -> Page:
    """What the format cannot declare is done to the pixels."""
    page = page if target.streams else replace(page, pixels=np.asarray(page.pixels))
    page = page if EXIF in target.keeps else page.turned()
    page = page if target.names_bands else page.as_rgb()
    page = page if target.more_nodata else page.with_one_nodata()
    if page.states_white and page.pixels.max() > page.white:
        raise UnsuitableError(f"there are samples above its white of {page.white}")
    if quality is None:
        return page
    return replace(page, metadata=replace(page.metadata, lossy=True, quality=quality))


def default_suffix(path: Path) -> str:
    """The suffix for this file's enhanced copy: its own, if that names a writable format."""
    suffix = suffix_of(path)
    named = BY_SUFFIX.get(suffix)
    if named is not None and named.writer:
        return path.name[-len(suffix) :]
    source = named or detect(path)
    return source.suffixes[0] if source.writer else source.substitute
