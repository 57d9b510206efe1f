"""Writing TIFF, in the layout and with the tags that the pages came with."""

import struct
from collections.abc import Iterator, Sequence
from itertools import islice, product, takewhile
from typing import Any

import numpy as np
import tifffile

from ...._plan.arrays import is_lazy
from ... import exif
from ...chunked import computed, slabs
from ...color import page_profile, to_cmyk
from ...document import Page
from ...samples import Pixels
from ...writing.draft import Draft
from .tags import DESCRIPTION, NODATA, SOFTWARE, XMP, Layout

_NONE, _DEFLATE = 1, 8
_NO_UNIT = 1
_LOSSLESS = (_NONE, 5, _DEFLATE, 32773, 32946, 34925, 50000)  # Also LZW, PackBits, LZMA and Zstd.
_CLASSIC_BYTES = 2**31  # Half of what fits, as compression can also expand.
_TILE = (256, 256)
_BUFFER_BYTES = 2**24  # How much tifffile compresses at a time.
_COPY_BYTES = 2**20


def write(pages: Sequence[Page], draft: Draft) -> None:
    first = _layout(pages[0])
    big = first.big or sum(page.pixels.nbytes for page in pages) > _CLASSIC_BYTES
    byteorder: Any = first.byteorder
    stored = [_samples(page) for page in pages]
    # One stream for all pages, since those of a volume may lie in the same chunks.
    parts = computed(part for samples in stored for part in _parts(samples))
    with (
        draft.open("wb") as file,
        tifffile.TiffWriter(file, bigtiff=big, byteorder=byteorder, ome=False) as tiff,
    ):
        for index, page in enumerate(pages):
            children = 0
            if not _layout(page).nested:
                later = (pages[other] for other in range(index + 1, len(pages)))
                children = len(list(takewhile(lambda page: _layout(page).nested, later)))
            samples = stored[index]
            if is_lazy(data := samples["data"]):
                tiles = _tiles(islice(parts, len(_parts(samples))), samples["tile"])
                samples = samples | {"data": tiles, "shape": data.shape, "dtype": data.dtype}
                samples["buffersize"] = _BUFFER_BYTES
            elif samples["compression"] == _NONE and not samples["tile"] and data.dtype != bool:
                samples = samples | {
                    "data": _rows(samples),
                    "shape": data.shape,
                    "dtype": data.dtype,
                }
            tiff.write(**samples, **_tags(page, big), subifds=children or None)
    _finish([page for page in pages if not _layout(page).nested], draft)


def _parts(samples: dict[str, Any]) -> list[Pixels]:
    """A Dask array as rows of tiles, in the order of the file."""
    if not is_lazy(samples["data"]):
        return []
    return [slab for plane in _planes(samples) for slab in slabs(plane, samples["tile"][0])]


def _rows(samples: dict[str, Any]) -> Iterator[Pixels]:
    """A few rows at a time, since tifffile copies whatever it writes to a draft."""
    for plane in _planes(samples):
        yield from np.array_split(plane, min(len(plane), 1 + plane.nbytes // _COPY_BYTES))


def _planes(samples: dict[str, Any]) -> Any:
    return samples["data"] if samples["planarconfig"] == "separate" else [samples["data"]]


def _tiles(parts: Iterator[Pixels], tile: tuple[int, int]) -> Iterator[Pixels]:
    tall, wide = tile
    for rows in parts:
        for top, left in product(range(0, len(rows), tall), range(0, rows.shape[1], wide)):
            yield rows[top : top + tall, left : left + wide]


def _layout(page: Page) -> Layout:
    metadata = page.metadata
    layout: Layout | None = metadata.native.get("tiff")
    if layout is None and metadata.pixel_shape:
        return Layout({}, resolution=metadata.density, resolution_unit=_NO_UNIT)
    return layout or Layout({}, resolution=metadata.dpi)


def _samples(page: Page) -> dict[str, Any]:
    """The arguments of `TiffWriter.write` that describe the pixels."""
    layout, inks = _layout(page), page.metadata.inks
    pixels, profile = page.pixels, page_profile(page)
    photometric = "rgb" if page.rgb else "minisblack"
    extras = ["unspecified"] * (page.channels - (3 if page.rgb else 1) - page.alpha)
    if inks:
        pixels = np.dstack([to_cmyk(page, inks), pixels[..., 3:]])
        photometric, profile = "separated", inks.profile
    if page.role == "mask" and pixels.dtype == bool:
        photometric = "mask"
    if page.alpha:
        position = layout.alpha_index or -1
        extras.insert(len(extras) + 1 + position, "unassalpha")
        if position != -1:
            pixels = pixels[..., layout.order(pixels.shape[2])]
    planar = layout.planar and pixels.ndim == 3
    compression = layout.compression if layout.compression in _LOSSLESS else _DEFLATE
    predictable = compression not in (_NONE, 32773) and pixels.dtype.kind in "iuf"
    return {
        "data": np.moveaxis(pixels, 2, 0) if planar else pixels,
        "photometric": photometric,
        "planarconfig": None if pixels.ndim == 2 else "separate" if planar else "contig",
        "extrasamples": extras or None,
        "iccprofile": profile,
        "compression": compression,
        "predictor": layout.predictor and predictable and pixels.itemsize <= 4,
        "tile": layout.tile or (_TILE if is_lazy(pixels) else None),
        "subfiletype": layout.subfiletype,
    }


def _tags(page: Page, big: bool) -> dict[str, Any]:
    """The arguments of `TiffWriter.write` that hold the metadata."""
    layout, metadata = _layout(page), page.metadata
    tags = exif.main_tags(metadata.exif) | layout.tags
    if metadata.xmp:
        tags[XMP] = (1, len(metadata.xmp), metadata.xmp)
    if page.nodata is not None:
        tags[NODATA] = (2, 0, f"{page.nodata:.17g}")
    if not layout.nested:
        for code in exif.directories(metadata.exif):
            tags[code - 1] = (16 if big else 4, 1, 0)  # See _finish.
    description, software = (tags.pop(code, (2, 0, None))[2] for code in (DESCRIPTION, SOFTWARE))
    description, *others = layout.descriptions or [description]
    extras = [(DESCRIPTION + 1, 2, 0, text, False) for text in others]  # See _finish.
    return {
        "metadata": None,
        "description": description,
        "software": software or False,
        "resolution": layout.resolution,
        "resolutionunit": layout.resolution_unit if layout.resolution else None,
        "extratags": extras + [(code, *entry, False) for code, entry in tags.items()],
    }


def _finish(pages: Sequence[Page], draft: Draft) -> None:
    """Add what tifffile does not write: further descriptions, and the EXIF and GPS directories.

    Each has a placeholder tag, whose number is one off so that it sorts into the same place.
    It becomes the real tag here.
    """
    wanted = [
        (index, exif.directories(page.metadata.exif), len(_layout(page).descriptions[1:]))
        for index, page in enumerate(pages)
    ]
    wanted = [each for each in wanted if any(each[1:])]
    if not wanted:
        return
    with tifffile.TiffFile(draft.path, is_ome=False) as tiff:
        slots: list[Any] = [tiff.pages[index].aspage().tags for index, *_ in wanted]
        order, form = tiff.byteorder, "HHQQ" if tiff.is_bigtiff else "HHII"
    with draft.open("r+b") as file:
        for tags, (_, directories, descriptions) in zip(slots, wanted, strict=True):
            for tag in tags.getall(DESCRIPTION + 1, [])[:descriptions]:
                file.seek(tag.offset)
                file.write(struct.pack(order + "H", DESCRIPTION))
            for code, entries in directories.items():
                offset = exif.append_directory(file, entries, code)
                file.seek(tags[code - 1].offset)
                file.write(struct.pack(order + form, code, tags[code - 1].dtype, 1, offset))
