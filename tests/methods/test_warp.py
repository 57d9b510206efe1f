"""Histogram warping: the spline, the valleys, and the knots between them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import norm
from skimage import data

import tonewright as tw
from tests.oracles import distance
from tonewright import _core

level = np.arange(256)
seeds = st.integers(0, 2**32)


def mixture(*parts):
    return sum(weight * norm.pdf(level, mean, spread) for weight, mean, spread in parts)


def details(counts, **options):
    return tw.fit(tw.Histogram(counts), "warp", **options).details


@given(seeds)
def test_the_spline_is_monotone_and_smooth_through_its_knots(seed):
    rng = np.random.default_rng(seed)
    knots, values = np.cumsum(rng.uniform(0.05, 1, (2, 6)), axis=1)
    slopes = 10 ** rng.uniform(-1.5, 1.5, 6)

    def spline(at):
        return _core.spline(knots, values, slopes, at)

    assert_allclose(spline(knots), values)
    assert (np.diff(spline(np.linspace(knots[0], knots[-1], 2000))) > 0).all()
    assert_allclose((spline(knots + 1e-9) - values)[:-1] / 1e-9, slopes[:-1], rtol=1e-3)
    assert_allclose((values - spline(knots - 1e-9))[1:] / 1e-9, slopes[1:], rtol=1e-3)
    t, secant = 0.3, np.diff(values) / np.diff(knots)
    printed = (secant * t**2 + slopes[:-1] * (1 - t) * t) / (
        secant + (slopes[1:] + slopes[:-1] - 2 * secant) * (1 - t) * t
    )
    assert_allclose(
        spline(knots[:-1] + t * np.diff(knots)), values[:-1] + printed * np.diff(values)
    )


@pytest.mark.parametrize(
    "parts",
    [
        [(1, 70, 15), (1, 170, 15)],
        [(3, 60, 10), (1, 150, 25)],
        [(1, 40, 9), (2, 120, 14), (1, 210, 11)],
        [(1, 20, 2), (1, 235, 2)],
    ],
)
def test_valleys_are_those_of_the_density_estimate(parts):
    counts = np.rint(mixture(*parts) * 1e5)
    quartiles = np.interp([0.25, 0.75], np.cumsum(counts) / counts.sum(), level + 0.5)
    bandwidth = 0.7816774 * np.diff(quartiles)[0] * counts.sum() ** (-1 / 7)
    at = np.linspace(0, 255, 5101)
    density = norm.pdf(at[:, None], level, bandwidth) @ counts
    expected = at[1:-1][(density[1:-1] < density[:-2]) & (density[1:-1] < density[2:])]
    assert len(expected) == len(parts) - 1
    assert_allclose(details(counts)["valleys"], expected, atol=0.3)


@pytest.mark.parametrize("comb", [1, 2, 5, 16])
@pytest.mark.parametrize("pixels", [1e4, 1e9])
def test_no_valley_in_a_unimodal_flat_or_combed_histogram(comb, pixels):
    for shape in (mixture((1, 120, 30)), np.full(256, 1 / 256), np.exp(-level / 40) / 40):
        assert details(shape * pixels * (level % comb == 0))["valleys"] == []


def test_resolution_ignores_a_small_mode():
    counts = mixture((0.47, 50, 10), (0.03, 125, 4), (0.5, 200, 10)) * 1e7
    assert len(details(counts, resolution=0.005)["valleys"]) == 2
    assert len(details(counts, resolution=0.1)["valleys"]) < 2


def test_knots_and_slopes_follow_the_paper():
    counts = mixture((2, 70, 14), (1, 160, 20)) * 1e6
    found = details(counts, max_slope=100)
    edges, shares = (
        np.append(0, np.minimum(level + 0.5, 255)),
        np.append(0, np.cumsum(counts) / counts.sum()),
    )

    def share(tone):
        return np.interp(tone, edges, shares)

    def quantile(wanted):
        return np.interp(wanted, shares, edges)

    outer, heights = [0, *quantile([0.01, 0.99]), 255], 255 * np.array([0, 0.01, 0.99, 1])
    (valley,) = found["valleys"]
    bounds, masses = np.array([0, np.interp(valley, outer, heights), 255]), share([0, valley, 255])
    middles = np.interp((bounds[1:] + bounds[:-1]) / 2, heights, outer)
    placed = bounds[:-1] + np.diff(bounds) * (share(middles) - masses[:-1]) / np.diff(masses)
    knots, values = np.insert(outer, 2, middles), np.insert(heights, 2, placed)
    assert_allclose(found["knots"], knots, atol=1e-6)
    assert_allclose(found["knot_values"], values, atol=1e-6)

    medians, mass = quantile((share(knots[1:]) + share(knots[:-1])) / 2), np.diff(share(knots))
    left, right = (
        np.diff(values) / 2 / (knots[1:] - medians),
        np.diff(values) / 2 / (medians - knots[:-1]),
    )
    inner = (left[:-1] ** mass[:-1] * right[1:] ** mass[1:]) ** (1 / (mass[:-1] + mass[1:]))
    assert_allclose(found["knot_slopes"], [right[0], *inner, left[-1]], rtol=1e-6)
    assert_allclose(
        details(counts, max_slope=1.5)["knot_slopes"], np.clip(found["knot_slopes"], 1 / 1.5, 1.5)
    )


def test_a_dark_image_gets_no_cliff():
    dark = (data.camera() * (100 / 255)).astype("u1")
    found = tw.fit(dark, "warp").details
    assert (np.diff(found["knot_values"]) / np.diff(found["knots"])).max() < 2.5 * 255 / 100


@given(seeds, st.floats(0, 0.6))
def test_the_curve_is_monotone_and_spans_the_range(seed, clipped):
    rng = np.random.default_rng(seed)
    counts = rng.random(256) ** 8 * (rng.random(256) < rng.uniform(0.02, 1)) * 1e4
    counts[[3, 255]] += 1 + counts.sum() * clipped
    curve = tw.fit(tw.Histogram(counts), "warp")
    assert (np.diff(curve.details["knots"]) > 0).all()
    assert (np.diff(curve.values) >= 0).all()
    assert (curve.values[0], curve.values[-1]) == (0, pytest.approx(255))


def test_importance():
    image = data.camera()[::4, ::4]
    weights = np.random.default_rng(0).integers(0, 5, image.shape)
    counts = np.bincount(image.ravel(), weights.ravel(), 256)
    expected = tw.fit(tw.Histogram(counts * image.size / counts.sum()), "warp")
    assert_allclose(tw.fit(image, "warp", importance=weights).values, expected.values, atol=1e-6)
    assert_array_equal(tw.warp(image, importance=np.zeros(image.shape)), tw.warp(image))
    gradient = np.hypot(*np.gradient(np.pad(image.astype(float), 1, "edge")))[1:-1, 1:-1]
    edges = tw.warp(image, importance="edges")
    assert distance(edges, tw.warp(image, importance=gradient)).max() <= 1
    assert distance(edges, tw.warp(image)).mean() > 2
    for bad in (-weights, weights[1:], "corners"):
        with pytest.raises((ValueError, TypeError), match="importance must"):
            tw.warp(image, importance=bad)


@pytest.mark.parametrize(
    "parts", [[(0.6, 30, 7), (0.4, 70, 9)], [(0.3, 50, 12), (0.4, 120, 14), (0.3, 200, 9)]]
)
def test_the_knots_of_section_2_3_as_published(parts):
    counts = np.round(1e6 * mixture(*parts))
    found = details(counts, published=True)
    first, last = np.flatnonzero(counts)[[0, -1]]
    edges, shares = np.arange(257) - 0.5, np.r_[0, counts.cumsum()] / counts.sum()
    inner = np.interp([0.01, 0.99], shares, edges)

    def share_below(tones):
        return np.interp(tones, edges, shares)

    valleys = np.r_[0, found["valleys"], 255]
    assert len(valleys) == len(parts) + 1
    low, high = valleys[:-1], valleys[1:]
    middle = (low + high) / 2
    below, at, above = map(share_below, (low, middle, high))
    mapped = ((above - at) * low + (at - below) * high) / (above - below)
    kept = (inner[0] < middle) & (middle < inner[1]) & (mapped > 2.55) & (mapped < 252.45)
    assert_allclose(found["knots"], [first, inner[0], *middle[kept], inner[1], last], atol=0.01)
    assert_allclose(found["knot_values"], [0, 2.55, *mapped[kept], 252.45, 255], atol=0.01)


def curve_of_window(image, y, x, side):
    """With a slope that does not bind, that of the window's histogram alone."""
    window = np.pad(image, side // 2, mode="reflect")[y : y + side, x : x + side]
    counts = np.bincount(window.ravel(), minlength=256)
    return tw.fit(tw.Histogram(counts), "warp", max_slope=1e6).values


def test_each_pixel_gets_the_curve_of_its_window():
    image = data.camera()[100:400:12, 100:400:10]
    result = 255 * tw.warp(image, max_slope=1e6, window=11, blend_tiles=False, out_dtype="f8")
    for y, x in np.ndindex(image.shape):
        assert result[y, x] == pytest.approx(
            curve_of_window(image, y, x, 11)[image[y, x]], abs=1e-6
        )


def test_overlapping_windows_are_blended():
    image = data.camera()[100:400, 100:400][::12, ::12]
    result = 255 * tw.warp(image, max_slope=1e6, window=11, out_dtype="f8")
    nearness = np.maximum(1 - np.abs(np.arange(25) - np.arange(0, 25, 6)[:, None]) / 6, 0)
    expected = sum(
        np.outer(nearness[i], nearness[j]) * curve_of_window(image, 6 * i, 6 * j, 11)[image]
        for i, j in np.ndindex(5, 5)
    )
    assert_allclose(result, expected, atol=1e-6)


def test_a_window_limits_the_noise_of_flat_ground():
    image = np.random.default_rng(0).integers(100, 104, (80, 80), "u1")
    image[:2], image[-2:] = 0, 255
    assert np.ptp(tw.warp(image, max_slope=2, window=15)[25:55]) <= 8
    with pytest.raises(ValueError, match="cannot weigh by importance"):
        tw.warp(image, importance="edges", window=15)
