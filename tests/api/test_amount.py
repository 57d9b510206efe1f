"""`amount` mixes any method's result with its input."""

import json
import pickle

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests.cases import WHOLE, Case, each, each_curve
from tests.oracles import distance
from tests.samples import ROOT

HAZY = data.astronaut()[::8, ::7] // 2 + 70
GREY = HAZY[..., 1]
SOME = [
    Case("clahe"),
    Case("stretch"),
    Case("negative"),
    Case("equalize", (("window", 9),)),
    Case("hillock"),
    Case("photo"),
]
IMAGES = {
    "u1": HAZY,
    "u2": HAZY * np.uint16(15),
    "i2": HAZY * np.int16(15) - 2000,
    "f4": HAZY / np.float32(255),
    "i4": HAZY * np.int32(99_999),
}


def range_of(dtype):
    return (0, 1) if np.dtype(dtype).kind == "f" else (np.iinfo(dtype).min, np.iinfo(dtype).max)


def assert_mixed(found, whole, image, amount, in_range=None, out_range=None):
    out_range = out_range or range_of(found.dtype)
    line = np.interp(image, in_range or range_of(image.dtype), out_range)
    # Both results are rounded.
    allowed = 1.01 if found.dtype.kind != "f" else 1e-6 * np.ptp(out_range)
    assert distance(found, amount * whole.astype(float) + (1 - amount) * line).max() <= allowed


@each()
@pytest.mark.parametrize("dtype", IMAGES)
def test_it_mixes_every_channel(case, dtype):
    for image in (IMAGES[dtype], IMAGES[dtype][..., 1]):
        assert_mixed(case(image, amount=0.3), case(image), image, 0.3)


@each(SOME)
@pytest.mark.parametrize("dtype", IMAGES)
@pytest.mark.parametrize("out_dtype", ["u1", "u2", "f4", "f8"])
def test_the_input_is_scaled_to_the_output(case, dtype, out_dtype, target):
    for image in (IMAGES[dtype], IMAGES[dtype][..., 1]):
        window = tuple(np.percentile(image, (10, 80), method="nearest").tolist())
        for ranges in ({}, {"in_range": window}, {"out_range": (20, 200)}):
            found, whole = (case(image, amount=a, out_dtype=out_dtype, **ranges) for a in (0.6, 1))
            assert_mixed(found, whole, image, 0.6, **ranges)


@each()
def test_zero_changes_nothing(case):
    wild = HAZY * 7.3 - 900
    wild[3, 4], wild[5, 6], wild[7, 8] = np.nan, np.inf, 1e30
    for image in (*IMAGES.values(), wild, wild[..., 0].astype("f4"), HAZY * np.int64(2**53 + 1)):
        assert_array_equal(case(image, amount=0), image, strict=True)
    with_alpha = np.dstack([HAZY, GREY]) / 255
    assert_array_equal(case(with_alpha, amount=0, mask=GREY > 99), with_alpha)
    assert_array_equal(case(GREY, amount=0, out_dtype="u2"), GREY * np.uint16(257))


@each(SOME)
def test_outliers_bits_and_floats_of_any_range(case):
    deep = IMAGES["u2"][..., 1].copy()
    assert_mixed(case(deep, amount=0.5, bits=12), case(deep, bits=12), deep, 0.5, *[(0, 4095)] * 2)
    deep[9, 9] = 60_000
    assert_mixed(case(deep, amount=0.5), case(deep), deep, 0.5)
    kelvin = GREY / 9 + 280
    assert_mixed(case(kelvin, amount=0.5), case(kelvin), kelvin, 0.5, (kelvin.min(), kelvin.max()))


@each(SOME)
@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_in_place_with_alpha_mask_and_nodata(case, dtype):
    for bands in (IMAGES[dtype], IMAGES[dtype][..., :1]):
        image = np.dstack([bands, bands[::-1, :, 0]])
        marks = {"mask": GREY < 170, "nodata": float(image[20, 20, 0])}
        result = image.copy()
        case(result, amount=0.5, out=result, **marks)
        whole = case(image, **marks)
        is_left = np.dstack([~marks["mask"][..., None] | (bands == marks["nodata"]), GREY >= 0])
        assert_array_equal(result[is_left], image[is_left])
        assert not (result[~is_left] == marks["nodata"]).any()
        assert distance(result, whole / 2 + image / 2).max() <= (1e-6 if dtype == "f4" else 1.5)


@each(SOME)
def test_floats_that_overshoot_a_little_are_still_a_picture(case):
    image = IMAGES["f4"].copy()
    image[0, 0, 0] = 1.01
    assert distance(case(image, amount=0.01), image).max() < 0.02


def test_a_reference_does_not_narrow_the_input():
    reference = np.arange(120, 140, dtype="u1")[None]
    for image in (HAZY, GREY):
        found = tw.match(image, reference, amount=0.1)
        assert_mixed(found, tw.match(image, reference), image, 0.1)


@each_curve
@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_it_is_part_of_a_fitted_curve(case, dtype, tmp_path):
    for image in (IMAGES[dtype], IMAGES[dtype][..., 1]):
        expected, curve = case(image, amount=0.3), case.fit(image, amount=0.3)
        curve.save(tmp_path / "look.json")
        for each_form in (
            curve,
            tw.load(tmp_path / "look.json"),
            pickle.loads(pickle.dumps(curve)),
        ):
            assert_array_equal(each_form(image), expected)
    line = np.interp(curve.levels, range_of(dtype), range_of(dtype))
    assert_allclose(curve.values, 0.3 * case.fit(image).values + 0.7 * line, atol=1e-9)
    if dtype != "f4" and isinstance(curve, tw.Curve):
        assert_array_equal(curve.table[image - int(curve.in_range[0])], expected)


def test_a_curve_mixes_other_images_too():
    curve, whole = (tw.fit(IMAGES["u2"][..., 1], "equalize", amount=a) for a in (0.5, 1))
    every = np.arange(2**16, dtype="u2").reshape(256, 256)
    assert_mixed(curve(every), whole(every), every, 0.5)
    assert_mixed(curve(every, out_dtype="u1"), whole(every, out_dtype="u1"), every, 0.5)
    assert_mixed(curve(GREY), whole(GREY), GREY, 0.5)
    curve, whole = (tw.fit(HAZY, "clahe", amount=a) for a in (0.5, 1))
    assert_mixed(curve(IMAGES["f4"]), whole(IMAGES["f4"]), IMAGES["f4"], 0.5)


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_with_a_curve_or_a_table_at_hand(dtype):
    image = IMAGES[dtype]
    curve, half = (tw.fit(image, "equalize", amount=a) for a in (1, 0.5))
    assert_array_equal(curve(image, amount=0.5), half(image))
    assert_array_equal(half(image, amount=0.5), curve(image, amount=0.25))
    table = np.arange(256)[::-1] * 1.0
    for call in (tw.Curve(table), lambda *image, **options: tw.apply_lut(*image, table, **options)):
        if dtype != "f4" or isinstance(call, tw.Curve):
            assert_mixed(call(image, amount=0.5), call(image), image, 0.5)
        assert_array_equal(call(image, amount=0), image)


def test_a_histogram_and_the_metrics():
    counts = tw.Histogram([790, 1023, 850, 656, 329, 245, 122, 81])
    whole, half = (tw.fit(counts, "equalize", amount=a) for a in (1, 0.5))
    assert_allclose(half.values, (whole.values + np.arange(8)) / 2)
    gains = [tw.metrics.contrast_gain(GREY, tw.fit(GREY, "octm", amount=a)) for a in (0, 0.5, 1)]
    assert_allclose(gains[:2], [1, (1 + gains[2]) / 2])


@each(WHOLE + SOME[3:4], lambda case: not case.method.is_spatial)
def test_dask_and_video(case):
    image = IMAGES["u2"]
    expected = case(image, amount=0.4)
    assert_array_equal(case(da.from_array(image, 33), amount=0.4).compute(), expected)
    if not case.scope:
        video = tw.VideoEnhancer(case.name, **case.arguments(image, amount=0.4))
        for _ in range(3):
            assert_array_equal(video(image), expected)


def test_a_video_of_measurements_is_mixed_from_a_steady_range():
    video, kelvin = tw.VideoEnhancer("stretch", amount=0.3), GREY / 9 + 280
    first = video(kelvin)
    kelvin[:2, :9] = kelvin.max() + 2
    assert distance(video(kelvin), first)[2:].max() < 1 / 255


def test_the_saved_form(tmp_path):
    path = ROOT / "tests" / "fixtures" / "version_2_amount.json"
    assert tw.load(path)(np.array([[0, 1000, 1002, 9000]], "u2")).tolist() == [
        [8192, 8942, 17135, 23134]
    ]
    for damage in ({"amount": 2}, {"in_range": [5, 5]}, {"out_range": [0, 1e9]}, {"amount": None}):
        document = json.loads(path.read_text())
        document["curves"][0]["mix"] |= damage
        (tmp_path / "bad.json").write_text(json.dumps(document))
        with pytest.raises(ValueError, match=next(iter(damage))):
            tw.load(tmp_path / "bad.json")


@pytest.mark.parametrize("amount", [-0.1, 1.1, np.nan, "half", None])
def test_a_bad_amount(amount):
    with pytest.raises((TypeError, ValueError), match="amount must be"):
        tw.clahe(GREY, amount=amount)


@pytest.mark.parametrize("method", [tw.equalize, tw.clahe])
@pytest.mark.parametrize(
    "in_range", [(0, 1e-300), (0, 1e-40), (-1e300, 1e300), (-1e300, 5), (99.99999, 100.00002)]
)
@pytest.mark.parametrize("dtype", ["u1", "u2"])
def test_extreme_input_ranges_are_mixed_exactly(target, method, in_range, dtype):
    image = np.tile(np.array([0, 1, 100, 101, 200], dtype), (9, 9))
    low, high = in_range
    given = np.iinfo(dtype).max * ((image.astype(float).clip(low, high) - low) / (high - low))
    expected = (given + method(image, in_range=in_range)) / 2
    assert np.abs(method(image, in_range=in_range, amount=0.5) - expected).max() <= 1
