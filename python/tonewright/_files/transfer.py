"""Reading and writing: the steps that all formats share."""

from pathlib import Path

from .atomic import atomic_output
from .destination import output_types, pages_to_write
from .document import Document
from .errors import blame, needs_extra, quiet_libraries
from .formats import BY_SUFFIX, detect, format_to_write, load
from .limit import DEFAULT_MAX_PIXELS, PixelLimit


def read(path: Path, max_pixels: int = DEFAULT_MAX_PIXELS) -> Document:
    """Decode a file of any known format, unless its pages claim more than `max_pixels`."""
    source = detect(path)
    with blame(path, f"cannot read this {source.name} file"), needs_extra("cli"), quiet_libraries:
        document: Document = load(source.reader)(path, PixelLimit(max_pixels))
    return document


def write(document: Document, path: Path, overwrite: bool = False) -> None:
    """Write pages of the types that `output_types` gave, in the format that the suffix names."""
    target = format_to_write(path)
    assert target.writer is not None
    for page, output in zip(document.pages, output_types(document, path), strict=True):
        if page.pixels.dtype != output.dtype:
            raise ValueError(f"{target.name} needs {output.dtype}, not {page.pixels.dtype}")
    pages = pages_to_write(document, path)
    with (
        atomic_output(path, overwrite) as temporary,
        blame(path, f"cannot write {target.name}"),
        needs_extra("cli"),
        quiet_libraries,
    ):
        if not target.exif:
            pages = [page.turned() for page in pages]
        load(target.writer)(pages, temporary)


def default_suffix(path: Path) -> str:
    """The suffix for this file's enhanced copy: its own, if that names a writable format."""
    named = BY_SUFFIX.get(path.suffix.lower())
    if named is not None and named.writer:
        return path.suffix
    source = named or detect(path)
    return source.suffixes[0] if source.writer else source.substitute
