"""How near the automatic methods come to references, and how little they move good photographs."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image
from scipy.special import expit
from skimage import data
from skimage.filters import threshold_otsu

from tests.spoiling import spoiled

# The columns of a picture's scores.
PSNR, GAIN, ERROR, INK = range(4)


class Picture(NamedTuple):
    group: str
    scene: str
    image: np.ndarray
    reference: np.ndarray


class Measure(NamedTuple):
    """The mean of a score over a group, or the percentage of it that is beyond a limit."""

    group: str
    name: str
    column: int
    # The difference that weighs as much as a decibel. It is negative if less is better.
    unit: float = 1
    beyond: float | None = None
    # By method.
    floors: dict | None = None

    def of(self, scores, softness=0.0):
        values = scores[:, self.column]
        if self.beyond is None:
            return values.mean()
        excess = values / self.beyond - 1
        return 100 * (expit(excess / softness) if softness else excess > 0).mean()

    def floor(self, method):
        return (self.floors or {}).get(method)

    def is_missed(self, method, value):
        """Floors are given to a tenth, and percentages as whole numbers."""
        floor, value = self.floor(method), round(value, 1 if self.beyond is None else 0)
        return floor is not None and (value - floor) / self.unit < 0


def _both(auto, photo):
    return {"auto": auto, "photo": photo}


MEASURES = [
    Measure("good", "levels moved", ERROR, -2, floors=_both(5.5, 6.5)),
    Measure("good", "% moved over 10", ERROR, -6, 10, _both(17, 20)),
    Measure("good", "% moved over 25", ERROR, -3, 25, _both(5, 5)),
    Measure("spoiled", "levels off", ERROR, -5, floors=_both(24, 24)),
    Measure("samples", "levels off", ERROR, -0.5, floors={"auto": 14.5}),
    Measure("low_light", "dB", PSNR, floors=_both(18.9, 19.7)),
    Measure("underexposed", "dB", PSNR, floors=_both(19.2, 19.4)),
    Measure("overexposed", "dB", PSNR, floors=_both(15.6, 16)),
    Measure("retouched", "dB", PSNR, 0.5, floors=_both(21.7, 22)),
    Measure("hazy", "dB", PSNR, 0.5, floors=_both(16.7, 17.2)),
    Measure("underwater", "dB", PSNR, floors=_both(15.3, 20.7)),
    Measure("underwater", "% worse by 0.1 dB", GAIN, -25, -0.1, _both(5, 5)),
    Measure("documents", "dB", PSNR, 2),
    Measure("documents", "F-measure", INK, 2, floors={"document": 81.7}),
]


def measures_for(pictures):
    """A folder of another name is measured by its PSNR, and has no floor."""
    groups = dict.fromkeys(each.group for each in pictures)
    known = [each for each in MEASURES if each.group in groups]
    others = [group for group in groups if all(each.group != group for each in known)]
    return known + [Measure(group, "dB", PSNR) for group in others]


def read(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("RGB"))


def pictures_in(pairs, good):
    """`pairs` has folders of NAME_input.* and NAME_reference.*. Each good photograph is also
    spoiled in one way, and some samples in every way, so that doing nothing does not score well."""
    pictures = []
    for path in sorted(Path(pairs).rglob("*_input.*")):
        scene = path.stem.removesuffix("_input")
        image, reference = read(path), read(path.with_stem(f"{scene}_reference"))
        if image.shape != reference.shape:
            raise ValueError(f"{path} and its reference differ in size")
        pictures.append(Picture(path.parent.name, scene, image, reference))
    paths = [path for path in Path(good).glob("*") if path.suffix in Image.registered_extensions()]
    for number, path in enumerate(sorted(paths)):
        photo = read(path)
        _, *bad = spoiled(photo)
        pictures.append(Picture("good", path.stem, photo, photo))
        pictures.append(Picture("spoiled", path.stem, bad[number % len(bad)], photo))
    for name in ("astronaut", "camera", "chelsea", "coffee") if paths else ():
        photo = np.asarray(Image.fromarray(getattr(data, name)()).convert("RGB"))
        pictures += [Picture("samples", name, bad, photo) for bad in spoiled(photo)]
    return pictures


def f_measure(result, reference):
    """Of the ink that Otsu's threshold finds, in percent."""
    grey = cv2.cvtColor(result, cv2.COLOR_RGB2GRAY)
    found, ink = grey <= threshold_otsu(grey), reference[..., 0] < 128
    return 200 * (found & ink).sum() / (found.sum() + ink.sum())


def scores_of(enhance, pictures):
    def score(picture):
        result, reference = enhance(picture.image), picture.reference
        psnr = cv2.PSNR(result, reference)
        return (
            psnr,
            psnr - cv2.PSNR(picture.image, reference),
            cv2.norm(result, reference, cv2.NORM_L1) / result.size,
            f_measure(result, reference) if picture.group == "documents" else 0,
        )

    def score_all(some):
        return np.reshape([score(pictures[k]) for k in some], (-1, 4))

    with ThreadPoolExecutor(cv2.getNumberOfCPUs()) as pool:
        return np.concatenate([*pool.map(score_all, np.array_split(range(len(pictures)), 32))])


def is_for(method, group):
    return (group == "documents") == (method == "document")


def values_of(scores, pictures):
    groups = np.array([each.group for each in pictures])
    return [(each, each.of(scores[groups == each.group])) for each in measures_for(pictures)]


def table(columns):
    """Each column has a heading, the method whose floors it must meet, and its `values_of`."""
    rows = {}
    for place, (_, method, values) in enumerate(columns):
        for measure, value in values:
            cells = rows.setdefault(f"{measure.group}: {measure.name}", [""] * len(columns))
            cells[place] = f"{value:.2f}{'!' if measure.is_missed(method, value) else ' '}"
    rows = {"": [f"{each[0]} " for each in columns], **rows}
    return "\n".join(f"{name:30}" + "".join(f"{x:>14}" for x in row) for name, row in rows.items())
