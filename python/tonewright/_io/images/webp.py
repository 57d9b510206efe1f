"""WebP, still or animated."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PIL import Image

from ..color import profile_for
from ..document import Document, Page
from ..limit import PixelLimit
from ..samples import grey_as_rgb
from ..writing.draft import Draft
from .pillow import metadata_of, open_image, read_frames

_QUALITY = 95
_LOSSLESS_EFFORT = 50


def read(path: Path, limit: PixelLimit) -> Document:
    with open_image(path, "WEBP") as image:
        plays = image.info.get("loop", 0)
        metadata = replace(metadata_of(image), lossy=_is_lossy(path), plays=plays)
        return Document(read_frames(image, limit, metadata))


def _is_lossy(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(12)
        while (header := file.read(8)) and not header.startswith(b"VP8 "):
            size = int.from_bytes(header[4:], "little")
            # A frame's own chunks start 16 bytes into it.
            file.seek(16 if header.startswith(b"ANMF") else size + size % 2, 1)
    return bool(header)


def write(pages: Sequence[Page], draft: Draft) -> None:
    metadata = pages[0].metadata
    frames = [Image.fromarray(grey_as_rgb(page.pixels)) for page in pages]
    with draft.open("wb") as file:
        frames[0].save(
            file,
            "WEBP",
            lossless=not metadata.lossy,
            quality=(metadata.quality or _QUALITY) if metadata.lossy else _LOSSLESS_EFFORT,
            exact=True,
            icc_profile=profile_for(b"RGB", metadata.icc),
            exif=metadata.exif or b"",
            xmp=metadata.xmp or b"",
            save_all=len(pages) > 1,
            append_images=frames[1:],
            duration=[round(page.metadata.duration or 0) for page in pages],
            loop=metadata.plays,
        )
