"""BMP. Written by imagecodecs, because readers ignore the alpha that Pillow writes."""

from collections.abc import Sequence
from pathlib import Path

import imagecodecs
import numpy as np

from .._draft import Draft
from .document import Document, Page
from .limit import PixelLimit
from .pillow import metadata_of, open_image, read_frames
from .samples import grey_as_rgb


def read(path: Path, limit: PixelLimit) -> Document:
    with open_image(path, "BMP") as image:
        return Document(read_frames(image, limit, metadata_of(image)))


def write(pages: Sequence[Page], draft: Draft) -> None:
    (page,) = pages
    pixels = np.ascontiguousarray(grey_as_rgb(page.pixels) if page.alpha else page.pixels)
    per_metre = round(page.metadata.dpi[0] / 0.0254) if page.metadata.dpi else None
    draft.write_bytes(imagecodecs.bmp_encode(pixels, ppm=per_metre))
