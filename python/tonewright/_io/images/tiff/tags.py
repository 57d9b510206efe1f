"""The tags of a TIFF page: which are kept, and the metadata in them."""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ... import exif
from ...document import Metadata, shape_of
from ...formats import TIFF, Format
from ...samples import as_sample
from ...stale import without_stale_gdal_items
from . import imagej, ome
from .pages import GDAL_METADATA, alpha_of

DESCRIPTION, X_RESOLUTION, Y_RESOLUTION, RESOLUTION_UNIT, SOFTWARE = 270, 282, 283, 296, 305
XMP, ICC, NODATA = 700, 34675, 42113
POSITION_TAGS = frozenset({33550, 33920, 33922, 34264, 34735, 34736, 34737, 50844})  # With RPC.
_GEO_KEYS, _COORDINATE_EPOCH = 34735, 5120
POSITION = {"map position": TIFF}

# Tags that stay true after enhancement. Unknown ones may hold offsets into the old file.
KEPT = frozenset(
    {269, 271, 272, 274, 285, 286, 287, 297, 305, 306, 315, 316, 33432}  # Names and dates.
    | {318, 319}  # White point and primaries.
    | {18246, 18249, 33723, *range(40091, 40096)}  # Ratings, IPTC and Windows captions.
    | {*POSITION_TAGS, GDAL_METADATA}
    | {imagej.SIZES, imagej.CONTENT, 51123}  # ImageJ and Micro-Manager.
)
# They say how the pixels are stored.
STORAGE_TAGS = frozenset(
    {*range(254, 267), 273, *range(277, 285), 292, 293, 296, 317, 320, *range(322, 331)}
    | {*range(332, 335), *range(338, 342), 347, *range(512, 533), *range(32995, 32999), 50674}
)
# All that either way of writing keeps.
OUR_TAGS = KEPT | STORAGE_TAGS | exif.TIFF_TAGS | {XMP, ICC, NODATA}
GDAL_TAGS = (
    STORAGE_TAGS | POSITION_TAGS | {269, 270, 305, 306, 315, 316, 33432, ICC, NODATA, GDAL_METADATA}
)
_SHAPE = re.compile(rb'(?s)\{.*"shape"')
_SHAPE_ALONE = re.compile(rb'\{"shape": \[[\d, ]*\]\}')

Tags = dict[int, tuple[int, int, Any]]  # Code to type, count and value.


@dataclass(frozen=True)
class Layout:
    """How a page was stored, so that it can be stored that way again."""

    tags: Tags  # Values are packed in `byteorder`.
    byteorder: str = "<"
    big: bool = False
    compression: int = 8  # Deflate.
    predictor: bool = True
    planar: bool = False
    tile: tuple[int, int] | None = None
    subfiletype: int = 0
    nested: bool = False  # In a SubIFD of the page before.
    alpha_index: int | None = None
    resolution: Any = None
    resolution_unit: int = 2
    descriptions: tuple[bytes, ...] = ()  # But for OME's.
    ome: "ome.Description | None" = None

    def order(self, channels: int) -> list[int]:
        """A page's channels in the order of the file, with alpha back in its place."""
        *order, last = range(channels)
        order.insert(channels + (self.alpha_index or -1), last)
        return order


def metadata_of(page: Any, path: Path, nested: bool) -> Metadata:
    tiff = page.parent
    tags, has_palette = _kept_tags(page), page.photometric == 3
    descriptions, described = _descriptions(page, path.name)
    codes = {code for code in exif.TIFF_TAGS if code in page.tags}
    if described or any(map(_is_structured, descriptions)):
        codes.remove(DESCRIPTION)
        colored = has_palette and (page.colormap != page.colormap[0]).any()
        if colored or page.imagedepth > 1:  # The shape they describe will change.
            descriptions, described = (), None
    block = None
    if codes - {SOFTWARE}:
        with path.open("rb") as file:
            block = exif.from_tiff(file, page.offset, codes)
    resolution = [page.tags.valueof(code, (0, 0)) for code in (X_RESOLUTION, Y_RESOLUTION)]
    valid = all(isinstance(ratio, tuple) and len(ratio) == 2 and all(ratio) for ratio in resolution)
    unit = int(page.tags.valueof(RESOLUTION_UNIT, 2))
    dpi = shape = None
    if valid and unit in (2, 3):
        x, y = (count / length * (2.54 if unit == 3 else 1) for count, length in resolution)
        dpi = (x, y)
    elif valid:
        shape = shape_of(*(count / length for count, length in reversed(resolution)))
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
        alpha_index=None if has_palette else alpha_of(page),  # A palette drops further bands.
        resolution=tuple(resolution) if valid else None,
        resolution_unit=unit if unit in (1, 2, 3) else 1,
        descriptions=descriptions,
        ome=described,
    )
    icc, xmp = (_packed(page.tags[code]) if code in page.tags else None for code in (ICC, XMP))
    only_in = dict(_only_in_tiff(layout))
    return Metadata(
        icc,
        exif=block,
        xmp=xmp,
        dpi=dpi,
        pixel_shape=shape,
        native={"tiff": layout},
        only_in=only_in,
    )


def has_epoch(page: Any) -> bool:
    """Whether its coordinates are those of a certain date."""
    return _COORDINATE_EPOCH in np.ravel(page.tags.valueof(_GEO_KEYS, ()))[4::4]


def nodata_of(page: Any) -> float | None:
    try:
        return as_sample(float(str(page.tags.valueof(NODATA)).replace(",", ".")), page.dtype)
    except ValueError:
        return None


def note_on_tags(pages: list[Any], known: frozenset[int]) -> list[str]:
    names = {tag.name: None for page in pages for tag in page.tags if tag.code not in known}
    return [f"these TIFF tags are left out: {', '.join(names)}"] if names else []


def _only_in_tiff(layout: Layout) -> Iterator[tuple[str, Format]]:
    if POSITION_TAGS & layout.tags.keys():
        yield from POSITION.items()
    if layout.ome:
        yield "OME description", TIFF
    if any(_is_structured(text) and not _SHAPE_ALONE.match(text) for text in layout.descriptions):
        yield "description of the stack", TIFF
    if layout.tags.keys() - POSITION_TAGS - exif.TIFF_TAGS - {297}:  # That is the page number.
        yield "TIFF tags", TIFF


def _is_structured(description: bytes) -> bool:
    return imagej.is_description(description) or _SHAPE.match(description) is not None


def _descriptions(page: Any, name: str) -> tuple[tuple[bytes, ...], "ome.Description | None"]:
    """Micro-Manager writes two: OME's and ImageJ's."""
    plain, described = [], None
    for tag in page.tags.getall(DESCRIPTION, ()):
        text = _packed(tag).rstrip(b"\0").replace(b', "truncated": true', b"")
        if described is None and (described := ome.parse(text, name, len(page.parent.pages))):
            continue
        plain.append(imagej.without_old_values(text) if imagej.is_description(text) else text)
    return tuple(plain), described


def _packed(tag: Any) -> bytes:
    file = tag.parent.filehandle
    file.seek(tag.valueoffset)
    return bytes(file.read(tag.valuebytecount))


def _kept_tags(page: Any) -> Tags:
    tags: Tags = {}
    for tag in page.tags:
        if tag.code in KEPT and tag.code not in tags:
            value = _packed(tag)
            value = without_stale_gdal_items(value) if tag.code == GDAL_METADATA else value
            tags[tag.code] = (int(tag.dtype), tag.count, value)
    sizes, content = (tags.pop(code, (0, 0, b""))[2] for code in (imagej.SIZES, imagej.CONTENT))
    try:
        sizes, content = imagej.without_ranges(sizes, content, page.parent.byteorder)
    except (ValueError, struct.error):
        return tags  # They are absent, or of no use to ImageJ either.
    if content:
        tags[imagej.SIZES] = (4, len(sizes) // 4, sizes)
        tags[imagej.CONTENT] = (1, len(content), content)
    return tags
