"""`luma=` chooses the weights of red, green and blue."""

import json
import pickle

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests.cases import RESTORERS, each, each_curve
from tests.oracles import distance

RGB = data.astronaut()[::6, ::6]
WEIGHTS = {
    "bt601": (0.299, 0.587, 0.114),
    "bt709": (0.2126, 0.7152, 0.0722),
    "bt2020": (0.2627, 0.6780, 0.0593),
}
each_luma = pytest.mark.parametrize("luma", WEIGHTS)


@each_luma
@pytest.mark.parametrize(("dtype", "scale"), [("u1", 1), ("u2", 257), ("i4", 9), ("f4", 1 / 255)])
def test_the_luma_follows_the_curve(target, luma, dtype, scale):
    image = (RGB * float(scale)).astype(dtype)
    options = {"in_range": (0, 255 * scale), "out_range": (0, 255 * scale), "luma": luma}
    result = tw.gamma(image, 0.8, color="luminance", **options) / scale
    assert np.abs(result @ WEIGHTS[luma] - 255 * (RGB @ WEIGHTS[luma] / 255) ** 0.8).max() < 1.6
    counted = tw.histogram(image, luma=luma)
    mean = np.average(counted.levels, weights=counted.counts) / scale
    assert abs(mean - (RGB @ WEIGHTS[luma]).mean()) < 0.05


@each(where=lambda case: case.name not in (*RESTORERS, "bit_planes", "threshold", "slice_levels"))
def test_every_method_maps_that_luma(case):
    image, weights = RGB / 255 * 0.6 + 0.1, WEIGHTS["bt709"]
    expected = case(image @ weights)
    ours, usual = (case(image, color="luminance", luma=each) for each in ("bt709", "bt601"))
    if case.name not in ("auto", "hillock"):  # These look at the channels too.
        assert distance(ours @ weights, expected).mean() < 1e-3
    assert distance(ours, usual).max() > 1e-3


@pytest.mark.parametrize("method", RESTORERS)
def test_restorers_take_it(method):
    dim = RGB // 4
    moved = distance(tw.enhance(dim, method, luma="bt709"), tw.enhance(dim, method))
    assert 0 < moved.mean() < 5


@each_luma
def test_hillock_keeps_its_promise_for_that_luminance(luma):
    linear = (RGB / 255) ** 2.2
    result = tw.hillock(linear, 2, luma=luma)
    before, after = (np.diff(each @ WEIGHTS[luma]) for each in (linear, result))
    ratios = after[np.abs(before) > 1e-6] / before[np.abs(before) > 1e-6]
    assert 1 - 1e-6 <= ratios.min() < 2.9 < ratios.max() <= 3 + 1e-6


@each_curve
def test_a_curve_remembers_it(case, tmp_path):
    options = {"color": "luminance", "luma": "bt2020"}
    expected, path = case(RGB, **options), tmp_path / "curve.json"
    case.fit(RGB, **options).save(path)
    assert json.loads(path.read_text())["luma"] == "bt2020"
    assert_array_equal(tw.load(path)(RGB), expected)
    assert_array_equal(case(da.from_array(RGB, 50), **options).compute(), expected)
    assert_array_equal(case(RGB[..., ::-1], channel_order="bgr", **options)[..., ::-1], expected)


def test_a_call_overrides_the_curve():
    options = {"gamma": 0.5, "color": "luminance"}
    curve = tw.fit(RGB, "gamma", luma="bt709", **options)
    assert_array_equal(curve(RGB, luma="bt601"), tw.gamma(RGB, **options))


def test_a_histogram_remembers_it():
    counted = pickle.loads(pickle.dumps(tw.histogram(RGB, luma="bt709")))
    assert_array_equal(tw.fit(counted + counted, "equalize")(RGB), tw.equalize(RGB, luma="bt709"))
    with pytest.raises(ValueError, match="luma='bt709' and 'bt601'"):
        counted + tw.histogram(RGB)


def test_a_reference_and_the_metrics_take_it():
    assert distance(tw.match(RGB, RGB, luma="bt709"), RGB).max() == 0
    grey = RGB / 255 @ WEIGHTS["bt709"]
    assert_allclose(tw.metrics.eme(RGB / 255, luma="bt709"), tw.metrics.eme(grey))


def test_other_words_are_refused():
    with pytest.raises(ValueError, match="luma must be one of 'bt601', 'bt709', 'bt2020'"):
        tw.equalize(RGB, luma="srgb")


@pytest.mark.parametrize("image", [data.rocket(), data.coffee(), RGB // 4], ids=np.shape)
def test_how_near_floats_are_to_bytes(image):
    """The figures of the manual. The luma of bytes is rounded, and so has fewer ranks."""
    grey = image[..., 1]
    assert np.abs(tw.equalize(grey / 255) * 255 - tw.equalize(grey)).max() <= 0.5 + 1e-6
    gaps = np.abs(tw.equalize(image / 255) * 255 - tw.equalize(image))
    assert gaps.mean() < 2.5
    assert gaps.max() < 13
