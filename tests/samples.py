"""Real images for the tests."""

import os
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("TONEWRIGHT_DATA", ROOT.parent / "shared" / "data"))

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="set TONEWRIGHT_DATA to the test images")


def data_files(*folders):
    """Every file in these folders of the optional test images, or none if they are absent."""
    return [path for folder in folders for path in sorted((DATA / folder).glob("*"))]


CREAM = np.array([240, 233, 211])


def in_bytes(values):
    return np.clip(np.round(values), 0, 255).astype("u1")


def noise(shape, deviation, seed=0):
    return np.random.default_rng(seed).normal(0, deviation, shape)


def page(shape=(300, 400), ink=0.1):
    """What a page of writing reflects, from 0 to 1 in one channel; and where the ink is."""
    rows, columns = np.indices(shape)
    strokes = (rows % 20 < 10) & ((columns + rows // 3) % 9 < 2)
    strokes[:20] = strokes[-20:] = strokes[:, :20] = strokes[:, -20:] = False
    return np.where(strokes, ink, 1.0)[..., None], strokes


def night_sky(stars):
    rng, lights = np.random.default_rng(1), np.zeros((200, 300, 1))
    lights[rng.integers(0, 200, stars), rng.integers(0, 300, stars)] = rng.uniform(
        60, 250, (stars, 1)
    )
    return in_bytes(np.array([8, 10, 20]) + noise((200, 300, 3), 3) + lights)
