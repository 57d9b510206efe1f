"""What the benchmarks run on. Photographs are cropped or laid side by side, never resized."""

from functools import cache

import numpy as np
from PIL import Image
from skimage import data

SIZES = {
    "64": (64, 64),
    "224": (224, 224),
    "256": (256, 256),
    "1080p": (1080, 1920),
    "4K": (2160, 3840),
}


@cache
def _source(path):
    if path is not None:
        with Image.open(path) as image:
            return np.asarray(image.convert("RGB"))
    photos = [data.astronaut(), data.coffee(), data.immunohistochemistry(), data.rocket()]
    photos += [np.dstack([grey] * 3) for grey in (data.camera(), data.grass())]
    strip = np.hstack([photo[:400] for photo in photos])
    return np.vstack([np.roll(strip, 1100 * row, axis=1) for row in range(3)])


class Pictures:
    def __init__(self, path):
        self._path = path

    def rgb(self, size="1080p"):
        """The middle of the source, which is mirrored outward if it is too small."""
        shape = SIZES.get(size, size)
        source = _source(self._path)
        short = [max(0, want - have) for want, have in zip(shape, source.shape, strict=False)]
        source = np.pad(source, [(0, short[0]), (0, short[1]), (0, 0)], mode="symmetric")
        top, left = [(have - want) // 2 for want, have in zip(shape, source.shape, strict=False)]
        return source[top : top + shape[0], left : left + shape[1]].copy()

    def grey(self, size="1080p", content="photo"):
        shape = SIZES.get(size, size)
        if content == "constant":
            return np.full(shape, 117, np.uint8)
        if content == "noise":
            return np.random.default_rng(0).integers(0, 256, shape, np.uint8)
        return np.array(Image.fromarray(self.rgb(size)).convert("L"))

    def deep(self, size="1080p", bits=12):
        """The grey photograph in uint16, with noise for its low bits."""
        return _deepened(self.grey(size), bits)

    def of_kind(self, kind, size="1080p"):
        """A row of the matrix, such as "uint16 RGB": 12 bits in uint16, and 0..1 in floats.

        It stops short of black and white, or a stretch would have nothing to do.
        """
        dtype, colour = kind.split()
        photo = (self.rgb(size) if colour == "RGB" else self.grey(size)).clip(4, 251)
        if dtype == "float32":
            return (_deepened(photo, 24) / 2**24).astype(np.float32)
        return photo if dtype == "uint8" else _deepened(photo, 12)


def _deepened(photo, bits):
    dtype = np.uint16 if bits <= 16 else np.uint32
    noise = np.random.default_rng(0).integers(0, 1 << (bits - 8), photo.shape, dtype)
    return (photo.astype(dtype) << (bits - 8)) + noise
