"""How near each method comes to a reference, on folders of NAME_input.* and NAME_reference.*."""

from pathlib import Path

import cv2
import numpy as np
import pytest
from PIL import Image, ImageOps
from skimage.filters import threshold_otsu
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

import tonewright as tw
from benchmarks.peers import lab_clahe

METHODS = {
    "unchanged": np.asarray,
    "autocontrast": lambda rgb: np.asarray(ImageOps.autocontrast(Image.fromarray(rgb))),
    "cv2 CLAHE": lab_clahe,
    "enhance": tw.enhance,
    "photo": tw.photo,
    "document": tw.document,
}
# PSNR in dB, for the sets of these names.
TARGETS = {
    "low_light": {"enhance": 18.4, "photo": 19.8},
    "retouched": {"enhance": 21.7, "photo": 21.9},
    "underexposed": {"enhance": 18.5, "photo": 19.1},
    "overexposed": {"enhance": 15.9, "photo": 16.4},
    "hazy": {"enhance": 16.7, "photo": 17.2},
    "underwater": {"enhance": 16.5, "photo": 20.7},
    "documents": {"enhance": 12.8, "document": 19},
}


def pytest_generate_tests(metafunc):
    root = Path(metafunc.config.getoption("--pairs"))
    folders = sorted({path.parent for path in root.rglob("*_input.*")})
    metafunc.parametrize("folder", folders, ids=[folder.name for folder in folders])


def read(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("RGB"))


def pairs_in(folder):
    for path in sorted(folder.glob("*_input.*")):
        reference = path.with_stem(path.stem.removesuffix("input") + "reference")
        pair = read(path), read(reference)
        if pair[0].shape != pair[1].shape:
            pytest.fail(f"{path} and {reference.name} differ in size")
        yield pair


def f_measure(result, reference):
    """Of the ink that Otsu's threshold finds, in percent."""
    grey = cv2.cvtColor(result, cv2.COLOR_RGB2GRAY)
    found, ink = grey <= threshold_otsu(grey), reference[..., 0] < 128
    return 200 * (found & ink).sum() / (found.sum() + ink.sum())


def test_quality(note, folder):
    pairs = list(pairs_in(folder))
    are_pages = all(np.isin(reference, (0, 255)).mean() > 0.5 for _, reference in pairs)
    last = "F-measure" if are_pages else "moves reference"
    lines = [f"{len(pairs)} pairs\n{'':14}{'PSNR':>7}{'SSIM':>7}{last:>17}"]
    for name, method in METHODS.items():
        if name == "document" and not are_pages:
            continue
        scores = []
        for image, reference in pairs:
            result = method(image)
            scores.append(
                (
                    peak_signal_noise_ratio(reference, result),
                    structural_similarity(reference, result, channel_axis=-1),
                    f_measure(result, reference)
                    if are_pages
                    else np.abs(method(reference) - reference.astype(float)).mean(),
                )
            )
        psnr, ssim, other = np.mean(scores, axis=0)
        wanted = TARGETS.get(folder.name, {}).get(name)
        verdict = "" if wanted is None else f"  {wanted} {'met' if psnr >= wanted else 'MISSED'}"
        lines.append(f"{name:14}{psnr:7.2f}{ssim:7.3f}{other:17.1f}{verdict}")
    note("\n".join(lines))
