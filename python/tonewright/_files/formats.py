"""The table of formats: how each is recognised, and what it can hold."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from .errors import FileError, blame


@dataclass(frozen=True)
class Format:
    name: str
    suffixes: tuple[str, ...]
    signature: bytes  # A pattern for the start of the file.
    reader: str  # "module.function", imported on first use.
    writer: str | None = None
    substitute: str = ".tif"  # What a read-only format is written as.
    depth: int | None = 8  # The widest unsigned samples; None if any type will do.
    color: bool = True
    alpha: bool = False
    bands: bool = False  # Channels besides grey, RGB and alpha.
    pages: bool = False
    animation: bool = False
    exif: bool = False
    max_side: int = 2**31 - 1


DICOM = Format("DICOM", (".dcm", ".dicom"), rb".{128}DICM", "dicom.read")
TIFF = Format(
    "TIFF", (".tif", ".tiff", ".btf"), rb"II[*+]\0|MM\0[*+]", "tiff_read.read", "tiff_write.write",
    depth=None, alpha=True, bands=True, pages=True, exif=True,
)  # fmt: skip
NPY = Format(
    "NumPy", (".npy",), rb"\x93NUMPY", "npy.read", "npy.write",
    depth=None, alpha=True, bands=True, pages=True,
)  # fmt: skip
PPM = Format("PPM", (".ppm", ".pnm"), rb"P[36][\s#]", "pnm.read", "pnm.write", depth=16, pages=True)
PGM = replace(PPM, name="PGM", suffixes=(".pgm",), signature=rb"P[25][\s#]", color=False)
FORMATS = (
    DICOM,  # First, because its preamble may hold the header of another format.
    TIFF,
    Format(
        "JPEG", (".jpg", ".jpeg", ".jpe", ".jfif"), rb"\xff\xd8\xff", "jpeg.read", "jpeg.write",
        exif=True, max_side=65500,
    ),
    Format(
        "PNG", (".png", ".apng"), rb"\x89PNG\r\n\x1a\n", "png.read", "png.write",
        depth=16, alpha=True, animation=True, exif=True, max_side=1_000_000,
    ),
    Format(
        "WebP", (".webp",), rb"RIFF.{4}WEBP", "webp.read", "webp.write",
        alpha=True, animation=True, exif=True, max_side=16383,
    ),
    Format("BMP", (".bmp",), rb"BM.{13}\0\0\0", "bmp.read", "bmp.write", alpha=True),
    Format("GIF", (".gif",), rb"GIF8[79]a", "pillow.read_gif", substitute=".png"),
    Format("PBM", (".pbm",), rb"P[14][\s#]", "pnm.read", substitute=".pgm"),
    PGM,
    PPM,
    NPY,
)  # fmt: skip

BY_SUFFIX = {suffix: entry for entry in FORMATS for suffix in entry.suffixes}
READABLE_SUFFIXES = frozenset(BY_SUFFIX)
WRITABLE_SUFFIXES = frozenset(suffix for suffix, entry in BY_SUFFIX.items() if entry.writer)


def load(function: str) -> Callable[..., Any]:
    module, name = function.split(".")
    found: Callable[..., Any] = getattr(import_module(f".{module}", __package__), name)
    return found


def detect(path: Path) -> Format:
    """The format of an existing file, from its first bytes."""
    with blame(path, "cannot read"), path.open("rb") as file:
        start = file.read(132)
    for entry in FORMATS:
        if re.match(entry.signature, start, re.DOTALL):
            return entry
    if not start:
        raise FileError(path, "the file is empty")
    if path.suffix.lower() in DICOM.suffixes and start[:2] in (b"\2\0", b"\x08\0", b"\0\x08"):
        return DICOM  # Old files have no preamble and start with their first group of elements.
    names = ", ".join(entry.name for entry in FORMATS)
    raise FileError(path, f"not an image in a known format ({names})")


def is_dicom(path: Path) -> bool:
    try:
        return path.is_file() and detect(path) is DICOM
    except FileError:
        return False


def format_to_write(path: Path) -> Format:
    entry = BY_SUFFIX.get(path.suffix.lower())
    if entry is None:
        choices = ", ".join(entry.suffixes[0] for entry in FORMATS if entry.writer)
        raise FileError(path, f"the suffix names no known format; use one of {choices}")
    if entry.writer is None:
        raise FileError(path, f"{entry.name} is read but not written; use {entry.substitute}")
    return entry
