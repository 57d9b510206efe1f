"""Small pictures and independent readers for the tests of the file layer."""

import numpy as np
import pyvips
from PIL import Image, ImageCms
from PIL.TiffImagePlugin import IFDRational

from tonewright import _io as files

SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
XMP = b'<x:xmpmeta xmlns:x="adobe:ns:meta/">caf\xc3\xa9</x:xmpmeta>'


def noise(shape, dtype=np.uint8, top=None):
    rng = np.random.default_rng(5)
    if np.dtype(dtype).kind == "f":
        return rng.random(shape).astype(dtype)
    return rng.integers(0, top or np.iinfo(dtype).max, shape, endpoint=True).astype(dtype)


def smooth(channels=3):
    y, x = np.mgrid[:24, :40]
    return np.dstack([60 + 3 * x, 40 + 5 * y, 150 - x - y, 2 * x][:channels]).astype(np.uint8)


def camera_exif(orientation=6):
    exif = Image.Exif()
    exif[274], exif[271] = orientation, "Maker"
    exif[34665] = {36867: "2020:01:02 03:04:05", 33434: IFDRational(1, 4)}
    exif[34853] = {1: "N", 2: (1.0, 2.0, 3.0)}
    return exif


def vips(path, **options):
    return pyvips.Image.new_from_buffer(path.read_bytes(), "", **options)


def pixels_of(path):
    (page,) = files.read(path).pages
    return page.pixels


def copy(source, name):
    """Read a file and write it unchanged beside itself."""
    destination = source.parent / name
    files.write(files.read(source), destination)
    return destination


def save(path, *pages):
    files.write(files.Document([files.Page.of(pixels) for pixels in pages]), path)
    return path


def assert_same(actual, expected):
    np.testing.assert_array_equal(actual, expected, strict=True)


def distance(first, second):
    assert first.shape == second.shape
    return np.abs(first.astype(float) - second).mean()
