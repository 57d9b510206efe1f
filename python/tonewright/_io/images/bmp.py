"""BMP. Written by imagecodecs, because readers ignore the alpha that Pillow writes."""

import struct
from collections.abc import Sequence
from pathlib import Path

import imagecodecs
import numpy as np

from ..document import Document, Page
from ..limit import PixelLimit
from ..samples import grey_as_rgb
from ..writing.draft import Draft
from .pillow import metadata_of, open_image, read_frames

_RESOLUTION_OFFSET = 38


def read(path: Path, limit: PixelLimit) -> Document:
    with open_image(path, "BMP") as image:
        return Document(read_frames(image, limit, metadata_of(image)))


def write(pages: Sequence[Page], draft: Draft) -> None:
    (page,) = pages
    pixels = np.ascontiguousarray(grey_as_rgb(page.pixels) if page.alpha else page.pixels)
    data = bytearray(imagecodecs.bmp_encode(pixels))
    if page.metadata.dpi:  # The encoder takes only one for both axes.
        struct.pack_into("<2i", data, _RESOLUTION_OFFSET, *page.metadata.per_metre)
    draft.write_bytes(data)
