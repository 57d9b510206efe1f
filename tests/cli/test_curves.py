"""fit, apply, --shared-curve and .cube files."""

from pathlib import Path

import numpy as np
import pytest

import tonewright as tw
from tests.cli.running import COLOUR, DEEP, GREY, get, nodata_tag, put
from tests.io.file_helpers import assert_same
from tests.oracles import through_cube


@pytest.mark.parametrize(
    "flags",
    ["", "-m clahe", "-m octm --color channels", "-m gated_equalize", "-m equalize --out-dtype u2"],
)
def test_fit_then_apply_is_enhance(shell, flags):
    shell(f"fit colour.png -o looks/a.json {flags}")
    shell("apply looks/a.json colour.png -o a.png")
    shell(f"enhance colour.png -o b.png {flags}")
    assert_same(get("a.png"), get("b.png"))
    assert_same(tw.load("looks/a.json")(COLOUR), get("b.png"))


@pytest.mark.parametrize("method", ["auto", "equalize", "octm", "warp", "negative"])
@pytest.mark.parametrize("image", [COLOUR, DEEP], ids=["colour", "deep"])
def test_a_shared_curve_is_that_of_all_the_pixels(shell, method, image):
    parts = image[:30], image[30:] // 2
    put("in/a.png", parts[0])
    put("in/b.png", parts[1])
    shell(f"enhance in -o out -m {method} --shared-curve")
    joined = np.concatenate([get("out/a.png"), get("out/b.png")])
    assert_same(joined, tw.enhance(np.concatenate(parts), method))
    shell(f"fit in -o a.json -m {method}")
    assert_same(tw.load("a.json")(np.concatenate(parts)), joined)


def test_shared_curves_for_channels_and_tiles(shell):
    put("twin.png", COLOUR)
    put("reference.png", 255 - COLOUR)
    match = "-m match --reference reference.png --color channels"
    for flags in (match, "-m clahe", "-m equalize --color linked --grid 2,3"):
        shell(f"enhance colour.png twin.png -o out --overwrite --shared-curve {flags}")
        shell(f"enhance colour.png -o alone.png --overwrite {flags}")
        assert_same(get("out/twin.png"), get("alone.png"))


def test_a_curve_may_convert_to_a_type_without_room_for_nodata(shell):
    pixels = np.where(GREY < 70, -9999, DEEP.astype(np.int16))
    put("a.tif", pixels, **nodata_tag(-9999))
    shell("fit a.tif -o a.json -m equalize --out-dtype uint8")
    shell("apply a.json a.tif -o b.tif")
    assert get("b.tif").dtype == np.uint8
    assert_same(get("b.tif") == 0, GREY < 70)


def test_fit_on_a_region(shell):
    put("mask.png", np.tri(*GREY.shape, dtype=np.uint8))
    shell("fit grey.png -o a.json -m equalize --mask mask.png")
    shell("apply a.json grey.png -o a.png")
    assert_same(get("a.png"), tw.fit(GREY, "equalize", mask=get("mask.png"))(GREY))


@pytest.mark.parametrize(
    ("image", "white", "tolerance"),
    [
        (COLOUR, 255, 0.501),
        (COLOUR.astype(np.uint16) * 20 + 700, 65535, 0.501),
        (COLOUR.astype(np.float32) / 255, 1, 1e-4),
        (COLOUR.astype(np.float32) * 3 - 200, 1, 1e-4),
    ],
)
@pytest.mark.parametrize("color", ["linked", "channels"])
def test_a_cube_does_what_the_curve_does(shell, image, white, tolerance, color):
    put("a.tif", image)
    shell(f"fit a.tif -o a.cube -m octm --color {color}")
    expected = tw.octm(image, color=color)
    assert np.abs(white * through_cube("a.cube", image / white) - expected).max() < tolerance


def test_a_saved_curve_can_be_exported(shell):
    shell("fit colour.png -o a.json -m equalize")
    status, _, (note,) = shell.attempt("fit a.json -o a.cube")
    assert status == 0
    assert "--color linked" in note
    shell("apply a.json colour.png -o a.png --color linked")
    assert np.abs(255 * through_cube("a.cube", COLOUR / 255) - get("a.png")).max() < 0.501


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("fit grey.png -o a.cube -m clahe", 1, "cannot hold a grid"),
        ("fit grey.png -o a.png", 1, ".json or .cube"),
        ("fit grey.png -o cut.json", 1, "already exists"),
        ("fit grey.png -o a.json -m hillock", 2, "no one curve"),
        ("fit grey.png -o a.json -m clahe --window 5", 2, "--window does not apply"),
        ("fit absent.png -o a.json", 1, "absent.png: cannot read"),
        ("fit grey.png colour.png -o a.json -m gated_equalize", 1, "looks at pixels"),
        ("enhance grey.png -o a.png --shared-curve -m clahe --window 5", 2, "no one curve"),
        ("apply cut.json grey.png -o a.png", 1, "cut.json: cannot read this as a curve"),
        ("apply absent.json grey.png -o a.png", 1, "absent.json: cannot read"),
        ("apply a.cube grey.png -o a.png", 1, "a.cube: cannot read"),
    ],
)
def test_refusals(shell, line, status, message):
    Path("cut.json").write_text('{"format": "tonew')
    assert message in shell.refuses(line, status)


def test_a_file_of_another_type_is_left_out_of_a_set(shell):
    put("deep.png", DEEP)
    status, _, (error,) = shell.attempt("fit grey.png deep.png -o a.json -m equalize")
    assert status == 1
    assert (
        "deep.png: cannot share a curve with grey.png: uint16 data does not go with uint8" in error
    )
    assert_same(tw.load("a.json")(GREY), tw.equalize(GREY))


def test_amount_is_applied_once(shell):
    expected = tw.equalize(COLOUR, amount=0.5)
    shell("enhance colour.png -o a.png -m equalize --amount 0.5 --shared-curve")
    shell("fit colour.png -o half.json -m equalize --amount 0.5")
    shell("apply half.json colour.png -o b.png")
    shell("fit colour.png -o whole.json -m equalize")
    shell("apply whole.json colour.png -o c.png --amount 0.5")
    for name in "abc":
        assert_same(get(f"{name}.png"), expected)


def test_a_cube_holds_the_amount_beyond_the_fitted_tones(shell):
    put("dim.png", DEEP // 16)
    shell("fit dim.png -o a.cube -m equalize --amount 0.25")
    assert through_cube("a.cube", np.full((1, 1, 3), 0.5)) == pytest.approx(0.625, abs=1e-4)


def test_an_in_range_for_each_channel(shell):
    shell("enhance colour.png -o a.png -m clahe --color channels --in-range 0,200,10,150,30,99")
    ranges = [(0, 200), (10, 150), (30, 99)]
    assert_same(get("a.png"), tw.clahe(COLOUR, color="channels", in_range=ranges))


@pytest.mark.parametrize("flags", ["-m octm --color linked", "-m equalize --color channels"])
def test_a_cube_is_applied_and_turned_into_json(shell, flags):
    shell(f"fit colour.png -o a.cube {flags}")
    shell("fit a.cube -o a.json")
    shell(f"enhance colour.png -o a.png {flags}")
    for name in ("a.cube", "a.json"):
        shell(f"apply {name} colour.png -o b.png --overwrite")
        assert_same(get("b.png"), get("a.png"))


def test_a_cube_goes_by_the_white_of_a_file(shell):
    Path("a.pgm").write_bytes(b"P2 3 1 1000 0 500 1000")
    Path("other.cube").write_text("LUT_1D_SIZE 2\nLUT_1D_INPUT_RANGE 0 2\n0 0 0\n1 1 1\n")
    shell("apply other.cube a.pgm -o b.pgm")
    assert Path("b.pgm").read_bytes().endswith(np.array([0, 250, 500], ">u2").tobytes())
    shell("fit a.pgm -o own.cube -m negative")
    shell("apply own.cube a.pgm -o c.pgm")
    assert Path("c.pgm").read_bytes().endswith(np.array([1000, 500, 0], ">u2").tobytes())
