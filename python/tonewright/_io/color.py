"""ICC profiles, CMYK to RGB and back, and Lab to RGB."""

from dataclasses import replace

import numpy as np

from .document import Inks, Metadata, Page
from .errors import UnsuitableError
from .samples import Pixels, full_range, rescale

SRGB_CICP = (1, 13)  # Its primaries and transfer function.
_RELATIVE_COLORIMETRIC = 1
_BLACK_POINT_COMPENSATION = 0x2000
# From XYZ, as fractions of the white D50, to linear sRGB.
_XYZ_TO_RGB = np.array(
    [[3.02170, -1.61687, -0.40483], [-0.94374, 1.91614, 0.02760], [0.06937, -0.22899, 1.15962]],
    np.float32,
)


def profile_for(space: bytes, profile: bytes | None) -> bytes | None:
    """The profile, provided that it describes this colour space."""
    return profile if profile and profile[16:20].strip() == space else None


def page_profile(page: Page) -> bytes | None:
    return profile_for(b"RGB" if page.rgb else b"GRAY", page.metadata.icc)


def cicp_of(primaries: int, transfer: int) -> tuple[int, int] | None:
    """None for sRGB, and for what viewers show as sRGB: BT.709, BT.601 and "unspecified"."""
    return None if primaries in (1, 2) and transfer in (1, 2, 6, 13) else (primaries, transfer)


def from_cmyk(cmyk: Pixels, metadata: Metadata) -> tuple[Pixels, Metadata]:
    """RGB for these amounts of ink: sRGB if there is a profile, else the light they let by."""
    profile = profile_for(b"CMYK", metadata.icc)
    inks = Inks(profile, cmyk[..., 3].copy())
    if profile:
        import imagecodecs

        srgb = imagecodecs.cms_profile("srgb")
        return _transform(cmyk, profile, srgb), replace(metadata, icc=srgb, inks=inks)
    light = 1 - rescale(cmyk, full_range(cmyk.dtype)[1], np.float32)
    rgb = rescale(light[..., :3] * light[..., 3:], 1, cmyk.dtype)
    return rgb, replace(metadata, icc=None, inks=inks)


def to_cmyk(page: Page, inks: Inks) -> Pixels:
    """The inverse of `from_cmyk`, for the colour channels of a page."""
    rgb = page.pixels[..., :3]
    if inks.profile and page.metadata.icc:
        return _transform(rgb, page.metadata.icc, inks.profile)
    light = rescale(rgb, full_range(rgb.dtype)[1], np.float32)
    black = rescale(inks.black, full_range(inks.black.dtype)[1], np.float32)
    # The black plate stays, except where the pixel is now too bright for it.
    paper = np.maximum(1 - black, light.max(axis=2))[..., None]
    colored = np.divide(light, paper, out=np.ones_like(light), where=paper > 0)
    return rescale(1 - np.dstack([colored, paper]), 1, rgb.dtype)


def from_lab(lab: Pixels, is_signed: bool) -> Pixels:
    """sRGB for 8-bit or 16-bit Lab, whose a and b are either signed or offset by half."""
    if lab.itemsize > 2 or lab.dtype.kind == "f":
        raise UnsuitableError("Lab is supported only with 8 or 16 bits a sample")
    lab = lab.view(f"u{lab.itemsize}")
    top = full_range(lab.dtype)[1]
    chroma = lab[..., 1:].astype(np.float32)
    chroma = chroma - (top + 1) * (chroma > top // 2) if is_signed else chroma - (top + 1) // 2
    a, b = np.moveaxis(chroma * (256 / (top + 1)), 2, 0)
    y = (lab[..., 0] * np.float32(100 / top) + 16) / 116
    roots = np.dstack([y + a / 500, y, y - b / 200])
    xyz = np.where(roots > 6 / 29, roots**3, (roots - 4 / 29) * (108 / 841))
    light = (xyz @ _XYZ_TO_RGB.T).clip(0, 1)
    coded = np.where(light > 0.0031308, 1.055 * light ** (1 / 2.4) - 0.055, 12.92 * light)
    return rescale(coded, 1, lab.dtype)


def _transform(pixels: Pixels, source: bytes, destination: bytes) -> Pixels:
    import imagecodecs

    spaces = ("cmyk", "rgb") if pixels.shape[2] == 4 else ("rgb", "cmyk")
    result: Pixels = imagecodecs.cms_transform(
        np.ascontiguousarray(pixels),
        source,
        destination,
        colorspace=spaces[0],
        outcolorspace=spaces[1],
        intent=_RELATIVE_COLORIMETRIC,
        flags=_BLACK_POINT_COMPENSATION,
    )
    return result
