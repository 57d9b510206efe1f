"""The table of formats: how each is read and written, and what it can hold."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .errors import FileError

# What can be taken from one format to another, as a note calls it.
ICC, EXIF, XMP, DPI = "colour profile", "EXIF data", "XMP data", "resolution"
CICP, NODATA, OVERVIEWS, TIMING = "HDR or wide-gamut tag", "nodata value", "overviews", "timing"
MASK, PIXEL_SHAPE = "mask", "pixel shape"

_BYTES = ("uint8",)
_WORDS = (*_BYTES, "uint16")
_NUMBERS = (*_WORDS, "uint32", "uint64", "int8", "int16", "int32", "int64", "float32", "float64")


@dataclass(frozen=True)
class Format:
    name: str
    suffixes: tuple[str, ...]
    signature: bytes  # A pattern for the start of the file.
    reader: str  # "module.function" within images/, imported on first use.
    writer: str | None = None
    # Fits the pages to the name of their file, before they are written.
    preparer: str | None = None
    substitute: str = ".tif"  # What a read-only format is written as.
    extra: str = "cli"
    package: str | None = None  # What an extra other than cli brings.
    types: tuple[str, ...] | None = _BYTES  # None if any will do.
    # The largest values that it can call white. The first is for 16-bit pages that state none.
    whites: Sequence[int] = ()
    keeps: tuple[str, ...] = ()
    color: bool = True
    alpha: bool = False
    bands: bool = False  # Channels besides grey, RGB and alpha.
    names_bands: bool = False  # So red, green and blue may come in any order.
    more_nodata: bool = False  # Several values may mark missing samples.
    pages: bool = False
    views: bool = False  # Several pages, if they are a stereo pair or the like.
    one_array: bool = False  # Its pages are of one size and type.
    animation: bool = False
    lossy: bool = False  # It has a quality to set.
    streams: bool = False  # Its writer takes Dask arrays.
    folder: bool = False  # It is a folder, and not one file.
    max_side: int = 2**31 - 1
    is_linear: bool = False  # It holds light, and not a display's values.

    @property
    def is_installed(self) -> bool:
        return self.package is None or find_spec(self.package) is not None


DICOM = Format("DICOM", (".dcm", ".dicom"), rb".{128}DICM", "dicom.read")
TIFF = Format(
    "TIFF", (".tif", ".tiff", ".btf"), rb"II[*+]\0|MM\0[*+]", "tiff.read", "tiff.write",
    "tiff.prepare", types=None, keeps=(ICC, EXIF, XMP, DPI, PIXEL_SHAPE, NODATA, OVERVIEWS, MASK),
    alpha=True, bands=True, names_bands=True, pages=True, streams=True,
)  # fmt: skip
JPEG = Format(
    "JPEG", (".jpg", ".jpeg", ".jpe", ".jfif", ".mpo"), rb"\xff\xd8\xff", "jpeg.read", "jpeg.write",
    keeps=(ICC, EXIF, XMP, DPI, PIXEL_SHAPE), views=True, lossy=True, max_side=65500,
)  # fmt: skip
PNG = Format(
    "PNG", (".png", ".apng"), rb"\x89PNG\r\n\x1a\n", "png.read", "png.write",
    types=_WORDS, keeps=(ICC, EXIF, XMP, DPI, PIXEL_SHAPE, CICP, NODATA, TIMING),
    alpha=True, animation=True, max_side=1_000_000,
)  # fmt: skip
WEBP = Format(
    "WebP", (".webp",), rb"RIFF.{4}WEBP", "webp.read", "webp.write",
    keeps=(ICC, EXIF, XMP, TIMING), alpha=True, animation=True, lossy=True, max_side=16383,
)  # fmt: skip
PPM = Format(
    "PPM", (".ppm", ".pnm"), rb"P[36][\s#]", "pnm.read", "pnm.write",
    types=_WORDS, whites=range(65535, 0, -1), pages=True,
)  # fmt: skip
PGM = replace(PPM, name="PGM", suffixes=(".pgm",), signature=rb"P[25][\s#]", color=False)
NPY = Format(
    "NumPy", (".npy",), rb"\x93NUMPY", "npy.read", "npy.write",
    types=None, alpha=True, bands=True, pages=True, one_array=True,
)  # fmt: skip
AVIF = Format(
    "AVIF", (".avif",), rb".{4}ftyp(.{4}){0,8}avi[fs]", "heif.avif.read", "heif.avif.write",
    types=_WORDS, whites=(1023, 4095), keeps=(ICC, EXIF, XMP, CICP), alpha=True,
    lossy=True, max_side=32768,
)  # fmt: skip
HEIC = Format(
    "HEIC", (".heic", ".heif", ".hif"), rb".{4}ftyp(hei[cmsx]|hev[cmsx]|m[is]f1)",
    "heif.heic.read", "heif.heic.write", extra="heif", package="pillow_heif",
    types=_WORDS, whites=(1023, 4095), keeps=(ICC, EXIF, XMP, CICP), alpha=True, pages=True,
    lossy=True,
)  # fmt: skip
JP2 = Format(
    "JPEG 2000", (".jp2", ".jpf", ".jpx"), rb"\0\0\0\x0cjP  ", "jpeg2000.read", "jpeg2000.write",
    types=(*_WORDS, "int8", "int16"), whites=tuple(2**bits - 1 for bits in range(16, 7, -1)),
    keeps=(ICC, XMP), alpha=True, bands=True,
)  # fmt: skip
J2K = replace(
    JP2, name="JPEG 2000 codestream", suffixes=(".j2k", ".j2c"), signature=rb"\xff\x4f\xff\x51",
    keeps=(),
)  # fmt: skip
FITS = Format(
    "FITS", (".fits", ".fit", ".fts", ".fit.gz", ".fits.gz"), rb"SIMPLE  =",
    "fits.read", "fits.write", extra="fits", package="astropy",
    types=_NUMBERS, keeps=(NODATA,), bands=True, pages=True,
)  # fmt: skip
NIFTI = Format(
    "NIfTI", (".nii", ".nii.gz"), rb".{344}n\+1\0|.{4}n\+2\0", "nifti.read", "nifti.write",
    extra="nifti", package="nibabel", types=_NUMBERS, alpha=True, pages=True, one_array=True,
)  # fmt: skip
ZARR = Format(
    "Zarr", (".zarr",), rb"(?!)", "zarr.read", "zarr.write",
    extra="dask", package="zarr", types=None, keeps=(NODATA,),
    alpha=True, bands=True, pages=True, one_array=True, streams=True, folder=True,
    more_nodata=True,
)  # fmt: skip
EXR = Format(
    "OpenEXR", (".exr",), rb"v/1\x01", "exr.read", substitute=".png", extra="exr",
    package="OpenEXR", is_linear=True,
)  # fmt: skip
RADIANCE = Format(
    "Radiance", (".hdr",), rb"#\?(RADIANCE|RGBE)", "radiance.read", substitute=".png",
    is_linear=True,
)  # fmt: skip
FORMATS = (
    DICOM,  # First, because its preamble may hold the header of another format.
    TIFF,
    JPEG,
    PNG,
    WEBP,
    AVIF,  # Before HEIC, as both may call themselves HEIF.
    HEIC,
    JP2,
    J2K,
    Format("BMP", (".bmp",), rb"BM.{13}\0\0\0", "bmp.read", "bmp.write", keeps=(DPI,), alpha=True),
    Format("GIF", (".gif",), rb"GIF8[79]a", "gif.read", substitute=".png"),
    Format("PBM", (".pbm",), rb"P[14][\s#]", "pnm.read", substitute=".pgm"),
    PGM,
    PPM,
    NPY,
    FITS,
    replace(FITS, name="tiled FITS", suffixes=(".fits.fz",), writer=None, substitute=".fits"),
    NIFTI,
    ZARR,
    EXR,
    RADIANCE,
)

BY_SUFFIX = {suffix: entry for entry in FORMATS for suffix in entry.suffixes}
READABLE_SUFFIXES = frozenset(BY_SUFFIX)
WRITABLE_SUFFIXES = frozenset(suffix for suffix, entry in BY_SUFFIX.items() if entry.writer)


def load(function: str) -> Callable[..., Any]:
    module, name = function.rsplit(".", 1)
    found: Callable[..., Any] = getattr(import_module(f".images.{module}", __package__), name)
    return found


def suffix_of(path: Path) -> str:
    """In lower case, and with both parts of one like `.nii.gz`."""
    double = "".join(path.suffixes[-2:]).lower()
    return double if double in BY_SUFFIX else path.suffix.lower()


def names_a_folder(path: Path) -> bool:
    """Whether the suffix is that of a format that is a folder."""
    entry = BY_SUFFIX.get(suffix_of(path))
    return entry is not None and entry.folder


def format_to_write(path: Path) -> Format:
    entry = BY_SUFFIX.get(suffix_of(path))
    if entry is None:
        choices = ", ".join(entry.suffixes[0] for entry in FORMATS if entry.writer)
        raise FileError(path, f"the suffix names no known format; use one of {choices}")
    if entry.writer is None:
        raise FileError(path, f"{entry.name} is read but not written; use {entry.substitute}")
    return entry
