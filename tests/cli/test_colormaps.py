"""--colormap, for images and video."""

from pathlib import Path

import numpy as np
import pytest
import tifffile
from matplotlib import colormaps
from numpy.testing import assert_array_equal
from PIL import Image

import tonewright as tw
from tests.cli.running import COLOUR, DEEP, GREY, get, nodata_tag, put
from tests.io.video_helpers import PICTURE, frames, make, planes, sound

INFERNO = "--colormap inferno --method stretch"


def inferno(levels):
    return colormaps["inferno"](levels, bytes=True)[..., :3]


@pytest.mark.parametrize("suffix", ["png", "tif", "ppm", "bmp", "npy"])
def test_deep_grey_becomes_bytes_of_colour(shell, suffix):
    put("deep.tif", DEEP)
    shell.notes(f"enhance deep.tif -o out.{suffix} {INFERNO}")
    found = (
        np.load("out.npy") if suffix == "npy" else np.asarray(Image.open(f"out.{suffix}").copy())
    )
    assert_array_equal(found, inferno(tw.stretch(DEEP, out_dtype="u1")), strict=True)


def test_any_name_and_a_saved_curve(shell):
    tw.fit(GREY, "equalize").save("curve.json")
    shell("apply curve.json grey.png -o out.png --colormap tab10_r")
    expected = colormaps["tab10_r"](tw.equalize(GREY) / 255, bytes=True)[..., :3]
    assert_array_equal(get("out.png"), expected)


def test_colour_is_shown_by_its_luma_and_alpha_is_kept(shell):
    put("clear.png", np.dstack([COLOUR, GREY]))
    shell("enhance clear.png -o out.png --colormap gray --method negative")
    luma = (255 - COLOUR) @ [0.299, 0.587, 0.114]
    assert np.abs(get("out.png")[..., 0] - luma).max() <= 1.5
    assert_array_equal(get("out.png")[..., 3], GREY)


def test_missing_pixels_are_clear_or_black(shell):
    holed = np.where(GREY > 120, -9999, DEEP.astype("f4"))
    put("holed.tif", holed, **nodata_tag(-9999))
    shell.notes("enhance holed.tif -o out.png --colormap viridis")
    shell.notes("enhance holed.tif -o out.ppm --colormap viridis")
    assert_array_equal(get("out.png")[..., 3], np.where(GREY > 120, 0, 255))
    with Image.open("out.ppm") as result:
        assert_array_equal(np.asarray(result).any(axis=2), GREY <= 120)


def test_a_stack_stays_one_without_its_description(shell):
    stack = np.stack([DEEP, DEEP + 500] * 3)
    tifffile.imwrite("stack.tif", stack, imagej=True, metadata={"axes": "TYX"})
    assert shell.notes(f"enhance stack.tif -o out.tif {INFERNO}") == [
        "left out, since the colours are new: description of the stack"
    ]
    expected = inferno(tw.stretch(stack, channel_axis=None, out_dtype="u1"))
    assert_array_equal(tifffile.imread("out.tif"), expected)


@pytest.mark.parametrize("is_large", [False, True])
def test_a_map_keeps_its_place(shell, small_memory, is_large):
    rasterio = pytest.importorskip("rasterio")
    place = {"crs": "EPSG:32633", "transform": rasterio.Affine(30, 0, 5e5, 0, -30, 4e6)}
    size = {"height": DEEP.shape[0], "width": DEEP.shape[1], "count": 1, "dtype": "uint16"}
    heights = np.where(GREY > 120, 0, DEEP)
    with rasterio.open("map.tif", "w", "GTiff", nodata=0, **place, **size) as target:
        target.write(heights, 1)
        target.set_band_description(1, "height")
    if is_large:
        small_memory()
    shell.notes(f"enhance map.tif -o out.tif {INFERNO}")
    with rasterio.open("out.tif") as result:
        assert (result.crs, result.transform) == (place["crs"], place["transform"])
        assert [each.name for each in result.colorinterp] == ["red", "green", "blue", "alpha"]
        assert_array_equal(result.dataset_mask() > 0, heights > 0)


def test_a_format_without_colour(shell):
    Path("in").mkdir()
    Image.fromarray(GREY).save("in/a.pgm")
    assert "cannot hold colour; use .ppm" in shell.refuses(f"enhance in/a.pgm -o b.pgm {INFERNO}")
    shell.notes(f"enhance in -o out {INFERNO}")
    assert get("out/a.pgm.tif").shape == (*GREY.shape, 3)


@pytest.mark.parametrize(
    ("codec", "pixels", "suffix"),
    [
        ("libx264", "yuv420p", ".mp4"),
        ("ffv1", "yuv444p10le", ".mkv"),
        ("ffv1", "gray", ".mkv"),
        ("ffv1", "gray16le", ".mkv"),
        ("mjpeg", "yuvj420p", ".mov"),
    ],
)
def test_video(shell, codec, pixels, suffix):
    smooth = np.add.outer(np.arange(48), np.arange(80)).astype("u1") + 60
    source = make(Path("in" + suffix), codec, pixels, range(0, 120, 40), picture=smooth)
    shell.notes(f"enhance {source} -o out{suffix} --colormap inferno --method negative")
    results = frames(f"out{suffix}")
    assert [each.pts * each.time_base * 25 for each in results] == [0, 1, 2]
    luma = planes(frames(source)[0])[0] / (1 << frames(source)[0].format.components[0].bits - 8)
    shares = luma / 255 if pixels[:4] in ("gray", "yuvj") else (luma - 16) / 219
    errors = results[0].to_ndarray(format="rgb24").astype(int) - inferno(1 - shares)
    assert np.abs(errors).mean() < 3


def test_a_video_keeps_its_sound_and_orientation(shell):
    make(Path("in.mov"), "png", "gray", picture=PICTURE, rotation=90, sound="aac")
    shell.notes("enhance in.mov -o out.mov --colormap turbo")
    assert frames("out.mov")[0].rotation == frames("in.mov")[0].rotation != 0
    assert sound("out.mov") == sound("in.mov")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--colormap Inferno", "matplotlib has no 'Inferno'; try inferno"),
        ("--colormap inferno --out-dtype uint16", "--out-dtype does not apply"),
        ("--colormap inferno --keep-chroma", "--keep-chroma does not apply"),
    ],
)
def test_mistakes(shell, flags, message):
    assert message in shell.refuses(f"enhance grey.png -o out.png {flags}", status=2)


def test_bands_are_refused(shell):
    put("bands.tif", np.dstack([GREY] * 5), planarconfig="contig")
    assert "it has 5 bands" in shell.refuses(f"enhance bands.tif -o out.tif {INFERNO}")
