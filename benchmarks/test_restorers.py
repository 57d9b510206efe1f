"""photo and document beside OpenCV's way to Lab and back, and what the automatic design costs."""

import cv2
import numpy as np
import pytest

import tonewright as tw
from benchmarks.memory import extra_bytes, needs_linux
from tests.samples import noise

FAULTS = {
    "good": lambda rgb: rgb,
    "under water": lambda rgb: rgb * [0.3, 0.55, 0.5] + [10, 75, 65],
    "dark": lambda rgb: rgb * 0.12 + noise(rgb.shape, 2),
    "dark and backlit": lambda rgb: np.vstack(
        [rgb[:300] / 5 + 200, (rgb * 0.1 + noise(rgb.shape, 2))[300:]]
    ),
}


def faulty(pictures, fault):
    return FAULTS[fault](pictures.rgb("1080p")).clip(0, 255).astype(np.uint8)


def to_lab_and_back(rgb):
    return cv2.cvtColor(cv2.cvtColor(rgb, cv2.COLOR_RGB2Lab), cv2.COLOR_Lab2RGB)


@pytest.mark.parametrize("fault", FAULTS)
def test_photo(race, pictures, fault, threads):
    image = faulty(pictures, fault)
    race(lambda: tw.photo(image), lambda: to_lab_and_back(image), "to Lab and back", 0.5)


def test_document(race, pictures, threads):
    image = faulty(pictures, "good")
    race(lambda: tw.document(image), lambda: to_lab_and_back(image), "to Lab and back")


@needs_linux
@pytest.mark.parametrize("method", ["photo", "document"])
def test_restoring_memory(note, pictures, method, tmp_path):
    image = faulty(pictures, "dark and backlit")
    per_pixel = extra_bytes(image, method, tmp_path) / (image.shape[0] * image.shape[1])
    note(f"{per_pixel:.1f} extra bytes a pixel")
    assert per_pixel + image.shape[2] <= 16


@pytest.mark.parametrize("bits", [8, 12, 16])
def test_automatic_design(race, pictures, bits):
    """On so few pixels, with as many levels as a large image has, a call is mostly its design."""
    image = (pictures.grey() if bits == 8 else pictures.deep(bits=bits))[::24, ::24].copy()
    race(lambda: tw.enhance(image), lambda: tw.equalize(image), "equalize")
