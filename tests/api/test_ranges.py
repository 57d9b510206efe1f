"""`in_range` and `out_range` are used as given: between integers too, and reversed."""

import json
import pickle

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests.cases import each, each_curve
from tests.oracles import distance
from tests.samples import ROOT

GREY, RGB = data.camera()[::6, ::6], data.coffee()[::6, ::8]
RAMP = np.arange(256, dtype="u1")[None]
# Each with a range that it is inverted within.
IMAGES = {
    "bytes": (GREY, (0, 255)),
    "colour": (RGB, (0, 255)),
    "deep": (GREY.astype("i2") * 8 - 1024, (-500, 900)),
    "floats": ((GREY / 255).astype("f4"), (0, 1)),
}
each_image = pytest.mark.parametrize(("image", "ends"), IMAGES.values(), ids=IMAGES)
# They are given tones, which stay in the image's own units.
POSITIONED = ("threshold", "piecewise", "slice_levels", "black_white_stretch")


def rounded(values):
    return np.floor(values + 0.5)


@pytest.mark.parametrize("dtype", ["u1", "i2", "u4", "i8"])
@pytest.mark.parametrize("ends", [(76.5, 178.5), (-0.25, 100.1), (20.2, 20.9), (178.5, 76.5)])
def test_a_fractional_range(dtype, ends):
    along = ((RAMP - ends[0]) / (ends[1] - ends[0])).clip(0, 1)
    options = {"in_range": ends, "out_dtype": "u1"}
    assert_array_equal(tw.gamma(RAMP.astype(dtype), 0.5, **options), rounded(255 * along**0.5))
    window = tw.enhance(RAMP.astype(dtype), amount=0, **options)
    assert np.abs(window - 255 * along).max() <= 0.5 + 1e-4


@each(where=lambda case: case.name not in (*POSITIONED, "bit_planes"))
@pytest.mark.parametrize("image", [GREY, GREY.astype("i2") * 8 - 900], ids=["bytes", "deep"])
def test_integers_in_a_fractional_range_are_like_floats(case, image):
    options = {"in_range": (20.5, 220.5), "out_dtype": "u1"}
    result = case(image, **options)
    assert distance(result, case(image.astype("f8"), **options)).mean() < 1
    if not case.method.is_spatial and "window" not in dict(case.scope):
        curve = case.fit(image, **options)
        assert curve.in_range == (20.5, 220.5)
        assert_array_equal(curve(image), result)


def test_bit_planes_count_from_a_whole_number():
    for ends in ((10.5, 200.5), (10, 201)):
        assert_array_equal(tw.bit_planes(RAMP, 0, in_range=ends), (RAMP.clip(10, 201) % 2) * 255)


@each(where=lambda case: case.name not in POSITIONED)
@each_image
def test_a_reversed_in_range_enhances_the_inverted_image(case, image, ends):
    low, high = ends
    inverted = (low + high - image.astype("f8").clip(low, high)).astype(image.dtype)
    result = case(image, in_range=(high, low), out_dtype="u1", amount=0.8)
    expected = case(inverted, in_range=ends, out_dtype="u1", amount=0.8)
    # The luma of a colour may be rounded the other way.
    assert distance(result, expected).mean() < (1 if image.ndim == 3 else 0.6)


@each()
@each_image
@pytest.mark.parametrize("amount", [1, 0.4])
def test_a_reversed_out_range_inverts_the_result(case, image, ends, amount):
    options = {"out_dtype": "u1", "amount": amount}
    expected = 250 - case(image, out_range=(20, 230), **options)
    assert distance(case(image, out_range=(230, 20), **options), expected).max() <= 1


@each_curve
@pytest.mark.parametrize("options", [{"in_range": (230, 9)}, {"out_range": (255, 0)}], ids=str)
def test_a_curve_stays_reversed(case, options):
    if case.name == "black_white_stretch":
        case = type(case)("negative")
    expected = case(RGB, **options)
    curve = pickle.loads(pickle.dumps(case.fit(RGB, **options)))
    assert_array_equal(curve(RGB), expected)
    if case.name != "match":
        assert_array_equal(curve(RGB, **options), expected)
    lazy = case(da.from_array(RGB, 40), **options)
    assert_array_equal(lazy.compute(scheduler="synchronous"), expected)
    video = tw.VideoEnhancer(case.name, **case.arguments(RGB, **options))
    video(RGB)
    assert_array_equal(pickle.loads(pickle.dumps(video))(RGB), expected)


def test_a_given_curve_or_table_is_reversed():
    table = rounded(255 * (RAMP[0] / 255) ** 2)
    for call in (tw.Curve(table), lambda image, **given: tw.apply_lut(image, table, **given)):
        assert_array_equal(call(RAMP, in_range=(255, 0))[0], table[::-1])
        assert_array_equal(call(RAMP, out_range=(255, 0))[0], 255 - table)
        assert_array_equal(call(RAMP, in_range=(255, 0), out_range=(255, 0))[0], 255 - table[::-1])


def test_the_values_of_a_reversed_curve_fall(tmp_path):
    curve = tw.fit(RAMP, "gamma", gamma=2, in_range=(255, 0))
    assert_allclose(curve.values, 255 * (1 - RAMP[0] / 255) ** 2, atol=1e-9)
    curve.save(tmp_path / "look.cube")
    assert_array_equal(tw.load(tmp_path / "look.cube")(RAMP), curve(RAMP))


def test_a_histogram_stays_reversed():
    counted = pickle.loads(pickle.dumps(tw.histogram(GREY, in_range=(200, 20))))
    expected = tw.octm(GREY, in_range=(200, 20))
    assert_array_equal(tw.fit(counted + counted, "octm")(GREY), expected)
    assert_array_equal(
        tw.fit(tw.Histogram([1, 1, 2]), "equalize", out_range=(8, 0)).table, [6, 4, 0]
    )


def test_tones_stay_in_the_units_of_the_image():
    back = {"in_range": (255, 0)}
    assert_array_equal(tw.threshold(RAMP, 60.5, **back), 255 * (RAMP < 60.5))
    band = tw.slice_levels(RAMP, 10, 20, **back)
    assert_array_equal(band, np.where((RAMP >= 10) & (RAMP <= 20), 255, 255 - RAMP))
    points = [(60, 20), (100, 221)]
    assert distance(tw.piecewise(RAMP, points, **back), 255 - tw.piecewise(RAMP, points)).max() <= 1
    for method, own in {
        "black_white_stretch": {},
        "gated_equalize": {},
        "soft_equalize": {"stretch": 5},
        "octm": {},
        "joint_octm": {},
    }.items():
        result = tw.enhance(GREY, method, black=200, white=30, **own, **back)
        expected = tw.enhance(255 - GREY, method, black=55, white=225, **own)
        assert distance(result, expected).max() <= 1, method
    with pytest.raises(ValueError, match="black must be above white, not 30 with white=200"):
        tw.gated_equalize(GREY, black=30, white=200, **back)
    pinned = tw.LinearConstraint([1], 150, 150, at=[90])
    assert tw.fit(GREY, "octm", constraints=pinned, **back).table[90] == 150
    details = tw.fit(RAMP, "stretch", percentiles=(0, 50), **back).details
    assert (details["black"], details["white"]) == (255, 128)


def test_each_channel_may_be_reversed():
    ranges = [(0, 255), (255, 0), (200, 100)]
    result = tw.gamma(RGB, 0.5, in_range=ranges, color="channels")
    for channel, ends in enumerate(ranges):
        assert_array_equal(result[..., channel], tw.gamma(RGB[..., channel], 0.5, in_range=ends))


def test_what_is_not_inverted():
    image = np.array([[0, 0.25, np.nan, np.inf, -np.inf, -1, 0.75]])
    result = tw.gamma(image, 1, in_range=(1, 0), nodata=-1, mask=image != 0.75)
    assert_allclose(result, [[1, 0.75, np.nan, 0, 1, -1, 0.75]], atol=1e-6)
    with_alpha = np.dstack([RGB, RGB[..., 0] | 1])
    assert_array_equal(tw.clahe(with_alpha, out_range=(255, 0))[..., 3], with_alpha[..., 3])


@pytest.mark.parametrize("options", [{"in_range": (255, 0)}, {"out_range": (255, 0)}], ids=str)
@pytest.mark.parametrize("scope", [{}, {"grid": 2}, {"window": 3}], ids=str)
def test_a_flat_image_is_inverted(options, scope):
    assert (tw.equalize(np.full((4, 4), 55, "u1"), **options, **scope) == 200).all()


@pytest.mark.parametrize("name", ["in_range", "out_range"])
def test_an_empty_range_is_refused(name):
    with pytest.raises(ValueError, match=f"{name} must be two finite numbers .* that differ"):
        tw.stretch(GREY, **{name: (5, 5)})


def test_the_fixture_of_version_3(tmp_path):
    path = ROOT / "tests" / "fixtures" / "version_3_reversed_bt709.json"
    curve = tw.load(path)
    assert curve(np.array([[0, 51, 255]], "u1")).tolist() == [[255, 204, 0]]
    assert curve(np.array([[[10, 200, 90]]], "u1")).tolist() == [[[245, 55, 165]]]
    curve.save(tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(path.read_text())
