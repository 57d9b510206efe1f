"""The tags of a TIFF page: which are kept, and the metadata in them."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import exif
from .document import Metadata

DESCRIPTION, X_RESOLUTION, Y_RESOLUTION, RESOLUTION_UNIT, SOFTWARE = 270, 282, 283, 296, 305
XMP, ICC, GDAL_METADATA, NODATA = 700, 34675, 42112, 42113

# Tags that stay true after enhancement. Unknown ones may hold offsets into the old file.
_KEPT = frozenset(
    {269, 270, 271, 272, 274, 285, 286, 287, 297, 305, 306, 315, 316, 33432}  # Names and dates.
    | {318, 319}  # White point and primaries.
    | {18246, 18249, 33723, *range(40091, 40096)}  # Ratings, IPTC and Windows captions.
    | {33550, 33920, 33922, 34264, 34735, 34736, 34737, GDAL_METADATA, 50844}  # GeoTIFF and RPC.
    | {50838, 50839, 51123}  # ImageJ and Micro-Manager.
)
# Statements about the old sample values, by tag.
_STALE = {
    DESCRIPTION: rb'\sSignificantBits="\d+"',
    GDAL_METADATA: rb'(?s)\s*<Item name="(?:STATISTICS_\w+|SCALE|OFFSET)".*?</Item>',
}
_IMAGEJ_STALE = rb"(?m)^(?:min|max|cf|c\d|vunit)=.*\n?"
_STRUCTURED = re.compile(rb'(?s)ImageJ=|\{.*"shape"|.*<(?:\w+:)?OME\b')

Tags = dict[int, tuple[int, int, Any]]  # Code to type, count and value.


@dataclass(frozen=True)
class Layout:
    """How a page was stored, so that it can be stored that way again."""

    tags: Tags  # Values are packed in `byteorder`.
    byteorder: str
    big: bool
    compression: int
    predictor: bool
    planar: bool
    tile: tuple[int, int] | None
    subfiletype: int
    nested: bool  # In a SubIFD of the page before.
    alpha_index: int | None
    resolution: Any
    resolution_unit: int


def metadata_of(page: Any, path: Path, nested: bool, alpha_index: int | None) -> Metadata:
    tiff = page.parent
    tags = _kept_tags(page)
    codes = {code for code in exif.TIFF_TAGS if code in page.tags}
    if DESCRIPTION in tags and _STRUCTURED.match(tags[DESCRIPTION][2]):
        codes.remove(DESCRIPTION)
        colored = page.photometric == 3 and (page.colormap != page.colormap[0]).any()
        if colored or page.imagedepth > 1:  # The shape it describes will change.
            del tags[DESCRIPTION]
    block = None
    if codes - {SOFTWARE}:
        with path.open("rb") as file:
            block = exif.from_tiff(file, page.offset, codes)
    resolution = [page.tags.valueof(code, (0, 0)) for code in (X_RESOLUTION, Y_RESOLUTION)]
    valid = all(isinstance(ratio, tuple) and len(ratio) == 2 and all(ratio) for ratio in resolution)
    unit = int(page.tags.valueof(RESOLUTION_UNIT, 2))
    dpi = None
    if valid and unit in (2, 3):
        x, y = (count / length * (2.54 if unit == 3 else 1) for count, length in resolution)
        dpi = (x, y)
    layout = Layout(
        tags=tags,
        byteorder=tiff.byteorder,
        big=tiff.is_bigtiff,
        compression=int(page.compression),
        predictor=page.predictor != 1,
        planar=page.planarconfig == 2,
        tile=(page.tilelength, page.tilewidth) if page.is_tiled else None,
        subfiletype=int(page.subfiletype),
        nested=nested,
        alpha_index=alpha_index,
        resolution=tuple(resolution) if valid else None,
        resolution_unit=unit if unit in (1, 2, 3) else 1,
    )
    icc, xmp = (_packed(page.tags[code]) if code in page.tags else None for code in (ICC, XMP))
    return Metadata(icc=icc, exif=block, xmp=xmp, dpi=dpi, native={"tiff": layout})


def _packed(tag: Any) -> bytes:
    file = tag.parent.filehandle
    file.seek(tag.valueoffset)
    return bytes(file.read(tag.valuebytecount))


def _kept_tags(page: Any) -> Tags:
    tags: Tags = {}
    for tag in page.tags:
        if tag.code not in _KEPT or tag.code in tags:
            continue
        value = _packed(tag)
        if tag.code == DESCRIPTION and value.startswith(b"ImageJ="):
            value = re.sub(_IMAGEJ_STALE, b"", value)
        elif tag.code in _STALE:
            value = re.sub(_STALE[tag.code], b"", value)
        if tag.code == DESCRIPTION:
            value = value.rstrip(b"\0").replace(b', "truncated": true', b"")
        tags[tag.code] = (int(tag.dtype), tag.count, value)
    return tags
