"""Hillock sweeps beside the least that the paper's algorithm must do: label its planes."""

import cv2
import numpy as np
import pytest

import tonewright as tw
from benchmarks.memory import extra_bytes, needs_linux
from benchmarks.photographs import grey_of

LARGE = (3648, 5472)


def label_planes(image):
    for level in range(255):
        above = (image > level).view(np.uint8)
        cv2.connectedComponents(above, connectivity=4)
        cv2.connectedComponents(above ^ 1, connectivity=4)


def picture(pictures, content, size="1080p"):
    if content == "colour":
        return pictures.rgb(size)
    if content == "16-bit":
        return pictures.deep(size, 16)
    if content == "float":
        return (pictures.deep(size, 16) / 65535).astype(np.float32)
    return grey_of(pictures, size, content)


@pytest.mark.parametrize("content", ["photo", "colour", "16-bit", "float", "noise"])
def test_hillock(race, pictures, content, threads):
    image = picture(pictures, content)
    grey = grey_of(pictures, content="noise" if content == "noise" else "photo")
    target = 12 if content == "photo" else None
    race(lambda: tw.hillock(image), lambda: label_planes(grey), "labelling 510 planes", target)


def test_hillock_20_megapixels(race, pictures):
    large, small = pictures.grey(LARGE), pictures.grey()
    repeats = round(large.size / small.size)
    race(
        lambda: tw.hillock(large),
        lambda: [tw.hillock(small) for _ in range(repeats)],
        f"hillock on 1080p, {repeats} times",
        0.5 * repeats * small.size / large.size,
    )


def test_hillock_65536_nested(race, pictures):
    photo = pictures.deep(bits=16)
    ramp = np.linspace(0, 65535, photo.size).astype(np.uint16).reshape(photo.shape)
    race(lambda: tw.hillock(ramp), lambda: tw.hillock(photo), "hillock on a photograph", 1)


@needs_linux
@pytest.mark.parametrize("content", ["photo", "colour", "16-bit"])
@pytest.mark.parametrize("size", ["1080p", "4K"])
def test_hillock_memory(note, pictures, content, size, tmp_path):
    image = picture(pictures, content, size)
    per_pixel = extra_bytes(image, "hillock", tmp_path) / (image.shape[0] * image.shape[1])
    note(f"{per_pixel:.1f} extra bytes a pixel")
    assert per_pixel <= 32


@pytest.mark.parametrize("content", ["photo", "colour", "16-bit"])
def test_hillock_refined(race, pictures, content, threads):
    image = picture(pictures, content)
    race(lambda: tw.hillock(image, 2, 100), lambda: tw.hillock(image, 2), "the sweeps alone", 1 / 4)


@needs_linux
def test_hillock_refined_memory(note, pictures, tmp_path):
    image = pictures.grey()
    plain, refined = (
        extra_bytes(image, "hillock", tmp_path, refine=count) / image.size for count in (0, 100)
    )
    note(f"{refined - plain:.1f} more bytes a pixel")
    assert refined - plain <= 24
