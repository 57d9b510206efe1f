"""What a file's depth, gaps, pages and orientation mean for its enhancement."""

from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps

import tonewright as tw
from tests.cli.running import COLOUR, DEEP, GREY, get, nodata_tag, put
from tests.io.file_helpers import SRGB, assert_same, camera_exif, distance, noise, pixels_of
from tonewright import _io as files

STACK = np.stack([DEEP, DEEP + 900, DEEP[::-1] // 2])
LEFT = np.broadcast_to(np.arange(64) < 20, GREY.shape)


def test_deep_data_is_mapped_to_the_destination(shell):
    put("deep.tif", DEEP)
    shell("enhance deep.tif -o a.png -m equalize")
    assert_same(get("a.png"), tw.equalize(DEEP))
    shell("enhance deep.tif -o a.bmp -m equalize")
    assert_same(pixels_of(Path("a.bmp")), tw.equalize(DEEP, out_dtype=np.uint8))
    assert "JPEG cannot hold uint16" in shell.refuses("enhance deep.tif -o a.jpg --out-dtype u2")
    assert "within 0,255" in shell.refuses("enhance deep.tif -o a.jpg --out-range 0,4095")


@pytest.mark.parametrize("maxval", [100, 4095])
def test_maxval_is_white(shell, maxval):
    pixels = (GREY / 255 * maxval).astype("u1" if maxval < 256 else ">u2")
    original = b"P5\n64 48\n%d\n" % maxval + pixels.tobytes()
    Path("a.pgm").write_bytes(original)
    shell("enhance a.pgm -o same.pgm --strength 0")
    assert Path("same.pgm").read_bytes() == original
    shell("enhance a.pgm -o negative.pgm -m negative")
    np.testing.assert_array_equal(pixels_of(Path("negative.pgm")), maxval - pixels)
    shell("enhance a.pgm -o bytes.pgm --strength 0 --out-dtype uint8")
    assert distance(np.array(Image.open("bytes.pgm")), GREY) < 2
    shell("fit grey.png -o negative.json -m negative")
    shell("apply negative.json a.pgm -o applied.pgm")
    assert Path("applied.pgm").read_bytes() == Path("negative.pgm").read_bytes()


def test_transparent_pixels_do_not_steer_the_curve(shell):
    alpha = np.where(LEFT, 0, noise(GREY.shape) | 1).astype(np.uint8)
    put("a.png", np.dstack([COLOUR * ~LEFT[..., None], alpha]))
    shell("enhance a.png -o b.png -m equalize")
    assert_same(get("b.png")[..., 3], alpha)
    assert_same(get("b.png")[:, 20:, :3], tw.equalize(COLOUR[:, 20:]))


@pytest.mark.parametrize(("dtype", "marker"), [("i2", -9999), ("f4", -9999), ("f4", np.nan)])
def test_nodata(shell, dtype, marker):
    pixels = np.where(LEFT, marker, DEEP.astype(dtype))
    put("a.tif", pixels, **nodata_tag(marker))
    shell("enhance a.tif -o b.tif -m equalize")
    assert_same(get("b.tif"), tw.equalize(pixels, nodata=marker))
    shell("enhance a.tif -o c.tif -m equalize --out-dtype uint8")
    assert not get("c.tif")[LEFT].any()
    expected = tw.equalize(pixels[:, 20:], out_dtype=np.uint8, out_range=(1, 255))
    assert_same(get("c.tif")[:, 20:], expected)
    assert files.read(Path("c.tif")).pages[0].nodata == 0
    shell("enhance a.tif -o d.tif -m equalize --out-dtype float64")
    assert_same(np.isnan(get("d.tif")), LEFT)


def test_the_nodata_flag_replaces_the_files_own(shell):
    pixels = GREY * ~LEFT
    put("marked.tif", pixels, **nodata_tag(0))
    shell("enhance marked.tif -o a.tif -m equalize --nodata none")
    assert_same(get("a.tif"), tw.equalize(pixels))
    put("plain.png", pixels)
    shell("enhance plain.png -o b.png -m equalize --nodata 0")
    assert_same(get("b.png"), tw.equalize(pixels, nodata=0))


@pytest.mark.parametrize("count", [2, 4, 5])
def test_no_band_is_taken_for_alpha(shell, count):
    bands = np.dstack([DEEP + 100 * band for band in range(count)])
    put("a.tif", bands, planarconfig="contig")
    shell("enhance a.tif -o own.tif -m equalize")
    assert_same(get("own.tif"), np.dstack([tw.equalize(DEEP)] * count))
    shell("enhance a.tif -o fitted.tif -m equalize --shared-curve")
    assert_same(get("fitted.tif"), get("own.tif"))
    assert "needs three bands" in shell.refuses("enhance a.tif -o b.tif --color luminance")


def test_pages_share_a_curve_unless_told_otherwise(shell):
    put("a.tif", STACK)
    expected = {
        "-m equalize": tw.equalize(STACK, channel_axis=None),
        "-m equalize --pages separate": np.stack([tw.equalize(page) for page in STACK]),
        "-m clahe": tw.clahe(STACK, grid=(1, 8, 8), channel_axis=None),
        "-m clahe --grid 2x3": tw.clahe(STACK, grid=(1, 2, 3), channel_axis=None),
        "-m clahe --grid 2 --pages volume": tw.clahe(STACK, grid=2, channel_axis=None),
        "-m hillock": np.stack([tw.hillock(page) for page in STACK]),
        "-m match --reference colour.png": tw.match(STACK, tw.histogram(COLOUR), channel_axis=None),
        "": tw.enhance(STACK, channel_axis=None),
    }
    for flags, pages in expected.items():
        shell(f"enhance a.tif -o b.tif --overwrite {flags}")
        assert_same(get("b.tif"), pages)


def test_a_mask_has_one_page_or_one_for_each(shell):
    put("a.tif", STACK)
    masks = np.stack([LEFT, ~LEFT, LEFT[:, ::-1]])
    for mask, whole in ((LEFT, np.stack([LEFT] * 3)), (masks, masks)):
        put("mask.tif", mask.astype(np.uint8))
        shell("enhance a.tif -o b.tif --overwrite -m equalize --mask mask.tif")
        assert_same(get("b.tif"), tw.equalize(STACK, mask=whole, channel_axis=None))
    assert "--mask has 3 pages" in shell.refuses("enhance grey.png -o c.png --mask mask.tif")
    put("small.png", GREY[:5, :7])
    message = shell.refuses("enhance grey.png -o c.png --mask small.png")
    assert "grey.png: it is 64 x 48 pixels, but --mask is 7 x 5" in message


@pytest.mark.parametrize("flags", ["", "-m equalize", "-m hillock", "-m equalize --pages volume"])
@pytest.mark.parametrize("pages", [1, 2])
def test_overviews_follow_their_page_and_masks_pass(shell, flags, pages):
    with tifffile.TiffWriter("a.tif") as tiff:
        for page in STACK[:pages]:
            tiff.write(page, metadata=None)
            tiff.write(~LEFT, subfiletype=4, photometric="mask", metadata=None)
            tiff.write(page[1::2, 1::2], subfiletype=1, metadata=None)
            tiff.write(~LEFT[1::2, 1::2], subfiletype=5, photometric="mask", metadata=None)
    shell(f"enhance a.tif -o b.tif {flags}")
    with tifffile.TiffFile("b.tif") as tiff:
        full, mask, overview, _ = (page.asarray() for page in tiff.pages[-4:])
    assert_same(mask, ~LEFT)
    assert (full != STACK[pages - 1])[~LEFT].any()
    assert_same(full[LEFT], STACK[pages - 1][LEFT])
    assert_same(overview, full[1::2, 1::2])


@pytest.mark.parametrize("orientation", range(1, 9))
def test_masks_and_grids_are_as_the_viewer_sees_them(shell, orientation):
    Image.fromarray(COLOUR).save("a.png", exif=camera_exif(orientation), icc_profile=SRGB)
    seen = np.array(ImageOps.exif_transpose(Image.open("a.png")))
    mask = np.tri(*seen.shape[:2], dtype=np.uint8)
    put("mask.png", mask)
    shell("enhance a.png -o b.png -m clahe --grid 2,5 --mask mask.png")
    with Image.open("b.png") as result:
        assert (result.getexif()[274], result.info["icc_profile"]) == (orientation, SRGB)
        expected = tw.clahe(seen, grid=(2, 5), mask=mask)
        assert_same(np.array(ImageOps.exif_transpose(result)), expected)


def test_notes_are_printed(shell):
    Image.fromarray(COLOUR).save("a.jpg", xmp=b"MotionPhoto")
    status, _, (note,) = shell.attempt("enhance a.jpg -o b.jpg")
    assert status == 0
    assert note == "tonewright: a.jpg: note: the video of this motion photo is left out"
