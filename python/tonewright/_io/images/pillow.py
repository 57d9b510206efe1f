"""What the formats that go through Pillow share."""

from dataclasses import replace
from pathlib import Path
from typing import IO

import numpy as np
from PIL import Image, UnidentifiedImageError

from ..document import Metadata, Page
from ..errors import DamagedError
from ..exif import PREFIX
from ..limit import PixelLimit

Image.MAX_IMAGE_PIXELS = None  # PixelLimit takes its place.


def open_image(source: Path | IO[bytes], name: str) -> Image.Image:
    """Read the header only."""
    try:
        return Image.open(source, formats=[name])
    except UnidentifiedImageError:
        raise DamagedError("the header is damaged, truncated or of an unsupported kind") from None


def metadata_of(image: Image.Image) -> Metadata:
    info = image.info
    dpi = info.get("dpi", (0, 0))
    return Metadata(
        icc=info.get("icc_profile") or None,
        exif=info.get("exif", b"").removeprefix(PREFIX) or None,
        xmp=info.get("xmp") or None,
        dpi=(float(dpi[0]), float(dpi[1])) if min(dpi) > 0 else None,
    )


def read_frames(image: Image.Image, limit: PixelLimit, metadata: Metadata) -> list[Page]:
    """Every frame as it is shown, with 8 bits a sample."""
    count = getattr(image, "n_frames", 1)
    area = image.width * image.height
    limit.claim(area * count)
    mode = "L" if image.mode in ("1", "L", "LA") and count == 1 else "RGB"
    # Later frames of a GIF can uncover transparency that the first one does not have.
    mode += "A" if image.has_transparency_data or count > 1 else ""
    pages = []
    for index in range(count):
        image.seek(index)
        if image.width * image.height != area:
            raise DamagedError("a frame lies outside the canvas")
        pixels = np.array(image if image.mode == mode else image.convert(mode))
        if count > 1:
            metadata = replace(metadata, duration=image.info.get("duration", 0))
        pages.append(Page.of(pixels, metadata))
    if count > 1 and all(page.pixels[..., -1].min() == 255 for page in pages):
        return [Page.of(page.bands, page.metadata) for page in pages]
    return pages
