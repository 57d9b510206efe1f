"""Each drop-in replacement beside its original."""

import cv2
import numpy as np
import pytest
from PIL import Image, ImageEnhance, ImageOps
from skimage import exposure

import tonewright as tw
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


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
@pytest.mark.parametrize(
    "name", ["normalize", "normalize to floats", "convertScaleAbs", "calcHist"]
)
def test_cv2_arithmetic(race, pictures, name, dtype):
    image = pictures.of_kind(f"{dtype} grey", "800x600")
    top = {"uint8": 256, "uint16": 4096, "float32": 1}[dtype]
    call = {
        "normalize": lambda m: m.normalize(image, None, 0, 255, m.NORM_MINMAX, m.CV_8U),
        "normalize to floats": lambda m: m.normalize(image, None, 0, 1, m.NORM_MINMAX, m.CV_32F),
        "convertScaleAbs": lambda m: m.convertScaleAbs(image, alpha=300 / top, beta=-9),
        "calcHist": lambda m: m.calcHist([image], [0], None, [256], [0, top]),
    }[name]
    race(lambda: call(our_cv2), lambda: call(cv2), "OpenCV", 1.2 if name == "calcHist" else 1)


@pytest.mark.parametrize("size", ["64", "800x600"])
@pytest.mark.parametrize("mode", ["L", "RGB"])
@pytest.mark.parametrize("name", our_pillow.__all__)
def test_pillow(race, pictures, name, mode, size):
    image = Image.fromarray(pictures.rgb(size)).convert(mode)

    def call(module):
        found = getattr(module, name)(image, *[4] * (name == "posterize"))
        return found if name.islower() else found.enhance(0.8)

    peer = ImageOps if name.islower() else ImageEnhance
    wanted = {"Contrast": 1.5, "equalize": 1.2}.get(name, 1) if size == "800x600" else None
    race(lambda: call(our_pillow), lambda: call(peer), "Pillow", wanted)


def test_false_color(race, pictures):
    image, rows = pictures.grey(), np.random.default_rng(0).integers(0, 256, (256, 3), np.uint8)
    peer = cv2.applyColorMap
    race(lambda: tw.apply_lut(image, rows), lambda: peer(image, rows[:, None]), "applyColorMap", 1)
