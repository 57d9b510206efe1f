"""A georeferenced TIFF, through rasterio. Whatever stood in sidecar files ends up inside it."""

import base64
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.shutil
from rasterio.enums import ColorInterp, MaskFlags, Resampling
from rasterio.errors import RasterioIOError
from rasterio.windows import Window

from ...._core import thread_count
from ...chunked import chunked, computed, is_large, slabs
from ...color import page_profile
from ...document import Document, Page
from ...formats import TIFF
from ...limit import Reading
from ...samples import Pixels, as_sample
from ...stale import VARIABLE, is_stale_gdal_item
from ...writing.draft import Draft
from ...writing.replacing import temporary_beside
from .gdal_output import gdal_name, writing_through
from .pages import page_of, with_colors
from .reader import Tiff, claim
from .tags import GDAL_TAGS, POSITION, has_epoch, metadata_of

_SETTINGS = {
    "GDAL_CACHEMAX": 2**26,  # It would take a twentieth of all memory.
    "GTIFF_REPORT_COMPD_CS": True,  # It would drop the vertical system of an older file.
}
_ZSTD_LEVEL, _DEFLATE_LEVEL = 3, 6  # Their makers' defaults. GDAL's for Zstd is far slower.
_LOSSLESS = (
    "none",
    "lzw",
    "deflate",
    "packbits",
    "lzma",
    "zstd",
    "lerc",
    "lerc_deflate",
    "lerc_zstd",
)
_OWN_DOMAINS = re.compile("IMAGE_STRUCTURE|(DERIVED_)?SUBDATASETS|COLOR_PROFILE|RPC|EXIF|xml:")
_STALE = ("TIFFTAG_MINSAMPLEVALUE", "TIFFTAG_MAXSAMPLEVALUE", "NODATA_VALUES")
_RGB = [ColorInterp.red, ColorInterp.green, ColorInterp.blue]


@dataclass(frozen=True)
class Map:
    """What rasterio needs to write a page as the map that it was."""

    position: dict[str, Any]  # Arguments of `rasterio.open`.
    tags: dict[tuple[int, str | None], dict[str, str]]  # By band and domain. Band 0 is the file.
    bands: list[tuple[str | None, ColorInterp]]  # Name and colour.
    overviews: list[int]
    compression: str
    is_cloud_optimized: bool

    @cached_property
    def flavor_of_keys(self) -> str | None:
        return _flavor_of_keys(self)


def read(
    tiff: Tiff, reading: Reading, is_cloud_optimized: bool, auxiliary: Path | None
) -> Document:
    path, directory = tiff.path, tiff.directories[0]
    claim(directory, reading)
    metadata = metadata_of(directory, path, False)
    with _opened(path) as source:
        nodata = None if source.nodata is None else as_sample(float(source.nodata), directory.dtype)
        flags = source.mask_flag_enums[0]  # NODATA_VALUES also makes a mask for all bands.
        has_mask = MaskFlags.per_dataset in flags and MaskFlags.alpha not in flags
        size, tile = source.shape, source.block_shapes[0]
        found = _map_of(source, is_cloud_optimized)
        notes = tiff.notes(GDAL_TAGS)
        xml = {name for name in source.tag_namespaces() if name.startswith("xml:")} - {"xml:XMP"}
        notes += [f"its {name} metadata is left out" for name in sorted(xml)]
        if len({str(each) for each in source.nodatavals}) > 1:
            notes.append("the first band's nodata value is taken for all")
    if has_epoch(directory) or (auxiliary and b"coordinateEpoch" in auxiliary.read_bytes()):
        notes.append("the epoch of its coordinates is left out")
    only_in = {**metadata.only_in, **POSITION}
    only_in |= {"overviews": TIFF} if found.overviews else {}
    metadata = replace(metadata, native=metadata.native | {"geo": found}, only_in=only_in)

    def window(rows: slice, columns: slice) -> Page:
        with _opened(path) as source:
            samples = source.read(window=Window.from_slices(rows, columns))
        pixels = np.ascontiguousarray(np.moveaxis(samples, 0, 2), directory.dtype)
        page = page_of(directory, pixels, metadata, nodata)
        return with_colors(page, directory, [color.name for _, color in found.bands])

    def mask(rows: slice, columns: slice) -> Page:
        with _opened(path) as source:
            shown = source.read_masks(1, window=Window.from_slices(rows, columns)) != 0
        return Page(shown, role="mask", parent=0)

    readers = [window, mask] if has_mask else [window]
    if reading.lazily and is_large(directory.nbytes):
        return Document([chunked(reading.guard(each), size, tile) for each in readers], notes)
    return Document([each(slice(0, size[0]), slice(0, size[1])) for each in readers], notes)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    with (
        rasterio.Env(**_SETTINGS),
        rasterio.open(path.absolute(), driver="GTiff") as source,
    ):
        try:
            yield source
        except RasterioIOError as error:
            raise error.__cause__ or error from None  # Its own text only points to its cause.


def _map_of(source: Any, is_cloud_optimized: bool) -> Map:
    points, points_crs = source.gcps
    position = {"crs": source.crs or points_crs, "gcps": points or None, "rpcs": source.rpcs}
    if not source.transform.is_identity:
        position["transform"] = source.transform
    variables = {source.tags(band).get(VARIABLE) for band in source.indexes}
    tags = {
        (band, domain): _fresh(source.tags(band, domain), band > 0, variables)
        for band in range(source.count + 1)
        for domain in (None, *source.tag_namespaces(band))
        if not _OWN_DOMAINS.match(domain or "")
    }
    if points:  # GDAL has counted them from the pixels' corners, and would move them once more.
        tags[0, None].pop("AREA_OR_POINT", None)
    compression = source.tags(ns="IMAGE_STRUCTURE").get("COMPRESSION", "none").lower()
    return Map(
        position=position,
        tags=tags,
        bands=[*zip(source.descriptions, source.colorinterp, strict=True)],
        overviews=source.overviews(1),
        compression=compression if compression in _LOSSLESS else "deflate",
        is_cloud_optimized=is_cloud_optimized,
    )


def _fresh(tags: dict[str, str], are_of_band: bool, variables: set[str]) -> dict[str, str]:
    return {
        name: value
        for name, value in tags.items()
        if not (name in _STALE or is_stale_gdal_item(name, are_of_band, variables))
    }


def notes_on_writing(page: Page) -> list[str]:
    if page.metadata.native["geo"].flavor_of_keys:
        return []
    return ["its coordinate system fits in no TIFF tag; copy its .aux.xml file beside the result"]


def _flavor_of_keys(found: Map) -> str | None:
    """The first form of GeoTIFF tags that can hold this coordinate system."""
    crs = found.position["crs"]
    for flavor in ["STANDARD"] if found.is_cloud_optimized else ["STANDARD", "ESRI_PE"]:
        with rasterio.Env(**_SETTINGS, GDAL_PAM_ENABLED=False), rasterio.MemoryFile() as file:
            place = {"crs": crs, "transform": rasterio.Affine.scale(2)}
            file.open("GTiff", 1, 1, 1, dtype="uint8", geotiff_keys_flavor=flavor, **place).close()
            with file.open() as written:
                if _kind_of(written.crs) == _kind_of(crs):
                    return flavor
    return None


def _kind_of(crs: Any) -> object:
    has_heights = crs and "VERTCRS[" in crs.to_wkt(version="WKT2_2019")
    return crs and (crs.is_geographic, crs.is_projected, crs.to_dict().get("proj"), has_heights)


def write(pages: Sequence[Page], draft: Draft) -> None:
    found: Map = pages[0].metadata.native["geo"]
    write_layout = _write_cloud_optimized if found.is_cloud_optimized else _write_plain
    with rasterio.Env(
        **_SETTINGS,
        GDAL_PAM_ENABLED=False,  # So nothing is put beside the file.
        GDAL_TIFF_INTERNAL_MASK=True,
        GDAL_NUM_THREADS=1,  # Only where the options ask for more.
        ZSTD_LEVEL_OVERVIEW=_ZSTD_LEVEL,
    ):
        options = _storage(pages[0], found)
        writing_through(draft, partial(write_layout, pages, draft, draft.path, options))


def _write_cloud_optimized(
    pages: Sequence[Page], draft: Draft, path: Path, options: dict[str, Any]
) -> None:
    """That layout can only be made as a copy."""
    with temporary_beside(path, ".tif") as plain, gdal_name(draft, path) as name:
        _write_plain(pages, draft, plain, options | {"compress": "zstd"})
        draft.check()
        rasterio.shutil.copy(
            plain,
            name,
            driver="COG",
            compress=options["compress"],
            predictor="NO" if options["predictor"] == 1 else "YES",
            blocksize=options.get("blockxsize", 512),
            bigtiff=options["bigtiff"],
            num_threads=options["num_threads"],
            level=_ZSTD_LEVEL if options["compress"] == "zstd" else _DEFLATE_LEVEL,
            overviews="FORCE_USE_EXISTING",
        )


def _storage(page: Page, found: Map) -> dict[str, Any]:
    layout, dtype = page.metadata.native["tiff"], page.pixels.dtype
    predicts = layout.predictor and found.compression in ("lzw", "deflate", "lzma", "zstd")
    options: dict[str, Any] = {
        "compress": found.compression,
        "zstd_level": _ZSTD_LEVEL,
        "num_threads": thread_count(),
        "geotiff_keys_flavor": found.flavor_of_keys or "STANDARD",
        "predictor": 1 if not predicts else 3 if dtype.kind == "f" else 2,
        "interleave": "band" if layout.planar else "pixel",
        "photometric": "rgb" if page.rgb else "minisblack",
        "endianness": "big" if layout.byteorder == ">" else "little",
        "bigtiff": "YES" if layout.big else "IF_SAFER",
    }
    if layout.tile:
        options |= {"tiled": True, "blockysize": layout.tile[0], "blockxsize": layout.tile[1]}
    if dtype == np.float16:  # GDAL holds these as float32.
        options["nbits"] = 16
    if profile := page_profile(page):
        options["source_icc_profile"] = base64.b64encode(profile).decode()
    return options


def _write_plain(pages: Sequence[Page], draft: Draft, path: Path, options: dict[str, Any]) -> None:
    page, *masks = pages
    found: Map = page.metadata.native["geo"]
    height, width = page.pixels.shape[:2]
    dtype = np.dtype(np.float32) if "nbits" in options else page.pixels.dtype
    order = page.metadata.native["tiff"].order(page.channels)
    with gdal_name(draft, path) as name:
        with rasterio.open(
            name, "w", "GTiff", width, height, page.channels, dtype=dtype, nodata=page.nodata,
            **found.position, **options,
        ) as target:  # fmt: skip
            _describe(target, page, found)
            for window, rows in _windows(page.pixels, target, draft):
                target.write(np.moveaxis(np.atleast_3d(rows), 2, 0)[order], window=window)
        draft.check()
        if not (masks or found.overviews):
            return
        # Opened again without threads. They would read the draft while this one holds the GIL.
        with rasterio.open(name, "r+", "GTiff") as target:
            for mask in masks:
                for window, rows in _windows(mask.pixels, target, draft):
                    target.write_mask(rows, window=window)
            if found.overviews:
                target.build_overviews(found.overviews, Resampling.average)


def _describe(target: Any, page: Page, found: Map) -> None:
    for (band, domain), tags in found.tags.items():
        target.update_tags(band, domain, **tags)
    if not found.bands or found.bands[0][1] == ColorInterp.palette:
        colors = _RGB if page.rgb else [ColorInterp.gray]
        target.colorinterp = colors + [ColorInterp.alpha] * page.alpha
    else:
        target.descriptions, target.colorinterp = zip(*found.bands, strict=True)


def _windows(pixels: Pixels, target: Any, draft: Draft) -> Iterator[tuple[Window, Pixels]]:
    top = 0
    for rows in computed(slabs(pixels, target.block_shapes[0][0])):
        yield Window(0, top, target.width, len(rows)), rows
        draft.check()
        top += len(rows)
