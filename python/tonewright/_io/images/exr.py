"""OpenEXR, read only: the picture in the first part, as far as its data reaches."""

from pathlib import Path

import numpy as np
import OpenEXR

from ..document import Document, Page
from ..errors import DamagedError, UnsuitableError
from ..limit import PixelLimit

_REC_709 = 0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329


def read(path: Path, limit: PixelLimit) -> Document:
    for part in OpenEXR.File(str(path), header_only=True).parts:
        first, last = (corner.tolist() for corner in part.header["dataWindow"])
        count = (last[0] - first[0] + 1) * (last[1] - first[1] + 1)
        limit.claim(count, len(part.header["channels"]))
    parts = OpenEXR.File(str(path), separate_channels=True).parts
    if not parts:
        raise DamagedError("its pixels cannot be decoded")
    channels = parts[0].channels
    names = _picture_in([*channels])
    if any(channels[name].pixels.dtype.kind not in "fu" for name in names):
        raise UnsuitableError("it holds deep data; flatten it first")
    page = Page.of(np.stack([channels[name].pixels for name in names], -1).astype(np.float32))
    notes: list[str] = []
    if page.alpha:
        page = _with_straight_alpha(page, notes)
    if len(parts) > 1 or len(channels) > len(names):
        notes.append(f"all but the channels {', '.join(names)} are left out")
    if not np.allclose(parts[0].header.get("chromaticities", _REC_709), _REC_709, atol=1e-3):
        notes.append("its primaries are taken for those of sRGB, which they are not")
    return Document([page], notes)


def _with_straight_alpha(page: Page, notes: list[str]) -> Page:
    """The file's colours are multiplied by it. If it is opaque, or cannot be kept, it goes."""
    colors, alpha = page.pixels[..., :-1], page.pixels[..., -1:]
    if ((alpha <= 0) & (colors > 0)).any():
        notes.append("it has light where it is transparent, so it is laid over black")
    elif not (alpha >= 1).all():
        with np.errstate(over="ignore", invalid="ignore"):
            np.divide(colors, alpha, out=colors, where=alpha > 0)
        return page
    return Page.of(np.ascontiguousarray(colors))


_FINAL = ("", "combined", "beauty", "rgba", "finalimage")


def _picture_in(names: list[str]) -> list[str]:
    """The channels of the unnamed layer, of a renderer's final one, or else of the first."""
    layers = sorted({name[: name.rfind(".") + 1] for name in names})
    for layer in sorted(layers, key=lambda each: f".{each.lower()}".split(".")[-2] not in _FINAL):
        for colors in ("RGBA", "RGB", "YA", "Y"):
            if {*(wanted := [layer + each for each in colors])} <= {*names}:
                return wanted
    if len(names) == 1:
        return names
    raise UnsuitableError(f"its channels {', '.join(names)} are neither RGB nor Y")
