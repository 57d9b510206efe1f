"""FITS, through astropy. Each image keeps its header, and all other units are copied."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import fits

from ...document import Document, Metadata, Page
from ...errors import DamagedError, UnsuitableError
from ...formats import FITS
from ...limit import PixelLimit
from ...samples import Pixels, full_range, in_native_order, rescaled_type
from ...writing.draft import Draft
from .. import packing
from .roles import holds_labels, is_mosaic, pictures_among

# Statements about the old values: their storage, statistics, calibration and display.
_STALE = re.compile(
    r"BSCALE|BZERO|BLANK|BUNIT|CHECKSUM|DATASUM|(DATA|GOOD|IRAF-)(MIN|MAX|MEAN|MED|RMS)"
    r"|SATURATE|SATLEVEL|CBLACK|CWHITE|MIPS-(HI|LO)"
)
_BLOCK = 2880


@dataclass(eq=False)
class Unit:
    """A header and the shape of its image, with the bytes of the other units around it."""

    header: Any
    shape: tuple[int, ...]
    before: bytes = b""
    after: bytes = b""


def read(path: Path, limit: PixelLimit) -> Document:
    pages: list[Page] = []
    others = b""
    with (
        packing.open_to_read(path) as file,
        fits.open(file, memmap=False, do_not_scale_image_data=True) as units,
    ):
        images = [unit for unit in units if _is_image(unit)]
        pictures = pictures_among(images)
        copied = dict.fromkeys(unit.name or "unnamed" for unit in images if unit not in pictures)
        for unit in units:
            place = unit.fileinfo()
            if unit in pictures:
                colors = 3 if _is_rgb(unit.header, unit.shape) else 1
                limit.claim(math.prod(unit.shape) // colors)
                _require(file, place["datLoc"] + min(unit.size, place["datSpan"]))
                pages += _pages(unit.data, Unit(unit.header.copy(), unit.shape, others))
                others = b""
                continue
            if unit.size:
                limit.claim(math.ceil(unit.size / 4))
            _require(file, place["datLoc"] + unit.size)
            file.seek(place["hdrLoc"])
            size = place["datLoc"] + place["datSpan"] - place["hdrLoc"]
            others += file.read(size).ljust(size, b"\0")
    if not pages:
        raise UnsuitableError("this FITS file has no image")
    pages[-1].metadata.native["fits"].after = others
    notes = [f"these extensions are not enhanced: {', '.join(copied)}"] * bool(copied)
    if any(is_mosaic(unit.header) and not _is_rgb(unit.header, unit.shape) for unit in pictures):
        notes.append(
            "it is a colour camera's Bayer mosaic (BAYERPAT), which is enhanced as grey and looks "
            "like a checkerboard; debayer it first"
        )
    labels = [unit.name for unit in pictures if holds_labels(unit)]
    return Document(pages, notes, no_picture=f"labels or flags ({labels[0]})" if labels else None)


def _require(file: Any, length: int) -> None:
    file.seek(length - 1)
    if not file.read(1):
        raise DamagedError("it is truncated")


def _is_image(unit: Any) -> bool:
    return bool(unit.is_image and len(unit.shape) >= 2 and all(unit.shape))


def _is_rgb(header: Any, shape: tuple[int, ...]) -> bool:
    """Three planes are, unless the header says what else the third axis is."""
    return len(shape) == 3 and shape[0] == 3 and header.get("CTYPE3", "").strip() in ("", "RGB")


def _rows(header: Any) -> slice:
    """The first row is the bottom one, unless the header says otherwise."""
    return slice(None, None, 1 if header.get("ROWORDER") == "TOP-DOWN" else -1)


def _offset(dtype: np.dtype[Any]) -> int:
    """FITS stores bytes unsigned and wider integers signed, and the other kinds less this."""
    if dtype.kind == "f" or (dtype.kind == "u") == (dtype.itemsize == 1):
        return 0
    return -128 if dtype.kind == "i" else int(full_range(dtype)[1] // 2 + 1)


def _pages(stored: Pixels, unit: Unit) -> Iterator[Page]:
    values, nodata = _values(in_native_order(stored), unit.header)
    planes = values.reshape(-1, *unit.shape[-2:])[:, _rows(unit.header)]
    metadata = Metadata(native={"fits": unit}, only_in={"FITS headers and tables": FITS})
    for plane in [np.moveaxis(planes, 0, 2)] if _is_rgb(unit.header, unit.shape) else planes:
        yield replace(Page.of(plane, metadata), nodata=nodata)


def _values(stored: Pixels, header: Any) -> tuple[Pixels, float | None]:
    """The physical values, and that of the missing ones."""
    scale, zero = header.get("BSCALE", 1), header.get("BZERO", 0)
    blank = header.get("BLANK") if stored.dtype.kind != "f" else None
    if (scale, zero) == (1, 0):
        return stored, blank
    other_kind = np.dtype(f"{'i' if stored.dtype.kind == 'u' else 'u'}{stored.itemsize}")
    if stored.dtype.kind != "f" and (scale, zero) == (1, _offset(other_kind)):
        nodata = None if blank is None else blank + _offset(other_kind)
        return stored.view(other_kind) ^ other_kind.type(_offset(other_kind)), nodata
    dtype = rescaled_type([stored], [(scale, zero)]) if blank is None else np.float32
    values = (stored.astype(np.float64) * scale + zero).astype(dtype)
    if blank is not None:
        values[stored == blank] = np.nan
    return values, None


def write(pages: Sequence[Page], draft: Draft) -> None:
    parts: list[bytes] = []
    for unit, members in _units(pages):
        planes = [np.moveaxis(np.atleast_3d(page.pixels), 2, 0) for page in members]
        header = unit.header.copy()
        for name in {*filter(_STALE.fullmatch, header)}:
            header.remove(name, ignore_missing=True, remove_all=True)
        data = np.concatenate(planes)[:, _rows(header)].reshape(unit.shape)
        is_primary = not (parts or unit.before)
        image = (fits.PrimaryHDU if is_primary else fits.ImageHDU)(data, header)
        if (nodata := members[0].nodata) is not None and data.dtype.kind == "f":
            image.data[image.data == nodata] = np.nan
        elif nodata is not None:
            image.header["BLANK"] = int(nodata) - _offset(data.dtype)
        if is_primary:
            image.header.set("EXTEND", True, after=f"NAXIS{data.ndim}")
        image.header.add_history("Contrast enhanced by Tonewright; the values are not calibrated.")
        buffer = io.BytesIO()
        image.writeto(buffer, output_verify="silentfix+ignore")
        # Astropy puts an empty primary unit before an extension.
        parts += [unit.before, buffer.getvalue()[0 if is_primary else _BLOCK :], unit.after]
    packing.write(b"".join(parts), draft)


def _units(pages: Sequence[Page]) -> Iterator[tuple[Unit, list[Page]]]:
    """Pages from another format make a cube where they are alike."""

    def kind(page: Page) -> object:
        own = page.pixels.shape, page.pixels.dtype, id(page) if page.channels > 1 else None
        return page.metadata.native.get("fits", own)

    for unit, group in groupby(pages, kind):
        members = list(group)
        if not isinstance(unit, Unit):
            depth = len(members) * members[0].channels
            header = fits.Header({"CTYPE3": "PAGE"} if depth == 3 and not members[0].rgb else {})
            unit = Unit(header, (depth,) * (depth > 1) + members[0].pixels.shape[:2])
        yield unit, members
