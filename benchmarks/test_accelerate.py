"""Programs with `accelerate` and without: whole pipelines, and calls that it passes on."""

import os
import random
import timeit

import cv2
import numpy as np
import pytest
from PIL import Image, ImageEnhance
from skimage import exposure

from tonewright.compat import accelerate

pytestmark = pytest.mark.filterwarnings("ignore")


def seconds(call, number):
    """The least for one call, without and with. The two take turns."""
    plain, accelerated = [], []
    for _ in range(7):
        plain += timeit.repeat(call, number=number, repeat=2)
        with accelerate():
            accelerated += timeit.repeat(call, number=number, repeat=2)
    return min(plain) / number, min(accelerated) / number


def albumentations(rgb):
    os.environ["NO_ALBUMENTATIONS_UPDATE"] = "1"
    library = pytest.importorskip("albumentations")
    steps = library.CLAHE(), library.Equalize(), library.AutoContrast(), library.RandomGamma()
    pipeline = library.Compose([library.HorizontalFlip(), *steps, library.Normalize()])
    return lambda: pipeline.set_random_seed(0) or [pipeline(image=rgb) for _ in range(16)]


def torchvision(rgb, make, kind):
    v2 = pytest.importorskip("torchvision.transforms.v2")
    import torch

    torch.set_num_threads(1)
    image = Image.fromarray(rgb)
    image = image if kind == "Pillow" else v2.functional.pil_to_tensor(image)
    pipeline = make(v2)
    return lambda: (torch.manual_seed(0), [pipeline(image) for _ in range(16)])


def tones(v2):
    steps = v2.RandomEqualize(), v2.RandomAutocontrast(), v2.RandomSolarize(200)
    return v2.Compose([v2.RandomHorizontalFlip(), v2.ColorJitter(0.4, 0.4), *steps])


def timm(rgb):
    augment = pytest.importorskip("timm.data").auto_augment_transform("original", {})
    image = Image.fromarray(rgb)
    return lambda: (random.seed(0), [augment(image) for _ in range(16)])


PIPELINES = {
    "albumentations": albumentations,
    "torchvision's tones, tensor": lambda rgb: torchvision(rgb, tones, "tensor"),
    "torchvision's tones, Pillow": lambda rgb: torchvision(rgb, tones, "Pillow"),
    "torchvision's AutoAugment": lambda rgb: torchvision(
        rgb, lambda v2: v2.AutoAugment(), "tensor"
    ),
    "timm's AutoAugment": timm,
}


@pytest.mark.parametrize("size", ["224", "800x600"])
@pytest.mark.parametrize("name", PIPELINES)
def test_pipeline(note, pictures, name, size):
    plain, accelerated = seconds(PIPELINES[name](pictures.rgb(size)), 1)
    note(f"{plain / 16e-3:.2f} ms an image, {plain / accelerated:.2f}x as fast accelerated")


def small_tensor(grey):
    functional = pytest.importorskip("torchvision.transforms.v2.functional")
    tensor = functional.to_image(grey).data
    return lambda: functional.adjust_brightness(tensor, 1.2)


SMALL_CALLS = {
    "cv2.equalizeHist": lambda grey: lambda: cv2.equalizeHist(grey),
    "cv2.normalize, L2": lambda grey: lambda: cv2.normalize(grey, None),
    "cv2.calcHist": lambda grey: lambda: cv2.calcHist([grey], [0], None, [256], [0, 256]),
    "adjust_gamma": lambda grey: lambda: exposure.adjust_gamma(grey, 0.7),
    "Brightness": lambda grey: lambda: ImageEnhance.Brightness(Image.fromarray(grey)).enhance(2),
    "adjust_brightness": small_tensor,
}


@pytest.mark.parametrize("name", SMALL_CALLS)
def test_the_greatest_loss(note, pictures, name):
    """Over sizes on both sides of that from which a call is served."""
    sides = 8, 32, 64, 96, 128, 192, 256, 384
    times = np.array([seconds(SMALL_CALLS[name](pictures.grey((n, n))), 50) for n in sides])
    losses, allowed = times[:, 1] - times[:, 0], np.maximum(2e-6, 0.05 * times[:, 0])
    worst = (losses / allowed).argmax()
    verdict = "met" if losses[worst] <= allowed[worst] else "MISSED"
    note(f"{1e6 * losses[worst]:.1f} us at {sides[worst]} pixels square; 2 us or 5% {verdict}")
