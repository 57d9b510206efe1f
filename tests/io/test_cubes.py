"""Curves as .cube files: our own, and those of other programs."""

import pickle
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests.oracles import through_cube
from tests.samples import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
COLOUR = data.astronaut()[::8, ::8] // 2 + 30
GREY = COLOUR[..., 1]
RAMP = np.dstack([np.linspace(0, 1, 256)] * 3)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "look.CUBE"


def test_other_programs_read_what_is_saved(path):
    curve = tw.fit(COLOUR, "warp", color="channels")
    curve.save(path)
    assert np.abs(255 * through_cube(path, COLOUR / 255) - curve(COLOUR)).max() < 0.501


@pytest.mark.parametrize("method", ["auto", "equalize", "octm", "negative", "stretch"])
@pytest.mark.parametrize(
    ("image", "options"),
    [
        (GREY, {}),
        (GREY, {"amount": 0.5}),
        (COLOUR, {"color": "channels"}),
        (COLOUR, {"color": "linked", "out_range": (16, 235)}),
        (GREY * np.uint16(9), {}),
        (GREY * np.uint16(9), {"bits": 12}),
        (GREY * np.int16(9) - 1000, {"out_dtype": "u1"}),
        (GREY * np.int32(9), {"in_range": (0, 3000), "out_range": (0, 999)}),
        (GREY / np.float32(255), {}),
        (GREY * 3.0 - 200, {"out_range": (-1000, 3000)}),
        (GREY * 1e-9 - 1e-7, {"out_range": (0, 1e-7)}),
    ],
)
def test_there_and_back(path, method, image, options):
    curve = tw.fit(image, method, **options)
    curve.save(path)
    loaded, expected = tw.load(path), curve(image)
    assert type(loaded) is type(curve)
    # Floats are resampled, and results of over 8 bits may round the other way.
    tolerance = np.ptp(expected) / 200 if image.dtype.kind == "f" else image.itemsize > 1
    assert_allclose(loaded(image), expected, rtol=0, atol=tolerance, strict=True)
    assert_array_equal(pickle.loads(pickle.dumps(loaded))(image), loaded(image))


def test_bare_levels_and_luma(path):
    tw.Curve([0, 3, 9, 7]).save(path)
    assert tw.load(path).table.tolist() == [0, 3, 9, 7]
    curve = tw.fit(COLOUR, "equalize")
    curve.save(path)
    assert_array_equal(tw.load(path)(COLOUR), curve(COLOUR, color="linked"))


def test_json_that_was_saved_under_this_suffix(path):
    shutil.copy(FIXTURES / "version_1_grid.json", path)
    assert_array_equal(tw.load(path).values, tw.load(FIXTURES / "version_1_grid.json").values)


def test_a_cube_that_an_earlier_release_exported():
    curve = tw.load(FIXTURES / "release_0_2.cube")  # Of gamma 0.5, fitted to uint8.
    assert_array_equal(curve(GREY), np.floor(255 * np.sqrt(GREY / 255) + 0.5))


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        (tw.fit(GREY, "clahe"), "cannot hold a grid"),
        (tw.fit(COLOUR[..., :2], color="channels", channel_axis=-1), "1 or 3 curves, not 2"),
    ],
)
def test_what_a_cube_cannot_hold(path, curve, message):
    with pytest.raises(ValueError, match=message):
        curve.save(path)
    assert not list(path.parent.iterdir())


ROWS = "-0.1 0 0\n0.2 0.5 .25\n1.5 1e0 0.5\n"


@pytest.mark.parametrize(
    "domain", ["", "DOMAIN_MIN 0.25 0 -1\nDOMAIN_MAX 0.5 2 1\n", "DOMAIN_MAX 4 4 4\n"]
)
def test_a_cube_of_another_program(path, domain):
    path.write_text(f'# Made elsewhere\nTITLE "Look"\nLUT_1D_SIZE 3\n{domain}{ROWS}')
    curve = tw.load(path)
    curve.save(again := path.with_suffix(".json"))
    for each in (curve, tw.load(again)):
        assert_allclose(each(RAMP * 6 - 1), through_cube(path, RAMP * 6 - 1), atol=1e-6)
        expected = through_cube(path, RAMP).clip(0, 1)
        for dtype, white in (("u1", 255), ("u2", 65535), ("i4", 510)):
            ranges = {"in_range": (0, white), "out_range": (0, white)} if dtype == "i4" else {}
            found = each(np.rint(RAMP * white).astype(dtype), **ranges)
            assert_allclose(found, expected * white, atol=0.51)
    with pytest.raises(ValueError, match="needs in_range or bits"):
        curve(COLOUR.astype("i4"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_as_editors_save_it(tmp_path, encoding, newline):
    text = 'TITLE "é #1"\n\n  LUT_1D_SIZE\t2 \n1\t1\t1 # black\n0 0 0'
    (tmp_path / "look.txt").write_text(text, encoding, newline=newline)
    assert_array_equal(tw.load(tmp_path / "look.txt")(COLOUR), ~COLOUR)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no LUT_1D_SIZE"),
        (f"LUT_3D_SIZE 2\n{ROWS}", "3-D LUT"),
        (f"LUT_1D_SIZE 4\n{ROWS}", "3 rows, and its LUT_1D_SIZE is 4"),
        ("LUT_1D_SIZE 1\n0 0 0", "1 rows"),
        ("LUT_1D_SIZE 2\n0 0 0\n1 1", "line 3 must have 3 numbers"),
        ("LUT_1D_SIZE 2\n0 0 0\n0,5 1 nan", "line 3 must have 3 numbers"),
        (f"LUT_1D_SIZE 3\nLUT_IN_VIDEO_RANGE\n{ROWS}", "LUT_IN_VIDEO_RANGE, which is not"),
        (f"LUT_1D_SIZE 3\nDOMAIN_MAX 0 1 1\n{ROWS}", "its domain"),
    ],
)
def test_what_is_no_curve(path, text, message):
    path.write_text(text)
    with pytest.raises(ValueError, match=f"cannot load .*{message}"):
        tw.load(path)


@pytest.mark.parametrize(
    ("method", "scale", "hot"),
    [("equalize", 1e-5, 0), ("zscale", 1e-5, 0), ("equalize", 1, 1e6), ("auto", 1, 1e6)],
)
def test_floats_that_fill_little_of_their_range(path, method, scale, hot):
    image = np.random.default_rng(0).uniform(0.1, 0.6, (64, 64)) * scale
    image[0, 0] += hot
    curve = tw.fit(image, method)
    curve.save(path)
    assert_allclose(tw.load(path)(image), curve(image), atol=0.004)


def test_tones_that_no_even_rows_can_hold(path):
    image = np.random.default_rng(0).lognormal(0, 8, (64, 64))
    with pytest.raises(ValueError, match="too coarse"):
        tw.fit(image, "equalize").save(path)


@pytest.mark.parametrize("level", [0, 0.5])
def test_a_jump_is_not_too_crowded(path, level):
    image = np.float32([[0, 0.01, 0.499, 0.501, 1]])
    tw.fit(image, "threshold", level=level).save(path)
    assert_array_equal(tw.load(path)(image), image > level)
