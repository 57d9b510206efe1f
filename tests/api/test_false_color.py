"""apply_lut with rows of colours."""

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tonewright as tw

RANDOM = np.random.default_rng(0)
GREY = RANDOM.integers(0, 256, (37, 150), np.uint8)
RGB, RGBA = (RANDOM.integers(0, 256, (256, count), np.uint8) for count in (3, 4))
each_table = pytest.mark.parametrize("rows", [RGB, RGBA], ids=["RGB", "RGBA"])


@each_table
@pytest.mark.parametrize(
    "image",
    [GREY, GREY.T, GREY[::-2, 3:], GREY.astype(">u2"), GREY.astype("i4"), np.stack([GREY] * 5)],
)
def test_it_is_indexing(rows, image, target):
    assert_array_equal(tw.apply_lut(image, rows), rows[image], strict=True)


@pytest.mark.parametrize("dtype", ["u1", "u2", "i2", "f4", "f8"])
def test_the_result_has_the_tables_type(dtype):
    rows = (RGB / 255 if dtype[0] == "f" else RGB).astype(dtype)
    assert_array_equal(tw.apply_lut(GREY, rows), rows[GREY], strict=True)


def test_plain_integers_and_other_types():
    assert_array_equal(tw.apply_lut(GREY, RGB.tolist()), RGB[GREY], strict=True)
    assert tw.apply_lut(GREY, [[0, 0, 0], [999, 0, 0]]).dtype == np.uint16
    assert_array_equal(tw.apply_lut(GREY, RGB, out_dtype="f4"), RGB[GREY].astype("f4"), strict=True)
    out = np.empty((*GREY.shape, 3), np.uint16)
    assert tw.apply_lut(GREY, RGB, out=out) is out
    assert_array_equal(out, RGB[GREY])


@pytest.mark.parametrize(
    ("image", "options", "ends"),
    [
        (RANDOM.uniform(-0.1, 1.1, (30, 40)), {}, (0, 1)),
        (RANDOM.integers(0, 4096, (30, 40), "u2"), {"bits": 12}, (0, 4095)),
        (RANDOM.integers(-300, 900, (30, 40), "i2"), {"in_range": (-100, 400)}, (-100, 400)),
    ],
)
def test_a_table_spans_a_range(image, options, ends):
    columns = [np.interp(image, np.linspace(*ends, 256), each) for each in RGB.T]
    assert_allclose(tw.apply_lut(image, RGB, **options), np.dstack(columns), atol=0.501, rtol=0)


def test_axes():
    assert_array_equal(tw.apply_lut(GREY[..., None], RGB), RGB[GREY])
    assert_array_equal(tw.apply_lut(GREY[None], RGB, channel_axis=0), RGB[GREY])
    thin = GREY.reshape(37, 50, 3)
    for options in ({"channel_axis": None}, {"batch_axis": 0}, {"batch_axis": -1}):
        assert_array_equal(tw.apply_lut(thin, RGB, **options), RGB[thin])


def test_what_is_left_out_stays_grey():
    mask = GREY % 3 == 0
    expected = np.where(mask[..., None], RGB[GREY], GREY[..., None])
    assert_array_equal(tw.apply_lut(GREY, RGB, mask=mask), expected)
    found = tw.apply_lut(np.ma.MaskedArray(GREY, ~mask), RGB)
    assert_array_equal(found.data, expected)
    assert_array_equal(found.mask, np.dstack([~mask] * 3))
    assert tw.apply_lut(np.array([[np.nan, 1]]), RGBA).tolist() == [[[0] * 4, [*RGBA[255]]]]


@each_table
def test_dask(rows):
    result = tw.apply_lut(da.from_array(GREY, chunks=(20, 64)), rows)
    assert isinstance(result, da.Array)
    assert_array_equal(result.compute(), rows[GREY], strict=True)


@pytest.mark.parametrize(
    ("image", "rows", "options", "message"),
    [
        (RGB[GREY], RGB, {}, "for a grey image, but this one has 3 channels"),
        (GREY, RGB[:, :2], {}, "rows of RGB or RGBA, not shape"),
        (GREY, RGB[:1], {}, "rows of RGB or RGBA, not shape"),
        (GREY, RGB * np.nan, {}, "table must be finite"),
        (GREY, RGBA, {"mask": GREY > 9}, "has no alpha"),
        (GREY, RGB, {"pixel_format": "gray"}, "no option 'pixel_format'"),
        (GREY, RGB, {"out": np.empty_like(GREY)}, "out"),
    ],
)
def test_what_is_refused(image, rows, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        tw.apply_lut(image, rows, **options)
