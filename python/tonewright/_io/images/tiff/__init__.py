"""TIFF. A map goes through rasterio if that is installed, and all else through tifffile."""

from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ... import sidecars
from ...document import Document, Page
from ...errors import UnsuitableError, how_to_install
from ...limit import Reading
from ...writing.draft import Draft
from . import ome, reader, writer
from .tags import GDAL_TAGS, OUR_TAGS, POSITION, POSITION_TAGS, Layout, has_epoch

_CLOUD_OPTIMIZED = b"LAYOUT=IFDS_BEFORE_DATA"


def read(path: Path, reading: Reading) -> Document:
    beside = sidecars.sidecars_of(path)
    with reader.opened(path) as tiff:
        is_cloud_optimized = _is_cloud_optimized(path)
        # GDAL writes no EXIF or XMP, so a file that has them goes to it only if it must.
        suits_gdal = tiff.codes & POSITION_TAGS and not tiff.codes & (OUR_TAGS - GDAL_TAGS)
        # Nor does rasterio know of epochs.
        suits_gdal = suits_gdal and not has_epoch(tiff.directories[0])
        is_map = beside or is_cloud_optimized or suits_gdal
        if not (is_map and tiff.is_one_raster):
            return sidecars.noting_left_out(tiff.document(reading), beside)
        if find_spec("rasterio"):
            from . import geotiff

            return geotiff.read(tiff, reading, is_cloud_optimized, beside.get(sidecars.AUXILIARY))
        return _without_rasterio(tiff.document(reading), beside, is_cloud_optimized)


def _is_cloud_optimized(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(400)
    return _CLOUD_OPTIMIZED in start and b"KNOWN_INCOMPATIBLE_EDITION=YES" not in start


def _without_rasterio(
    document: Document, beside: dict[str, Path], is_cloud_optimized: bool
) -> Document:
    """What says which pixels are missing is needed at once, and the rest only to write a map."""
    auxiliary = beside.get(sidecars.AUXILIARY)
    if sidecars.MASK in beside or (auxiliary and b"<NoDataValue" in auxiliary.read_bytes()):
        _refuse(f"reading {beside.get(sidecars.MASK, auxiliary)}, which marks missing pixels,")
    needs = [f"keeping the input's {kind}" for kind in beside if kind != sidecars.OVERVIEWS]
    needs += ["writing a cloud-optimized file"] * is_cloud_optimized
    first, *others = document.pages
    metadata = first.metadata
    if needs:
        only_in = {**metadata.only_in, **POSITION}
        metadata = replace(metadata, native=metadata.native | {"needs": needs[0]}, only_in=only_in)
    notes = ["the overviews beside it are left out without the geo extra"]
    return Document(
        [replace(first, metadata=metadata), *others],
        [*document.notes, *notes * (sidecars.OVERVIEWS in beside)],
    )


def _refuse(task: str) -> None:
    raise UnsuitableError(f"{task} needs rasterio; {how_to_install('geo')}")


def prepare(pages: Sequence[Page], path: Path) -> Document:
    first, *others = pages
    native = first.metadata.native
    if "needs" in native:
        _refuse(native["needs"])
    if "geo" in native:
        from . import geotiff

        return Document(pages, geotiff.notes_on_writing(first))
    layout: Layout | None = native.get("tiff")
    if layout is None or layout.ome is None:
        return Document(pages)
    types = {page.pixels.dtype for page in pages if page.role == "image"}
    description, notes = ome.describe(layout.ome, types, path.name)
    layout = replace(layout, descriptions=(*filter(None, [description]), *layout.descriptions))
    metadata = replace(first.metadata, native=native | {"tiff": layout})
    return Document([replace(first, metadata=metadata), *others], notes)


def write(pages: Sequence[Page], draft: Draft) -> None:
    if "geo" in pages[0].metadata.native:
        from . import geotiff

        geotiff.write(pages, draft)
    else:
        writer.write(pages, draft)


def for_new_colors(native: dict[str, Any]) -> dict[str, Any]:
    """Its storage and its place on the map, without what describes its bands."""
    layout: Layout = native["tiff"]
    tags = {code: tag for code, tag in layout.tags.items() if code in POSITION_TAGS}
    kept = {"tiff": replace(layout, tags=tags, alpha_index=None, descriptions=(), ome=None)}
    if (found := native.get("geo")) is not None:
        of_file = {key: items for key, items in found.tags.items() if key[0] == 0}
        kept["geo"] = replace(found, bands=[], tags=of_file)
    return kept
