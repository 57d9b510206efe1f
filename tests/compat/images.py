"""Images for the differential tests."""

import platform

import numpy as np
import pytest
import tifffile
from hypothesis import strategies as st
from PIL import Image

from tests.samples import data_files

REAL_FILES = [path for path in data_files("photos", "deep") if path.suffix != ".dcm"]

on_x86 = pytest.mark.skipif(
    platform.machine() != "x86_64", reason="elsewhere the original fuses other operations"
)

LAYOUTS = [
    lambda image: image,
    lambda image: np.array(image, order="F"),
    lambda image: np.flip(np.flip(image).copy()),
    lambda image: np.pad(image, 1)[(slice(1, -1),) * image.ndim],
    lambda image: image.astype(image.dtype.newbyteorder()),
    lambda image: np.frombuffer(b"." + image.tobytes(), image.dtype, offset=1).reshape(image.shape),
]


def read(path):
    if path.suffix == ".tif":
        return tifffile.imread(path)
    with Image.open(path) as image:
        return np.asarray(image if image.mode in ("L", "I;16") else image.convert("RGB"))


def shapes(*longest):
    return st.tuples(*(st.integers(1, length) for length in longest))


@st.composite
def images(draw, dtypes, shapes, limits=None):
    """Noise, a bell, a few levels or a constant, over all or part of `limits` or the type."""
    dtype, shape = np.dtype(draw(st.sampled_from(dtypes))), draw(shapes)
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    shares = random.random(shape)
    shares = [shares, shares**4, (shares * 3).round() / 3, shares * 0 + 0.4][
        random.choice(4, p=[0.4, 0.3, 0.2, 0.1])
    ]
    if dtype.kind == "b":
        return shares > 0.5
    low, high = (-1, 1) if dtype.kind == "f" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
    if limits:
        low, high = max(low, limits[0]), min(high, limits[1])
    if random.random() < 0.6:
        low, high = np.sort(random.uniform(low, high, 2))
    image = (low + shares * (high - low) * (1 - 1e-12)).astype(dtype)
    return LAYOUTS[random.integers(len(LAYOUTS))](image)


def assert_identical(ours, theirs):
    assert type(ours) is type(theirs)
    np.testing.assert_array_equal(ours, theirs, strict=True)
