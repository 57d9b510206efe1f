"""Each drop-in replacement beside its original."""

import cv2
import numpy as np
import pytest
from PIL import Image, ImageOps
from skimage import exposure

from tonewright.compat import cv2 as our_cv2
from tonewright.compat import pillow as our_pillow
from tonewright.compat import skimage as our_exposure

each_size = pytest.mark.parametrize("size", ["64", "1080p"])
TARGETS = {"equalize_adapthist": 12, "equalize_hist": 10}
ARGUMENTS = {"adjust_gamma": (0.7,)}


def target(size, at_1080p):
    return at_1080p if size == "1080p" else 1


@each_size
@pytest.mark.parametrize("bits", [8, 12, 16])
def test_cv2_clahe(race, pictures, bits, size, threads):
    image = pictures.grey(size) if bits == 8 else pictures.deep(size, bits)
    ours, peer = our_cv2.createCLAHE(2.0), cv2.createCLAHE(2.0)
    wanted = target(size, 6 if bits == 8 else 2)
    race(lambda: ours.apply(image), lambda: peer.apply(image), "cv2 CLAHE", wanted, image)


@each_size
def test_cv2_equalize(race, pictures, size, threads):
    image = pictures.grey(size)
    race(
        lambda: our_cv2.equalizeHist(image),
        lambda: cv2.equalizeHist(image),
        "equalizeHist",
        target(size, 2),
        image,
    )


@each_size
@pytest.mark.parametrize("kind", ["grey", "three tables", "to float", "16 bits"])
def test_cv2_lut(race, pictures, kind, size):
    table = np.arange(255, -1, -1, dtype=np.uint8)
    image, table = {
        "grey": (pictures.grey(size), table),
        "three tables": (pictures.rgb(size), np.dstack([table] * 3)),
        "to float": (pictures.grey(size), table.astype(np.float32)),
        "16 bits": (pictures.deep(size), np.arange(65536, dtype=np.uint16)),
    }[kind]
    race(lambda: our_cv2.LUT(image, table), lambda: cv2.LUT(image, table), "cv2.LUT", 1, image)


@each_size
@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float64"])
@pytest.mark.parametrize("name", our_exposure.__all__)
def test_skimage(race, pictures, name, dtype, size):
    image = pictures.grey(size) if dtype == "uint8" else pictures.deep(size)
    image = image / 4095 if dtype == "float64" else image
    arguments = (image[::2],) if name == "match_histograms" else ARGUMENTS.get(name, ())
    ours, peer = getattr(our_exposure, name), getattr(exposure, name)
    wanted = target(size, TARGETS.get(name, 1) if dtype == "uint8" else 1)
    race(lambda: ours(image, *arguments), lambda: peer(image, *arguments), "scikit-image", wanted)


@each_size
@pytest.mark.parametrize("mode", ["L", "RGB"])
@pytest.mark.parametrize("name", our_pillow.__all__)
def test_pillow(race, pictures, name, mode, size):
    image = Image.fromarray(pictures.rgb(size)).convert(mode)
    ours, peer = getattr(our_pillow, name), getattr(ImageOps, name)
    race(lambda: ours(image), lambda: peer(image), "Pillow", 1)
