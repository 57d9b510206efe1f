"""Telling what a file is."""

import os
import re
import zlib
from pathlib import Path

from .errors import FileError, blame
from .formats import BY_SUFFIX, DICOM, FORMATS, TIFF, ZARR, Format, suffix_of

RAW_ADVICE = (
    "this is a camera raw file, which holds sensor readings and not yet a picture; "
    "develop it to a 16-bit TIFF first, with darktable or RawTherapee for example"
)
_RAW_SUFFIXES = frozenset(
    {".3fr", ".arw", ".cr2", ".cr3", ".crw", ".dcr", ".dng", ".erf", ".iiq", ".kdc", ".mef", ".mos"}
    | {".mrw", ".nef", ".nrw", ".orf", ".pef", ".raf", ".rw2", ".rwl", ".sr2", ".srw", ".x3f"}
)
_RAW_SIGNATURE = rb"II\*\0.{4}CR|.{4}ftypcrx |II.{4}HEAPCCDR|FUJIFILMCCD|IIR[OS]|MMOR|IIU\0|FOVb"
_OTHER_IMAGE_SUFFIXES = frozenset(
    {".czi", ".dds", ".dpx", ".ico", ".jxl", ".jxr", ".lif", ".mrc", ".nd2"}
    | {".nrrd", ".pcx", ".pfm", ".psb", ".psd", ".qoi", ".svg", ".tga", ".xcf"}
)
_START_BYTES = 512


def detect(path: Path) -> Format:
    """The format of an existing file, from its first bytes."""
    with blame(path, "cannot read"):
        if is_zarr(path):
            return ZARR
        start, is_packed = _start_of(path)
    suffix = path.suffix.lower()
    found = next((each for each in FORMATS if re.match(each.signature, start, re.DOTALL)), None)
    # Most raw files are TIFFs that begin with a small preview.
    is_raw = suffix in _RAW_SUFFIXES and found in (TIFF, None)
    if not start:
        raise FileError(path, "the file is empty")
    if is_raw or re.match(_RAW_SIGNATURE, start, re.DOTALL):
        raise FileError(path, RAW_ADVICE)
    if found and is_packed and not found.suffixes[-1].endswith(".gz"):
        raise FileError(path, f"this {found.name} file is packed with gzip; unpack it first")
    if found:
        return found
    if suffix in DICOM.suffixes and start[:2] in (b"\2\0", b"\x08\0", b"\0\x08"):
        return DICOM  # Old files have no preamble and start with their first group of elements.
    names = ", ".join(entry.name for entry in FORMATS)
    raise FileError(path, f"not an image in a known format ({names})")


def _start_of(path: Path) -> tuple[bytes, bool]:
    """The first bytes, and whether they had to be unpacked."""
    with path.open("rb") as file:
        start = file.read(8 * _START_BYTES)
    if start.startswith(b"\x1f\x8b\x08"):
        try:
            return zlib.decompressobj(wbits=31).decompress(start, _START_BYTES) or start, True
        except zlib.error:
            pass
    return start, False


def is_zarr(path: Path) -> bool:
    """Whether this folder is an array or a group of them."""
    return any(os.path.lexists(path / name) for name in ("zarr.json", ".zarray", ".zgroup"))


def is_dicom(path: Path) -> bool:
    return _detected(path) is DICOM


def holds_light(path: Path) -> bool:
    """Whether its format is one for linear light."""
    found = _detected(path)
    return found is not None and found.is_linear


def why_skipped(path: Path) -> str | None:
    """For an image that a search leaves out, what to tell the user. None for other files."""
    suffix = suffix_of(path)
    if suffix in BY_SUFFIX and not BY_SUFFIX[suffix].is_installed:
        return f"{BY_SUFFIX[suffix].name}, which needs the {BY_SUFFIX[suffix].extra} extra"
    if suffix in _RAW_SUFFIXES:
        return "camera raw, which must be developed first"
    if suffix in _OTHER_IMAGE_SUFFIXES or suffix == ".hdr":
        return "a format that is not read"
    found = None if path.name == "DICOMDIR" else _detected(path)
    return f"{found.name} with another suffix, which is read only if it is named" if found else None


def _detected(path: Path) -> Format | None:
    try:
        return detect(path) if path.is_file() else None
    except FileError:
        return None
