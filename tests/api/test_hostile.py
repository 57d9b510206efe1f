"""Seeded histograms that methods were not made for, in every type and scope."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import tonewright as tw
from tests.cases import WHOLE, each, each_histogram_method
from tests.oracles import distance

SHAPE = (48, 48)
TYPES = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"]


def spike(rng):
    return np.where(rng.random(SHAPE) < 0.7, rng.integers(120), rng.integers(0, 120, SHAPE))


def comb(rng):
    return rng.binomial(12, rng.uniform(0.3, 0.7), SHAPE) * 10


def two_levels(rng):
    return np.where(rng.random(SHAPE) < rng.uniform(0.1, 0.9), 0, rng.integers(60, 120))


def photons(rng):
    return rng.poisson(rng.uniform(0.5, 4), SHAPE)


def two_crowds(rng):
    return rng.integers(0, 8, SHAPE) + 110 * (rng.random(SHAPE) < rng.uniform(0.2, 0.8))


def bell(rng):
    return rng.normal(60, 15, SHAPE).clip(0, 120).astype(int)


KINDS = [spike, comb, two_levels, photons, two_crowds, bell]


def drawn(dtype, seed):
    """An image of each kind. Some have a tiny span, far from zero."""
    rng, dtype = np.random.default_rng([seed, TYPES.index(dtype)]), np.dtype(dtype)
    for kind in KINDS:
        if dtype.itemsize == 1:
            scales = [(0, 1)]
        elif dtype == "f2":
            scales = [(100, 1), (0, 1 / 128)]
        elif dtype.kind == "f":
            scales = [(300, 0.25), (-1e6, 1), (1, 2.0**-20), (0, 1e30), (0, 1 / 128)]
        else:
            scales = [(0, 1), (9000, 1), (0, 33), (min(np.iinfo(dtype).max // 4, 2**40), 7)]
        offset, step = scales[rng.integers(len(scales))]
        yield (offset + step * kind(rng)).astype(dtype)


def in_levels(case, image):
    return case(image, out_dtype="f8") * 255


@each(WHOLE, lambda case: case.uses_histogram and not case.method.is_spatial)
@pytest.mark.parametrize("dtype", TYPES)
def test_one_curve_keeps_the_order_of_tones(case, dtype):
    for image in (*drawn(dtype, 0), *drawn(dtype, 1)):
        results = case(image, grid=None, out_dtype="f8").ravel()
        order = np.argsort(image.ravel(), kind="stable")
        assert np.diff(results[order]).min() >= -1e-6


@each_histogram_method
@pytest.mark.parametrize("dtype", TYPES)
def test_dark_and_bright_stay_apart(case, dtype):
    for image in drawn(dtype, 2):
        result = in_levels(case, image)
        low, high = np.percentile(image.astype(float), [5, 95], method="nearest")
        apart = result[image >= high].mean() - result[image <= low].mean()
        # Bytes keep their range, in which photon counts are only a few levels.
        least = 15
        if case.name == "auto":
            # It keeps plain noise dark.
            least -= 10 * case.fit(image).details.get("noise", 0)
        assert apart > (0.4 * (high - low) if dtype == "u1" else least) or low == high


@each_histogram_method
@pytest.mark.parametrize("dtype", ["u2", "i2", "u4", "i8", "f4", "f8"])
def test_one_far_pixel_changes_the_others_little(case, dtype):
    rng = np.random.default_rng(3)
    limits = np.finfo(dtype) if dtype[0] == "f" else np.iinfo(dtype)
    for kind in KINDS:
        image = (kind(rng) + 3000).astype(dtype)
        spoiled = image.copy()
        spoiled[20, 30] = [limits.min, limits.max, 30000][rng.integers(3)]
        moved = distance(in_levels(case, spoiled), in_levels(case, image))
        moved[20, 30] = 0
        assert moved.mean() < 2, kind.__name__


@each_histogram_method
def test_one_ordinary_pixel_changes_the_others_little(case):
    for image in drawn("u2", 4):
        changed = image.copy()
        changed[20, 30] = image[0, 0]
        moved = distance(in_levels(case, changed), in_levels(case, image))
        moved[20, 30] = 0
        assert moved.mean() < 2


@pytest.mark.parametrize("method", ["clahe", "octm", "gated_equalize", "soft_equalize"])
@pytest.mark.parametrize("grid", [None, 4])
@pytest.mark.parametrize(("dtype", "top"), [("u2", 15), ("u2", 4095), ("i4", 15), ("f4", 1500)])
def test_few_tones_are_designed_as_bytes_are(method, grid, dtype, top):
    counts = np.random.default_rng(0).poisson(2, (64, 64)).clip(0, 15)
    counts[8:24, 8:24] = 15
    for labels in (counts, 15 * (counts == 15)):
        expected = tw.enhance((labels * 17).astype("u1"), method, grid=grid)
        result = tw.enhance((labels * (top // 15)).astype(dtype), method, grid=grid, out_dtype="u1")
        assert distance(result, expected).max() <= 1


@pytest.mark.parametrize(
    ("dtype", "top", "options"),
    [
        ("u2", 1000, {}),
        ("u2", 4095, {"bits": 12}),
        ("u2", 1, {"window": 9}),
        ("u1", 1, {"bits": 1}),
    ],
)
def test_a_square_on_black(dtype, top, options):
    image = np.zeros((64, 64), dtype)
    image[20:40, 20:40] = top
    result = tw.clahe(image, out_dtype="u1", out_range=(0, 255), **options)
    assert_array_equal(result[image > 0], 255)
    assert result[image == 0].max() == 3
