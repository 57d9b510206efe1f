"""Fixed curves, stretching and matching, against their formulas and the lecture notes' tables."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests.oracles import distance

NOTES_COUNTS = [790, 1023, 850, 656, 329, 245, 122, 81]
NOTES_TARGET = [0, 0, 0, 0.15, 0.2, 0.3, 0.2, 0.15]
bytes_ = np.arange(256, dtype="u1")[None]


def logistic(x):
    return 1 / (1 + np.exp(9 * (0.3 - x)))


FORMULAS = {
    "negative": ({}, lambda x: 1 - x),
    "log": ({}, lambda x: np.log(1 + 255 * x) / np.log(256)),
    "inverse_log": ({"compression": 9}, lambda x: (10**x - 1) / 9),
    "gamma": ({"gamma": 0.4}, lambda x: x**0.4),
    "adjust": ({"brightness": -0.1, "contrast": 1.7}, lambda x: np.clip(1.7 * x - 0.45, 0, 1)),
    "sigmoid": (
        {"gain": 9, "middle": 0.3},
        lambda x: np.interp(logistic(x), logistic(np.arange(2)), [0, 1]),
    ),
}


@pytest.mark.parametrize("name", FORMULAS)
def test_smooth_curves(name):
    options, formula = FORMULAS[name]
    for image, top in [(bytes_, 255), (np.arange(65536, dtype="u2")[None], 65535)]:
        assert (
            distance(tw.enhance(image, name, **options), top * formula(image / top)).max() < 0.5001
        )
    floats = np.append(np.random.default_rng(0).random(9999) ** 4, [0, 1])[None]
    assert distance(tw.enhance(floats, name, **options), formula(floats)).max() < 1e-6


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "i4", "i8", "f2", "f4", "f8"])
def test_adjust_and_sigmoid_at_their_limits(dtype):
    low, high = (0, 1) if dtype[0] == "f" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
    inner = [1e-3, 0.3] if dtype[0] == "f" else [3, 101]
    image = np.array([[low, *inner, high]], dtype)
    assert_array_equal(tw.adjust(image), image)
    assert (tw.adjust(image, 1) == high).all()
    assert (tw.adjust(image, -1) == low).all()
    assert np.unique(tw.adjust(image, contrast=0)).size == 1
    for gain, middle in ((0, 0.5), (5, 0), (1000, 0.9)):
        assert tw.sigmoid(image, gain, middle)[0, ::3].tolist() == [low, high]


def test_adjust_turns_about_the_middle_of_the_range():
    assert tw.adjust(np.uint16([[1000, 2000, 3000]]), 0, 2, bits=12).tolist() == [[0, 1953, 3953]]
    assert_array_equal(tw.sigmoid(bytes_, 0), bytes_)
    floats = bytes_ / 255
    fitted = tw.fit(floats, "adjust", contrast=2)
    assert_allclose(fitted(floats), (2 * floats - 0.5).clip(0, 1), atol=1e-12)
    assert distance(fitted(bytes_), (2.0 * bytes_ - 127.5).clip(0, 255)).max() < 0.5001
    assert_allclose(tw.adjust(floats, 0, 2, amount=0.5), (fitted(floats) + floats) / 2, atol=1e-12)
    assert_allclose(
        tw.adjust(floats, 0.1, 2, in_range=(1, 0)), (1.6 - 2 * floats).clip(0, 1), atol=1e-12
    )


def test_gain_saturates_and_signed_types_use_their_range():
    assert_array_equal(tw.gamma(bytes_, 1, gain=3), np.minimum(3 * bytes_.astype(int), 255))
    signed = np.array([[-32768, -1, 0, 32767]], "i2")
    assert_array_equal(tw.negative(signed), ~signed)


@pytest.mark.parametrize("dtype", ["u1", "i2", "i4", "u8", "f2", "f4", "f8"])
def test_jumps_are_sharp_in_every_type(dtype):
    if dtype[0] == "f":
        at = np.dtype(dtype).type(0.1)
        image, level, top = (
            np.array([[np.nextafter(at, -at), at, np.nextafter(at, 2 * at)]]),
            0.1,
            1,
        )
    else:
        image, level, top = np.array([[99, 100, 101]], dtype), 100, np.iinfo(dtype).max
    assert (tw.threshold(image, level) == top).tolist() == [[False, False, True]]
    assert (tw.slice_levels(image, level, level, keep=False) == top).tolist() == [
        [False, True, False]
    ]


def test_slicing():
    band = (bytes_ >= 90) & (bytes_ <= 140)
    assert_array_equal(tw.slice_levels(bytes_, 90, 140), np.where(band, 255, bytes_))
    assert_array_equal(tw.slice_levels(bytes_, 90, 140, False, 200), np.where(band, 200, 0))
    with pytest.raises(ValueError, match="low must be at most high"):
        tw.slice_levels(bytes_, 9, 1)


def test_piecewise_and_black_white_stretch():
    line = np.interp(bytes_, [0, 70, 180, 255], [0, 20, 240, 255])
    assert distance(tw.piecewise(bytes_, [(70, 20), (180, 240)]), line).max() < 0.5001
    assert_allclose(tw.piecewise(bytes_ / 255, np.array([(70, 20), (180, 240)]) / 255) * 255, line)
    assert_allclose(
        tw.piecewise(bytes_ / 255, [(0, -1), (1, 3)]),
        (4 * bytes_.astype(int) / 255 - 1).clip(0, 1),
        atol=1e-12,
    )
    assert_array_equal(tw.piecewise(bytes_, [(99.5, 0), (99.5, 255)]), 255 * (bytes_ > 99))
    line = np.interp(bytes_, [0, 20, 200, 255], [0, 5, 244, 255])
    assert distance(tw.black_white_stretch(bytes_, 20, 200, 0.25, 0.2), line).max() < 0.5001
    with pytest.raises(ValueError, match="in order"):
        tw.piecewise(bytes_, [(9, 0), (1, 5)])
    with pytest.raises(ValueError, match="black must be below white"):
        tw.black_white_stretch(bytes_, 200, 20)


def test_bit_planes():
    deep = np.arange(4096, dtype="u2")[None]
    for plane in range(8):
        assert_array_equal(tw.bit_planes(bytes_, plane), 255 * (bytes_ >> plane & 1))
        assert_array_equal(tw.bit_planes((bytes_ / 255).astype("f4"), plane), bytes_ >> plane & 1)
    assert_array_equal(tw.bit_planes(bytes_, [7, 6, 0]), bytes_ & 0b11000001)
    assert_array_equal(tw.bit_planes(deep, [-1, 2], bits=12), deep & 0b100000000100)
    assert_array_equal(tw.bit_planes(deep, range(16)), deep)
    wide = np.array([[0, 2**31 - 1, 2**31, 2**32 - 1]], "u4")
    assert_array_equal(tw.bit_planes(wide, [-1]), wide & 2**31)
    for image, plane in [(bytes_, 8), (wide, 0)]:
        with pytest.raises(ValueError, match="planes must be from"):
            tw.bit_planes(image, plane)


@pytest.mark.parametrize("dtype", ["u1", "i2", "f4"])
def test_stretch(dtype):
    image = data.moon().astype(dtype)
    black, white = np.percentile(image, (2, 98), method="inverted_cdf").astype(float)
    expected = ((image - black) / (white - black)).clip(0, 1)
    assert_allclose(tw.stretch(image, (2, 98), out_dtype="f8"), expected, atol=1e-12)


def test_stretch_with_a_cap_or_nothing_between_the_percentiles():
    moon = data.moon()
    assert np.diff(tw.fit(moon, "stretch", max_slope=2).values).max() == pytest.approx(2)
    assert_array_equal(tw.stretch(moon, max_slope=1), moon)
    specks = np.full((40, 40), 100, "u1")
    specks[0, :2] = 90, 110
    assert tw.stretch(specks)[0, :3].tolist() == [0, 255, 128]


def test_the_notes_worked_tables():
    image = np.repeat(np.arange(8, dtype="u1"), NOTES_COUNTS).reshape(64, 64)
    equalized, matched = np.array([1, 3, 5, 6, 6, 7, 7, 7]), np.array([3, 4, 5, 6, 6, 7, 7, 7])
    target = tw.Histogram(NOTES_TARGET)
    assert_array_equal(tw.fit(tw.Histogram(NOTES_COUNTS), "equalize").table, equalized)
    assert_array_equal(tw.fit(tw.Histogram(NOTES_COUNTS), "match", reference=target).table, matched)
    assert_array_equal(tw.equalize(image, bits=3), equalized[image])
    assert_array_equal(tw.match(image, target, bits=3), matched[image])


def test_the_notes_continuous_example():
    """Densities 2 - 2r and 2z, integrated over each level's own cell."""
    r = np.linspace(0, 1, 256)
    source, target = np.diff(2 * r - r**2, prepend=0), np.diff(r**2, prepend=0)
    table = tw.fit(tw.Histogram(source), "match", reference=tw.Histogram(target)).table
    assert distance(table, 255 * np.sqrt(2 * r - r**2)).max() <= 1


@given(st.integers(0, 2**32), st.sampled_from(["u1", "i2", "i8", "f4"]))
def test_match_takes_the_closest_share(seed, dtype):
    rng = np.random.default_rng(seed)
    image, reference = (
        rng.integers(0, 40, (6, 10)).astype(dtype),
        rng.integers(50, 70, (5, 4)).astype(dtype),
    )
    tones, counts = np.unique(reference, return_counts=True)
    ranks = np.searchsorted(np.sort(image, axis=None), image, side="right")
    gaps = np.abs(ranks[..., None] * reference.size - np.cumsum(counts) * image.size)
    assert_array_equal(tw.match(image, reference), tones[gaps.argmin(axis=-1)])
    assert_array_equal(tw.match(image, tw.histogram(reference)), tones[gaps.argmin(axis=-1)])
    assert_array_equal(tw.match(image, image), image)


def test_match_by_channel_and_across_types():
    image, reference = data.coffee()[::9, ::9], data.astronaut()[::9, ::9]
    expected = np.dstack([tw.match(image[..., c], reference[..., c]) for c in range(3)])
    assert_array_equal(tw.match(image, reference, color="channels"), expected)
    assert_array_equal(tw.match(image, reference / 255, color="channels"), expected)
    assert_array_equal(
        tw.match(image, tw.histogram(reference, color="channels"), color="channels"), expected
    )


def test_invalid_pixels_of_a_reference_are_ignored():
    image, reference = data.moon()[::9, ::9] / 255, data.camera()[::9, ::9] / 255
    expected = tw.match(image, reference[5:])
    spoiled = reference.copy()
    for value, options in [(np.nan, {}), (np.inf, {}), (-1, {"nodata": -1})]:
        spoiled[:5] = value
        assert_array_equal(tw.match(image, spoiled, **options), expected)
    assert_array_equal(tw.match(image, np.ma.masked_less(spoiled, 0)), expected)
    with pytest.raises(ValueError, match="reference has no valid pixels"):
        tw.match(image, spoiled[:5], nodata=-1)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("percentiles", [(0, 100), (1, 99), (0.1, 99.9), (0, 50), (49, 51)])
@pytest.mark.parametrize("spread", [1e-4, 0.01])
def test_percentiles_of_floats_in_a_tiny_span(dtype, percentiles, spread):
    image = np.random.default_rng(0).normal(10 * spread, spread, (256, 256)).astype(dtype)
    low, high = np.percentile(image, percentiles, method="inverted_cdf")
    assert_allclose(
        tw.stretch(image, percentiles), ((image - low) / (high - low)).clip(0, 1), atol=1e-3
    )


@pytest.mark.parametrize("dtype", ["i2", "i4", "i8", "f4", "f8"])
@pytest.mark.parametrize("reference_dtype", ["i2", "i4", "i8", "f4"])
def test_match_keeps_physical_units(dtype, reference_dtype):
    ct = np.arange(-984, 1041).reshape(45, 45)
    image = np.arange(2025).reshape(45, 45).astype(dtype)
    for options in ({}, {"window": 89}):
        result = tw.match(image, ct.astype(reference_dtype), **options)
        assert distance(result, ct).max() <= (60 if options else 0)


@pytest.mark.parametrize(("dtype", "black"), [("i2", -984), ("i4", -984), ("u2", 0), ("f4", 2016)])
def test_match_keeps_the_colours_of_measurements(dtype, black):
    photo = data.coffee()[::4, ::4]
    reference = (photo * 8.0 + black).astype(dtype)
    assert distance(tw.match(reference, reference), reference).max() <= 4
    assert distance(tw.match(photo.astype("i4"), reference.astype("i2")), reference).mean() < 8


def test_match_scales_what_the_result_cannot_hold():
    ct = np.linspace(-984, 1040, 256).astype("i2")[None]
    assert distance(tw.match(bytes_, ct), bytes_).max() <= 1
    assert_allclose(tw.match(bytes_ / 255, bytes_ * np.uint16(257)), bytes_ / 255)
    # Floats a little beyond 0..1 are in 0..1.
    assert_array_equal(
        tw.match(bytes_, bytes_ / 250), np.floor(bytes_ / 250 * 255 + 0.5).clip(0, 255)
    )


@pytest.mark.parametrize(("wide", "narrow"), [("i8", "i4"), ("u8", "u4")])
def test_small_values_of_64_bit_integers(wide, narrow):
    tones = np.arange(-40 * (wide == "i8"), 400)[None]
    for call in (
        lambda x: tw.piecewise(x, [(0, 0), (100, 200), (200, 250)]),
        lambda x: tw.piecewise(x, [(100, 300)]),
        lambda x: tw.black_white_stretch(x, black=10, white=150, out_dtype="u1"),
        lambda x: tw.slice_levels(x, 90, 110, highlight=7),
    ):
        assert_array_equal(call(tones.astype(wide)), call(tones.astype(narrow)))
    assert tw.slice_levels(tones.astype(wide), 90, 110)[tones == 50] == 50
