"""Histogram modification and the methods it is compared with, against dense solves."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize_scalar
from scipy.stats import entropy
from skimage import data

import tonewright as tw
from tests import oracles

image = data.camera()[::4, ::4]
counts = np.bincount(image.ravel(), minlength=256)
heights = counts / counts.mean()
level = np.arange(256)


def per_level_variance():
    variance = oracles.windowed_variance(image / 255, np.ones(image.shape, bool), 3).clip(0, 0.01)
    return np.bincount(image.ravel(), variance.ravel(), 256) / np.maximum(counts, 1)


@given(st.floats(0.01, 20), st.floats(0, 5000), st.booleans(), st.floats(0, 9))
def test_the_l2_terms_minimise_their_cost(uniformity, smoothing, weighted, stretch):
    weights = per_level_variance() / 0.01 if weighted else np.ones(256)
    ends = (level <= 20) | (level >= 200)
    terms = [
        (np.diag(np.sqrt(weights)), np.sqrt(weights) * heights),
        (np.sqrt(uniformity) * np.eye(256), np.full(256, np.sqrt(uniformity))),
        (np.sqrt(smoothing) * np.diff(np.eye(256), axis=0), np.zeros(255)),
        (np.diag(np.sqrt(stretch * ends)), np.zeros(256)),
    ]
    best = np.linalg.lstsq(*map(np.concatenate, zip(*terms, strict=True)), rcond=None)[0]
    options = {"uniformity": uniformity, "smoothing": smoothing, "weighted": weighted}
    curve = tw.fit(image, "soft_equalize", black=20, white=200, stretch=stretch, **options)
    assert_allclose(curve.values, oracles.equalized(best), atol=2e-3)


@pytest.mark.parametrize(("uniformity", "stretch"), [(0.3, 0), (2, 0), (1, 4)])
def test_the_l1_form_minimises_its_cost(uniformity, stretch):
    def best(k):
        def cost(h):
            return abs(h - heights[k]) + uniformity * (h - 1) ** 2 + stretch * (k <= 30) * h**2

        return minimize_scalar(cost, bounds=(0, 30), options={"xatol": 1e-9}).x

    curve = tw.fit(
        image, "soft_equalize", uniformity=uniformity, norm="l1", black=30, stretch=stretch
    )
    assert_allclose(curve.values, oracles.equalized([best(k) for k in level]), atol=1e-3)


def test_uniformity_runs_from_equalization_to_nothing():
    assert_array_equal(tw.soft_equalize(image, 0), tw.equalize(image))
    assert oracles.distance(tw.soft_equalize(image, 1e6), image).max() <= 1


def test_options_that_do_not_go_together():
    with pytest.raises(ValueError, match="smoothing cannot be combined"):
        tw.soft_equalize(image, smoothing=1, norm="l1")
    with pytest.raises(ValueError, match="stretch needs black or white"):
        tw.soft_equalize(image, stretch=1)
    with pytest.raises(ValueError, match="weighted looks at pixels"):
        tw.fit(tw.Histogram(counts), "soft_equalize", weighted=True)


@pytest.mark.parametrize("strength", [0.5, 1, 4])
def test_gated_equalize(strength):
    hazy = image // 2 + 96
    differences = np.abs(hazy[:, 2:].astype(int) - hazy[:, :-2])
    gated = np.bincount(hazy[:, 2:][differences > 5], minlength=256)
    weight = min(strength * differences.sum() / 255 / hazy.size * 16, 0.875)
    modified = weight * gated + (1 - weight) * max(gated.sum(), hazy.size / 4) / 256
    modified[:26] /= 1 + 6 * min(strength, 1) * hazy.mean() / 255
    modified[230:] /= 1 + 6 * min(strength, 1) * (1 - hazy.mean() / 255)
    curve = tw.fit(hazy, "gated_equalize", strength=strength, threshold=5 / 255, stretch=3)
    assert_allclose(curve.values, oracles.equalized(modified))


def test_gated_equalize_does_not_depend_on_the_size():
    small, large = (tw.fit(each, "gated_equalize") for each in (image, np.tile(image, (5, 1))))
    assert_allclose(small.values, large.values)


@pytest.mark.parametrize("sky_rows", [90, 128])
def test_a_flat_noisy_sky_is_not_amplified(sky_rows):
    scene = image // 2 + 20
    scene[:sky_rows] = np.random.default_rng(0).normal(200, 2, (sky_rows, 128))

    def gain(result):
        return result[: sky_rows - 3].std() / scene[: sky_rows - 3].std()

    assert gain(tw.soft_equalize(scene)) > 8
    assert gain(tw.soft_equalize(scene, weighted=True)) < 1.8
    assert gain(tw.gated_equalize(scene)) < 1.25


@pytest.mark.parametrize("at", ["mean", "median", "valleys"])
def test_split_equalize(at):
    cuts = {
        "mean": [image.mean()],
        "median": [np.percentile(image, 50, method="inverted_cdf")],
        "valleys": tw.fit(image, "warp").details["valleys"],
    }[at]
    edges = [0, *(int(cut) + 1 for cut in cuts), 256]
    parts = pairwise(edges)
    expected = np.concatenate([a + oracles.equalized(counts[a:b], b - 1 - a) for a, b in parts])
    assert cuts
    assert_allclose(tw.fit(image, "split_equalize", at=at).values, expected, atol=1e-9)
    tiles = tw.fit(image, "split_equalize", at=at, grid=(2, 1), max_slope=np.inf).values
    assert_allclose(tiles[1, 0], tw.fit(image[64:], "split_equalize", at=at).values)


def test_weighted_equalize():
    shares = counts / counts.sum()
    upper, lower = 0.4 * shares.max(), 0.1 / 256
    weighted = [
        upper if p > upper else 0 if p < lower else ((p - lower) / (upper - lower)) ** 0.7 * upper
        for p in shares
    ]
    curve = tw.fit(image, "weighted_equalize", exponent=0.7, upper=0.4, lower=0.1)
    assert_allclose(curve.values, oracles.equalized(weighted))


def test_metrics_read_their_options_as_methods_do():
    deep = image.astype("u2") * 16
    assert tw.metrics.ambe(deep, deep / 4095, bits=12) == pytest.approx(0, abs=1e-9)
    with pytest.raises(TypeError, match="grid"):
        tw.metrics.entropy(image, grid=2)


def test_metrics():
    result = tw.equalize(image)
    assert tw.metrics.ambe(image, result) == pytest.approx(abs(image.mean() - result.mean()))
    assert tw.metrics.ambe(image, image / 255) == pytest.approx(0, abs=1e-9)
    assert tw.metrics.entropy(image) == pytest.approx(entropy(counts, base=2))
    assert tw.metrics.entropy(image / 255) == pytest.approx(entropy(counts, base=2))
    blocks = image.reshape(16, 8, 16, 8) + 1.0
    expected = np.mean(20 * np.log(blocks.max(axis=(1, 3)) / blocks.min(axis=(1, 3))))
    for same in (
        image,
        image / 255,
        np.dstack([image] * 3),
        np.vstack([image / 255, np.full((8, 128), np.nan)]),
    ):
        assert tw.metrics.eme(same) == pytest.approx(expected)
    with pytest.raises(ValueError, match="shape"):
        tw.metrics.ambe(image, image[1:])
    with pytest.raises(ValueError, match="no valid pixels"):
        tw.metrics.eme(image, mask=np.zeros(image.shape, bool))


def gated_counts(grey, threshold):
    passed = np.abs(grey[:, 2:].astype(int) - grey[:, :-2]) > threshold
    return np.bincount(grey[:, 2:][passed], minlength=256)


def test_gated_strength_runs_from_nothing_to_equalization():
    for same in (image, image * np.uint16(9), image / np.float32(3), data.coffee()):
        assert_array_equal(tw.gated_equalize(same, 0), same)
    assert oracles.distance(tw.gated_equalize(image, 1e-3), image).max() <= 1
    curve = tw.fit(image, "gated_equalize", strength=1e6, threshold=5 / 255)
    assert_allclose(curve.values, oracles.equalized(gated_counts(image, 5)), atol=0.01)


def test_gated_equalize_spares_well_filled_shadows():
    rng = np.random.default_rng(0)
    backlit = np.hstack([rng.normal(12, 3, (128, 256)).clip(0).astype("u1"), image // 2 + 120])
    steps = np.diff(tw.fit(backlit, "gated_equalize").values)
    assert steps[6:17].min() > 0.99
    assert np.diff(tw.fit(backlit, "gated_equalize", stretch=3, black=20).values)[6:17].max() < 0.8


def test_gated_black_white_and_least_uniform_weight():
    bright = image // 2 + 96
    gated, mean = gated_counts(bright, 5), bright.mean() / 255
    options = {"strength": 4, "threshold": 5 / 255, "black": 100, "white": 200, "min_uniform": 0.9}
    modified = 0.875 * gated + 0.125 * 0.9 * bright.size / 256
    modified[:101] /= 1 + 2 * mean
    modified[200:] /= 1 + 2 * (1 - mean)
    assert_allclose(tw.fit(bright, "gated_equalize", **options).values, oracles.equalized(modified))
    with pytest.raises(ValueError, match="black must be below white"):
        tw.gated_equalize(image, black=9, white=9)
    flat = np.tile(np.arange(100, 140, dtype="u1"), (4, 1))
    assert oracles.distance(tw.gated_equalize(flat, stretch=0, min_uniform=0), flat).max() <= 1


def test_the_entropy_of_channels_is_their_mean():
    colour = np.dstack([image, image // 8, 0 * image])
    expected = np.mean([entropy(np.bincount(colour[..., k].ravel()), base=2) for k in range(3)])
    assert tw.metrics.entropy(colour, color="channels") == pytest.approx(expected)
    assert tw.metrics.entropy(0 * colour, color="channels") == 0


@pytest.mark.parametrize("scale", [np.uint8(1), 1 / 255])
def test_gated_details_say_where_the_ends_were_compressed(scale):
    image = data.camera() * scale
    chosen = tw.fit(image, "gated_equalize")
    black, white = chosen.details["black"], chosen.details["white"]
    assert 0 < (image <= black + 1e-9).mean() <= 0.01
    assert 0 < (image >= white - 1e-9).mean() <= 0.01
    assert 0 < chosen.details["weight"] <= 0.875
    assert tw.fit(image, "gated_equalize", black=20 * scale).details["black"] == 20 * scale


@pytest.mark.parametrize("uniformity", [1, 100, 1000])
def test_equation_12_as_published(uniformity):
    variance = oracles.windowed_variance(image.astype(float), np.ones(image.shape, bool), 3)
    weights = np.diag([variance[image == k].mean() if counts[k] else 0 for k in level])
    uniform = np.full(256, counts.mean())
    best = np.linalg.inv(weights + uniformity * np.eye(256)) @ (
        weights @ counts + uniformity * uniform
    )
    curve = tw.fit(image, "soft_equalize", uniformity=uniformity, weighted=True, published=True)
    assert_allclose(curve.values, oracles.equalized(best), atol=2e-3)
    with pytest.raises(ValueError, match="needs weighted=True"):
        tw.soft_equalize(image, published=True)
