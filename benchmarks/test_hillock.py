"""Hillock sweeps beside the least that the paper's algorithm must do: label its planes."""

import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np
import pytest

import tonewright as tw

LARGE = (3648, 5472)

# The kernels' memory is invisible to tracemalloc, so a fresh process reports its own peak.
PEAK_MEMORY = """
import re, sys
from pathlib import Path
import numpy as np
import tonewright as tw

def kilobytes(name):
    return int(re.search(name + r":\\s+(\\d+)", Path("/proc/self/status").read_text())[1])

image = np.load(sys.argv[1])
before = kilobytes("VmRSS")
tw.hillock(image, out=image)
print(1024 * (kilobytes("VmHWM") - before))
"""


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
    return pictures.grey(size, content)


@pytest.mark.parametrize("content", ["photo", "colour", "16-bit", "float", "noise"])
def test_hillock(race, pictures, content, threads):
    image = picture(pictures, content)
    grey = pictures.grey(content="noise" if content == "noise" else "photo")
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


@pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="needs Linux")
@pytest.mark.parametrize("content", ["photo", "colour", "16-bit"])
@pytest.mark.parametrize("size", ["1080p", "4K"])
def test_hillock_memory(note, pictures, content, size, tmp_path):
    image, path = picture(pictures, content, size), tmp_path / "image.npy"
    np.save(path, image)
    peak = int(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, path]))
    per_pixel = peak / (image.shape[0] * image.shape[1])
    note(f"{per_pixel:.1f} extra bytes a pixel")
    assert per_pixel <= 32
