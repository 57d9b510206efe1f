"""HEIC and other HEIF files, through pillow-heif."""

# mypy: allow-untyped-calls

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pillow_heif

from ...color import SRGB_CICP, cicp_of, page_profile
from ...document import Document, Metadata, Page
from ...exif import PREFIX
from ...formats import HEIC
from ...limit import PixelLimit
from ...samples import full_range, unpremultiply
from ...writing.draft import Draft
from . import hevc

_QUALITY = 90
_BT601_MATRIX = 6
_UNSPECIFIED = (2, 2)
_CONFIGURATION_BYTES = 2**16
_MODES = ("L", "LA", "RGB", "RGBA")
# What a note calls each. Phones cut their pictures into tiles, which their decoders then need.
_COPIED = {
    "metadata": "further metadata",
    "pixel_aspect_ratio": "pixel shape",
    "mastering_display_colour_volume": "HDR tags",
    "ambient_viewing_environment": "HDR tags",
    "nominal_diffuse_white_luminance": "HDR tags",
    "tiling": "",
}


def read(path: Path, limit: PixelLimit) -> Document:
    data = path.read_bytes()
    file = pillow_heif.open_heif(data, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    images = sorted(file, key=lambda image: not image.info["primary"])
    for image in images:
        limit.claim(image.size[0] * image.size[1])
    notes = []
    if any(image.info.get("depth_images") or image.info.get("aux") for image in images):
        notes.append("its depth maps, mattes or HDR gain maps are left out")
    start = data.find(b"hvcC") + 4
    coded = hevc.color_codes(data[start : start + _CONFIGURATION_BYTES])
    return Document([_page(image, coded) for image in images], notes)


def _page(image: Any, coded: tuple[int, int] | None) -> Page:
    """The colours are those that are `coded` in the stream, unless the file says otherwise."""
    pixels, info = np.array(image), image.info
    white = 2 ** info["bit_depth"] - 1 if pixels.itemsize > 1 else full_range(pixels.dtype)[1]
    if image.premultiplied_alpha:
        unpremultiply(pixels[..., :-1], pixels[..., -1:], white)
    pillow_heif.set_orientation(info)  # The decoder has turned the pixels upright.
    codes = None if info.get("icc_profile") else coded
    if box := info.get("nclx_profile"):
        stated = box["color_primaries"], box["transfer_characteristics"]
        codes = codes if stated == _UNSPECIFIED else stated
    copied = {name: info[name] for name in _COPIED if info.get(name)}
    block = info["exif"] or b""
    metadata = Metadata(
        icc=info.get("icc_profile") or None,
        cicp=codes and cicp_of(*codes),
        exif=block.removeprefix(PREFIX) or None,
        xmp=info.get("xmp"),
        lossy=True,
        native={"heic": copied},
        only_in={_COPIED[name]: HEIC for name in copied if _COPIED[name]},
    )
    return Page.of(pixels, metadata).with_white(white)


def write(pages: Sequence[Page], draft: Draft) -> None:
    file = pillow_heif.HeifFile()
    for page in pages:
        metadata, bits = page.metadata, page.white.bit_length() if page.states_white else 8
        mode = _MODES[page.channels - 1] + f";{bits}" * (bits > 8)
        height, width = page.pixels.shape[:2]
        primaries, transfer = metadata.cicp or SRGB_CICP
        file.add_frombytes(mode, (width, height), page.pixels.tobytes()).info |= {
            **metadata.native.get("heic", {}),
            "bit_depth": bits,
            "icc_profile": page_profile(page),
            "exif": metadata.exif and PREFIX + metadata.exif,
            "xmp": metadata.xmp,
            "color_primaries": primaries,
            "transfer_characteristics": transfer,
            "matrix_coefficients": _BT601_MATRIX,
            "full_range_flag": 1,
        }
    with draft.open("wb") as output:
        file.save(output, quality=pages[0].metadata.quality or _QUALITY, primary_index=0)
