"""Curves and tables that meet other types and ranges than their own."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw

ramp = np.arange(256, dtype="u1").reshape(16, 16)
photo = data.astronaut()[::8, ::8]
steep = np.arange(256) * 2.0 - 50


@pytest.mark.parametrize("masked", [False, True])
@pytest.mark.parametrize(
    ("options", "white"),
    [
        ({"out_dtype": "u1"}, 255),
        ({"bits": 8}, 255),
        ({"out_range": (0, 51)}, 51),
        ({"out_dtype": "u2"}, 65535),
        ({"out": np.empty(ramp.shape, "u2")}, 65535),
        ({"out_dtype": "f4"}, 1),
    ],
)
def test_a_callers_curve_saturates(options, white, masked):
    result = tw.Curve(steep)(ramp, mask=ramp >= 0 if masked else None, **options)
    assert_allclose(result, steep.clip(0, 255)[ramp] * white / 255, atol=0.5 * white / 255 + 0.41)
    assert (result.min(), result.max()) == (0, white)


@pytest.mark.parametrize("dtype", ["u1", "u2", "i4", "f4"])
def test_saturation_does_not_tilt_the_line_between_levels(dtype):
    image, ends, expected = ramp.astype(dtype), steep[[0, -1]], steep.clip(0, 255)[ramp]
    table = tw.apply_lut(image, ends, in_range=(0, 255), out_dtype="u1")
    assert_array_equal(table, expected)
    for kind, values in ((tw.Curve, ends), (tw.CurveGrid, np.tile(ends, (2, 2, 1)))):
        curve = kind(values, in_range=(0, 255), out_range=(0, 255))
        options = {} if dtype == "u1" else {"out_dtype": "u1"}
        assert_array_equal(curve(image, **options), expected)


@pytest.mark.parametrize(("image", "white"), [(ramp, 255), (ramp.astype("f4") / 255, 1)])
@pytest.mark.parametrize("grid", [(), (2, 2)])
def test_huge_values_saturate(image, white, grid):
    values = np.tile((np.arange(256) - 99.5) * 1e300, (*grid, 1))
    curve = tw.CurveGrid(values) if grid else tw.Curve(values)
    assert_array_equal(curve(image), (ramp >= 100) * white)


def test_repeating_bits_keeps_the_fitted_out_range():
    deep = ramp.astype("u2") * 16
    curve = tw.fit(deep, "equalize", bits=12, out_range=(256, 3760))
    assert_array_equal(curve(deep, bits=12), curve.table[deep])
    assert curve(np.array([[2**14 - 1]], "u2"), bits=14) == 2**14 - 1


def test_a_narrow_out_range_rounds_as_the_table_does():
    image = np.array([[10, 20]], "u1")
    nearly_half = tw.enhance(image, lambda h: [0.5 - 1e-9] * 2, out_range=(10, 101))
    assert nearly_half.tolist() == [[55, 55]]
    curve = pickle.loads(
        pickle.dumps(tw.fit(image, lambda h: [0.5 - 1e-9] * 2, out_range=(10, 101)))
    )
    assert_array_equal(curve(image), nearly_half)


@pytest.mark.parametrize("options", [{}, {"window": 5}])
@pytest.mark.parametrize("dtype", ["u2", "i4"])
def test_bits_describes_a_reference_of_the_same_type(dtype, options):
    deep = ramp.astype(dtype) * 8
    result = tw.match(deep, deep, bits=12, out_dtype="u1", **options)
    assert_allclose(result, tw.match(deep, deep, bits=12, **options) / 4095 * 255, atol=0.51)


def test_a_fixed_curve_is_linked_when_fitted_to_a_histogram():
    assert_array_equal(tw.fit(tw.histogram(photo), "gamma", gamma=2)(photo), tw.gamma(photo, 2))


def test_other_spellings_of_arguments():
    curves = tw.fit(photo, "equalize", color="channels")
    assert_array_equal(tw.apply_lut(photo, curves), curves(photo))
    assert_array_equal(tw.equalize(photo, grid=np.array(3)), tw.equalize(photo, grid=3))
    assert tw.Histogram(np.array([60000, 60000], "f2")).counts.sum() == 120000


def test_mix_ups_are_named():
    curves = tw.fit(photo, "equalize", color="channels")
    with pytest.raises(TypeError, match=r"call curve\(image\)"):
        tw.enhance(photo, curves)
    with pytest.raises(TypeError, match="slice"):
        curves[:2]
    with pytest.raises(TypeError, match="one Histogram"):
        tw.fit(tw.histogram(photo, color="channels"), "equalize")
    with pytest.raises(ValueError, match="have 1 channel to match"):
        tw.match(ramp, photo, color="channels")
