"""How well each method restores spoiled photographs, and what it does to the usual measures."""

import cv2
import numpy as np
import pytest
from PIL import Image, ImageOps
from skimage import data

import tonewright as tw
from benchmarks.peers import lab_clahe
from benchmarks.spoiling import SPOILS, errors, spoiled
from tests.samples import data_files
from tonewright._methods.registry import METHODS, REQUIRED


def luma_equalize(rgb):
    planes = cv2.cvtColor(rgb, cv2.COLOR_RGB2YCrCb)
    planes[..., 0] = cv2.equalizeHist(planes[..., 0])
    return cv2.cvtColor(planes, cv2.COLOR_YCrCb2RGB)


PEERS = {
    "Pillow autocontrast": lambda rgb: np.asarray(ImageOps.autocontrast(Image.fromarray(rgb))),
    "cv2 CLAHE": lab_clahe,
    "cv2 equalizeHist": luma_equalize,
}
OURS = {
    name: lambda rgb, name=name: tw.enhance(rgb, name)
    for name, method in METHODS.items()
    if method.basis != "fixed"
    and all(p.default is not REQUIRED for p in method.parameters.values())
}


def photographs(source):
    if source == "samples":
        return [data.astronaut(), data.coffee(), data.chelsea(), data.stereo_motorcycle()[0]]
    paths = [path for path in data_files("photos") if path.name.startswith("kodim")]
    if not paths:
        pytest.skip("set TONEWRIGHT_DATA to a folder with photos/kodim*.png")
    return [np.asarray(Image.open(path)) for path in paths]


@pytest.mark.parametrize("source", ["samples", "kodak"])
def test_quality(note, source):
    photos = photographs(source)
    inputs = [bad for photo in photos for bad in spoiled(photo)]
    lines = [f"\n{'':20}{'mean':>6}{''.join(f'{s:>14}' for s in SPOILS)}  AMBE entropy   EME"]
    found = {}
    for name, enhance in {**OURS, **PEERS, "nothing": np.asarray}.items():
        found[name] = errors(enhance, photos)
        measures = []
        for image in inputs:
            result = enhance(image)
            measures.append(
                (tw.metrics.ambe(image, result), tw.metrics.entropy(result), tw.metrics.eme(result))
            )
        ambe, entropy, eme = np.mean(measures, axis=0)
        each = "".join(f"{error:14.1f}" for error in found[name])
        lines.append(f"{name:20}{found[name].mean():6.1f}{each}{ambe:6.1f}{entropy:8.2f}{eme:6.1f}")
    ratio = found["auto"].mean() / min(found[name].mean() for name in PEERS)
    lines.append(f"auto has {ratio:.2f} of the best peer's error; the target is at most 0.75")
    note("\n".join(lines))
