"""tone_map, on real scenes and on light that has gone wrong."""

import inspect
import pickle
from functools import cache

import dask.array as da
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests.oracles import distance
from tests.samples import DATA, needs_data
from tests.tmqi import LUMINANCE, tmqi
from tonewright import _core

# A photograph under light that falls by ten stops from side to side.
LIGHT = ((data.coffee()[::3, ::3] / 255) ** 2.2 * np.geomspace(0.1, 100, 200)[:, None]).astype("f4")
GREY = (LIGHT @ LUMINANCE).astype("f4")


def shown(light, **options):
    return tw.tone_map(light, out_dtype="u1", **options)


@cache
def scene(name):
    exr = pytest.importorskip("OpenEXR")
    channels = exr.File(str(DATA / "hdr" / f"{name}.exr"), separate_channels=True).channels()
    return np.dstack([channels[each].pixels for each in "RGB"]).astype("f4")


@needs_data
def test_the_quality_index_of_real_scenes():
    scenes = map(scene, ["CandleGlass", "Cannon", "Desk", "MtTamWest"])
    assert np.mean([tmqi(each, shown(each)) for each in scenes]) >= 0.9


@needs_data
def test_a_night_stays_a_night_and_its_noise_stays_low():
    result = shown(scene("CandleGlass")) @ LUMINANCE
    assert np.median(result) < 45 < 100 < shown(scene("MtTamWest")).mean()
    assert np.abs(np.diff(result[-100:, -100:])).mean() < 2


@needs_data
def test_bright_glass_keeps_its_colour():
    light = scene("Desk")
    is_bright = light @ LUMINANCE > np.percentile(light @ LUMINANCE, 90)
    is_coloured = light.min(axis=-1) < light.max(axis=-1) / 3
    assert np.ptp(shown(light)[is_bright & is_coloured], axis=-1).mean() > 80


@pytest.mark.parametrize("factor", [1e-30, 3e-5, 0.7, 1000, 1e30])
@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_the_unit_does_not_matter(factor, dtype):
    moves = distance(shown(LIGHT.astype(dtype) * factor), shown(LIGHT))
    assert moves.mean() < 1
    assert moves.max() <= 4


@pytest.mark.parametrize(("dtype", "factor"), [("f2", 10), ("u2", 600), ("i4", 1e6), ("u8", 1e15)])
def test_other_types_of_light(dtype, factor):
    light = (GREY * factor).astype(dtype)
    assert distance(shown(light), shown(light.astype("f8"))).mean() < 0.5


@pytest.mark.parametrize("value", [0, -5, -3e38, 1e5, 3e38, np.inf, -np.inf, np.nan])
@pytest.mark.parametrize("light", [LIGHT, GREY], ids=["colour", "grey"])
def test_odd_pixels_do_no_harm(light, value):
    spoiled = light.copy()
    spoiled[60:63, 150:154] = value
    result, expected = tw.tone_map(spoiled), tw.tone_map(light)
    expected[60:63, 150:154] = value if np.isnan(value) else value > 0
    assert_allclose(result, expected, atol=5 / 255)


@pytest.mark.parametrize("ground", [0, 1e-7, 1e-20])
def test_an_empty_ground_stays_black(ground):
    framed = np.random.default_rng(0).random((300, 400, 3), "f4") * np.float32(ground)
    framed[:134, :200] = LIGHT
    result = shown(framed)
    assert result[150:].max() <= 2
    assert 60 < result[:134, :200].mean() < 210


@pytest.mark.parametrize("value", [1e-9, 0.18, 5e4])
def test_even_light_is_a_middle_grey(value):
    result = shown(np.full((20, 30, 3), value, "f4"))
    assert np.ptp(result) == 0
    assert 90 < result.max() < 140
    assert not shown(np.zeros((20, 30, 3))).any()


@given(st.integers(0, 2**32), st.floats(0.01, 30), st.floats(-10, 10), st.sampled_from([None, 3]))
def test_curves_rise_from_black_within_the_output(seed, stops, exposure, grid):
    light = np.exp2(np.random.default_rng(seed).normal(0, stops, (24, 24)))
    values = tw.fit(light, "tone_map", exposure=exposure, grid=grid).values
    assert (np.diff(values) >= -1e-12).all()
    assert values.min() == 0 < values.max() <= 1


def test_the_three_controls():
    means = [shown(LIGHT, exposure=each).mean() for each in (-2, -1, 0, 1, 2)]
    assert (np.diff(means) > 8).all()
    whole_tiles = LIGHT[:132, :198]
    assert distance(shown(whole_tiles, detail=0), shown(whole_tiles, grid=None)).max() <= 1
    sides = [np.ptp(shown(GREY, detail=each).mean(axis=0)) for each in (0, 0.5, 1)]
    assert sides == sorted(sides, reverse=True)
    chroma = [np.ptp(shown(LIGHT, saturation=each), axis=-1).mean() for each in (0, 0.5, 1, 2)]
    assert chroma[0] == 0
    assert chroma == sorted({*chroma})


def test_colours_follow_their_formula(target):
    result = tw.tone_map(LIGHT.astype("f8"), saturation=0.8)
    tone, roots = tw.tone_map(LIGHT @ LUMINANCE)[..., None], np.sqrt(LIGHT + 1e-30, dtype="f8")
    expected = tone * (1 + 0.8 * 0.95 * (roots / (roots @ LUMINANCE)[..., None] - 1))
    fits = expected.max(axis=-1) < 1
    assert 0.5 < fits.mean() < 1
    assert_allclose(result[fits], expected[fits], atol=1e-5)
    assert_allclose(tw.tone_map(LIGHT, saturation=0.8), result, atol=1e-3)
    found = tw.tone_map(LIGHT)
    _core.set_target("portable")
    assert_array_equal(found, tw.tone_map(LIGHT))


@pytest.mark.parametrize("grid", [6, None])
def test_a_saved_curve_gives_the_same_pixels(grid, tmp_path):
    fitted = tw.fit(LIGHT, "tone_map", grid=grid, saturation=1.3)
    fitted.save(tmp_path / "curve.json")
    for curve in (tw.load(tmp_path / "curve.json"), pickle.loads(pickle.dumps(fitted))):
        assert_array_equal(curve(LIGHT), tw.tone_map(LIGHT, grid=grid, saturation=1.3))


def test_a_curve_from_a_histogram_is_much_the_same():
    curve = tw.fit(tw.histogram(LIGHT, luma="bt709"), "tone_map")
    assert distance(curve(LIGHT, out_dtype="u1"), shown(LIGHT, grid=None)).mean() < 5
    with pytest.raises(ValueError, match="without a grid"):
        tw.fit(tw.histogram(LIGHT, grid=2), "tone_map")


@pytest.mark.parametrize("fill", [1, 3e38])
def test_chunks_change_nothing(fill):
    light = LIGHT.copy()
    light[0, 0] = fill
    assert_array_equal(tw.tone_map(da.from_array(light, (50, 70, 3))).compute(), tw.tone_map(light))


def test_a_lamp_that_comes_and_goes_does_not_flicker():
    def flicker(enhance):
        frames = np.stack([LIGHT] * 16)
        frames[1::2, 10:25, 160:190] = 3e4
        results = np.stack([enhance(each) for each in frames])[:, 40:]
        return distance(results[1:], results[:-1]).mean()

    assert flicker(tw.VideoEnhancer("tone_map", out_dtype="u1")) < min(flicker(shown) / 4, 0.5)


def other_light(image, lit_from):
    grey = (image[:134, :200] / 255) ** 2.2 * np.geomspace(*lit_from, 134)[:, None]
    return np.dstack([grey] * 3).astype("f4")


@pytest.mark.parametrize(
    "before",
    [0 * LIGHT, other_light(data.camera()[::2, ::2], (3e3, 0.01)), LIGHT[::-1, ::-1] ** 2],
    ids=["black", "other", "turned"],
)
def test_a_cut_is_seen_among_highlights(before):
    video = tw.VideoEnhancer("tone_map", out_dtype="u1")
    for each in (before, LIGHT, before):
        assert_array_equal(video(each), shown(each))


@pytest.mark.parametrize("rows", [1, 3])
def test_a_sun_does_not_make_a_night(rows):
    sunny = LIGHT.copy()
    sunny[:rows] = 1e8
    assert tw.fit(LIGHT, "tone_map").details["daylight"] == 1
    assert shown(sunny)[3:].mean() > 0.9 * shown(LIGHT)[3:].mean()


def test_a_sun_does_not_cost_a_histogram_its_shadows():
    sunny = LIGHT.copy()
    sunny[:2, :9] = 3e4
    counts = tw.histogram(sunny, luma="bt709")
    for each in (counts, counts + counts):
        result = tw.fit(each, "tone_map")(sunny, out_dtype="u1")
        assert distance(result, shown(sunny, grid=None)).mean() < 2


@pytest.mark.parametrize("dtype", ["u1", "u2"])
def test_the_luminance_of_integers_is_not_rounded(dtype):
    light = np.random.default_rng(0).integers(0, 4, (64, 64, 3)).astype(dtype)
    assert distance(shown(light), shown(light.astype("f4"))).max() <= 1
    assert_array_equal(tw.fit(light, "tone_map")(light, out_dtype="u1"), shown(light))
    assert_array_equal(shown(da.from_array(light, (30, 40, 3))).compute(), shown(light))


@pytest.mark.parametrize("stops", [-3, 1, 2.5])
def test_exposure_is_more_light(stops):
    expected = tw.fit(GREY, "tone_map")(GREY * 2**stops, out_dtype="u1")
    # The curve has no levels beyond the light that it was fitted to.
    within = GREY * 2**stops < GREY.max()
    assert distance(shown(GREY, exposure=stops), expected)[within].max() <= 1


def test_the_signature_shows_the_true_luma():
    luma = inspect.signature(tw.tone_map).parameters["luma"].default
    assert_array_equal(shown(LIGHT, luma=luma), shown(LIGHT))
