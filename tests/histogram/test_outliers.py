"""A default range leaves out a few values that lie far from all others."""

import pickle

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests.cases import WHOLE, each, each_histogram_method
from tests.oracles import distance
from tests.samples import DATA, needs_data

CAMERA = data.camera()[::2, ::2].astype("u2") * 4
COFFEE = data.coffee()[::3, ::3].astype("u2") * 4
NOISE = np.random.default_rng(0).normal(300, 20, (200, 200)).astype("f4")
with_one_curve = each(WHOLE, lambda case: case.uses_histogram and not case.method.is_spatial)


def with_pixel(image, value):
    spoiled = image.copy()
    spoiled[(5, 5, 2)[: image.ndim]] = value
    return spoiled


def moved(case, image, value, **options):
    results = (case(x, out_dtype="u1", **options) for x in (image, with_pixel(image, value)))
    # A window around the pixel has one tone fewer.
    return distance(*results)[16:]


@each_histogram_method
def test_a_hot_pixel(case):
    assert moved(case, CAMERA, 65535).max() <= 2


# `match` keeps outliers, and test_inputs.py holds it to its shares.
@each(WHOLE, lambda case: case.uses_histogram and case.name != "match")
@pytest.mark.parametrize("value", [-3.4e38, -1e3, 0, 1e6, 3.4e38])
def test_a_float_of_any_size(case, value):
    assert moved(case, NOISE, value).max() <= 2


@each_histogram_method
@pytest.mark.parametrize(
    ("image", "value"),
    [(COFFEE, 65535), (COFFEE, 4000), (COFFEE / 1020, 1e6), (COFFEE / np.float32(1020), -3e38)],
    ids=["hot", "warm", "huge", "negative"],
)
def test_one_channel_of_one_pixel(case, image, value):
    if case.name == "zscale" and value < 0:
        # Clipped, the pixel is black. That is next to the darkest luma, so this method takes it in.
        image = image.copy()
        image[5, 5] = 0
    assert moved(case, image, value).mean() < 0.5


def test_outliers_saturate():
    spoiled = with_pixel(NOISE, -1e9)
    spoiled[6, 6] = 1e9
    result = tw.warp(spoiled)
    assert (result[5, 5], result[6, 6]) == (0, 1)
    assert_allclose(tw.fit(spoiled, "warp").in_range, (NOISE.min(), NOISE.max()), rtol=1e-3)


def test_what_keeps_them():
    hot = with_pixel(CAMERA, 65535)
    assert tw.histogram(hot).in_range[1] == 65535
    assert tw.stretch(hot, (0, 100))[16:].max() <= 1020
    assert tw.fit(hot, "equalize").in_range[1] == 65535
    assert tw.fit(hot, "clahe", bits=16).in_range == (0, 65535)
    assert tw.match(CAMERA, hot).max() == 65535
    marked = with_pixel(NOISE, 1e9)
    assert_array_equal(tw.enhance(marked, strength=0, nodata=7), marked)


def test_many_far_pixels_and_labels_are_content():
    patched = CAMERA.copy()
    patched[:20] += 60000
    assert tw.fit(patched, "clahe").in_range[1] == patched.max()
    labels = with_pixel((CAMERA > 500).astype("u2") * 100, 1000)
    assert tw.fit(labels, "midtone").in_range == (0, 1000)
    # Where slopes are limited the rare label is a tail, which still has a tone of its own.
    shown = tw.clahe(labels, out_dtype="u1").astype(int)
    for label, following in ((0, 100), (100, 1000)):
        assert shown[labels == label].max() + 50 < shown[labels == following].min()


@with_one_curve
@pytest.mark.parametrize("image", [CAMERA, COFFEE, COFFEE.astype("i4") * 99, COFFEE / 2.5], ids=len)
def test_histograms_and_chunks_agree(case, image):
    hot = with_pixel(image, 65535 if image.dtype == "u2" else 2e9)
    expected = case(hot, out_dtype="u1")
    lazy = case(da.from_array(hot, 100), out_dtype="u1")
    assert_array_equal(lazy.compute(scheduler="synchronous"), expected)
    if case.name != "gated_equalize":
        counted = pickle.loads(pickle.dumps(tw.histogram(hot, grid=case.method.grid)))
        curve = tw.fit(counted, case.name, **case.arguments(hot, out_dtype="u1"))
        assert distance(curve(hot), expected).mean() < 1


@pytest.mark.parametrize("grid", [None, 4])
def test_a_sum_leaves_out_the_outliers_of_its_parts(grid):
    hot, brighter = (tw.histogram(x, grid=grid) for x in (with_pixel(CAMERA, 65535), CAMERA + 9))
    assert tw.fit(hot + brighter, "clahe").in_range == (CAMERA.min(), CAMERA.max() + 9)


def test_a_glance_overlooks_none():
    rng = np.random.default_rng(0)
    hot = with_pixel(rng.integers(0, 4096, (600, 600), "u2"), 6000)
    assert tw.fit(hot, "clahe").in_range == (0, 4095)


@needs_data
@pytest.mark.parametrize(
    "name", ["astro_spitzer_float32", "fluorescence_speckles_12bit", "xray_leg_10bit"]
)
def test_long_tails_are_content(name):
    tifffile = pytest.importorskip("tifffile")
    image = tifffile.imread(DATA / "deep" / f"{name}.tif")
    low, high = tw.fit(image, "midtone").in_range
    assert ((image < low) | (image > high)).sum() <= 4


@pytest.mark.parametrize("image", [CAMERA, COFFEE])
def test_a_sum_has_the_outliers_of_the_whole(image):
    spoiled = image.copy()
    spoiled[5:8, 5:8] = 65535
    total = sum(tw.histogram(rows) for rows in np.array_split(spoiled[:, :30], 8))
    total += tw.histogram(spoiled[:, 30:])
    assert tw.fit(total, "octm").in_range == tw.fit(spoiled, "octm").in_range == (image.min(), 1020)


@pytest.mark.parametrize("options", [{"grid": 4}, {"max_slope": 3}])
def test_an_outlier_does_not_tighten_the_slope_limit(options):
    images = CAMERA, with_pixel(CAMERA, 65535)
    clean, spoiled = (tw.stretch(x, (0, 99), out_dtype="u1", **options) for x in images)
    assert (distance(clean, spoiled) > 2).sum() <= 1


def test_an_outlier_in_the_reference_of_match():
    image = data.camera()
    clean, spoiled = (tw.match(image, each) for each in (NOISE, with_pixel(NOISE, -3.4e38)))
    assert distance(clean, spoiled).mean() < 0.5


def test_hillock_keeps_its_range_beside_an_outlier():
    clean, spoiled = (tw.hillock(x, out_dtype="u1") for x in (NOISE, with_pixel(NOISE, -3.4e38)))
    assert distance(clean, spoiled).mean() < 0.5
