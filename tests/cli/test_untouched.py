"""Pixels that are left alone look the same in a file whose white is another."""

from pathlib import Path

import imagecodecs
import numpy as np
import pillow_heif
import pytest
import tifffile

import tonewright as tw
from tests.cli.running import COLOUR, GREY, get, nodata_tag, put
from tests.io.file_helpers import assert_same, distance, smooth
from tonewright import _io as files

REGION = np.zeros(GREY.shape, bool)
REGION[20:30, 10:30] = True
WHITES = {"png": 65535, "avif": 1023, "jp2": 4095, "ppm": 1000, "bmp": 255}
PAIRS = [(old, new) for old in WHITES for new in ("png", "avif", "jp2", "ppm", "bmp", "tif")]


def put_with_white(name, white):
    pixels = np.rint(COLOUR / 255 * white).astype("u2" if white > 255 else "u1")
    files.write(files.Document([files.Page.of(pixels).with_white(white)]), Path(name))
    return pixels


def scaled(pixels, old, new):
    return (2 * pixels.astype(int) * new + old) // (2 * old)


@pytest.fixture
def region(shell):
    put("region.png", REGION.astype(np.uint8))


@pytest.mark.usefixtures("region")
@pytest.mark.parametrize(("old", "new"), PAIRS)
@pytest.mark.parametrize(
    "flags", ["-m equalize", "-m gamma --gamma 2", "-m hillock", "--shared-curve", "--amount 0.5"]
)
def test_outside_a_mask(shell, old, new, flags):
    pixels = put_with_white(f"a.{old}", WHITES[old])
    shell.notes(f"enhance a.{old} -o b.{new} --mask region.png {flags}")
    (page,) = files.read(Path(f"b.{new}")).pages
    expected = scaled(pixels, WHITES[old], page.white)
    np.testing.assert_allclose(page.pixels[~REGION], expected[~REGION], atol=page.white == 255)
    assert (page.pixels[REGION] != expected[REGION]).mean() > 0.5


@pytest.mark.usefixtures("region")
@pytest.mark.parametrize(
    ("name", "flags", "white"),
    [("b.avif", "--bits 12", 1023), ("b.png", "--bits 12", 4095), ("b.bmp", "--bits 12", 255)],
)
def test_bits_say_what_white_was(shell, name, flags, white):
    put("a.png", pixels := GREY * np.uint16(16))
    shell(f"enhance a.png -o {name} -m equalize --mask region.png {flags}")
    assert_same(get(name)[~REGION].astype(int), scaled(pixels, 4095, white)[~REGION])
    assert get(name)[REGION].max() == white


@pytest.mark.usefixtures("region")
def test_a_tiff_of_twelve_bits_and_a_pgm_of_under_eight(shell):
    Path("a.pgm").write_bytes(b"P5 64 48 150 " + GREY.tobytes())
    shell("enhance a.pgm -o b.png --mask region.png")
    assert_same(get("b.png")[~REGION].astype(int), scaled(GREY, 150, 255)[~REGION])
    pixels = GREY * np.uint16(16)
    put("a.tif", np.frombuffer(_packed_in_twelve_bits(pixels), "u1").reshape(48, 96), metadata=None)
    with tifffile.TiffFile("a.tif", mode="r+") as tiff:
        tiff.pages[0].tags["BitsPerSample"].overwrite(12)
        tiff.pages[0].tags["ImageWidth"].overwrite(64)
    shell("enhance a.tif -o c.tif --mask region.png")
    assert_same(get("c.tif")[~REGION].astype(int), scaled(pixels, 4095, 65535)[~REGION])
    shell.notes("enhance a.tif -o c.bmp --amount 0")
    assert_same(get("c.bmp").astype(int), scaled(pixels, 4095, 255))


def _packed_in_twelve_bits(pixels):
    return bytes.fromhex("".join(f"{value:03x}" for value in pixels.ravel()))


def test_bright_transparent_pixels(shell):
    pixels = np.dstack([smooth(), np.full((24, 40), 255, "u1")]) * np.uint16(257)
    pixels[:, :16] = 60000, 50000, 65535, 0
    put("a.png", pixels)
    shell("enhance a.png -o b.heic")
    result = pillow_heif.open_heif("b.heic", convert_hdr_to_8bit=False, hdr_to_16bit=False)
    assert distance(np.array(result)[:, :12], scaled(pixels, 65535, 1023)[:, :12]) < 3


@pytest.mark.parametrize(("name", "white"), [("b.avif", 1023), ("b.bmp", 255)])
@pytest.mark.parametrize("in_chunks", [False, True])
def test_a_colour_with_one_channel_missing(shell, small_memory, name, white, in_chunks):
    pixels = COLOUR * np.uint16(257)
    pixels[REGION] = 0, 65000, 1000
    put("a.tif", pixels, tile=(16, 16), **nodata_tag(0))
    if in_chunks:
        small_memory()
    shell.notes(f"enhance a.tif -o {name} -m equalize")
    assert_same(get(name)[REGION].astype(int), scaled(pixels, 65535, white)[REGION])


def test_a_tone_that_the_user_calls_missing(shell):
    pixels = np.where(REGION, 1023, GREY * np.uint16(4))
    Path("a.avif").write_bytes(imagecodecs.avif_encode(pixels, level=100, bitspersample=10))
    shell("enhance a.avif -o b.png --nodata 1023 -m negative")
    assert_same(
        get("b.png"), np.where(REGION, 65535, tw.negative(pixels, bits=10, out_range=(0, 65535)))
    )


@pytest.mark.usefixtures("region")
def test_every_page_of_a_stack(shell):
    stack = np.stack([GREY, ~GREY]) * np.uint16(257)
    put("a.tif", stack)
    shell("enhance a.tif -o b.tif --mask region.png --out-dtype uint8")
    assert_same(get("b.tif")[:, ~REGION], np.stack([GREY, ~GREY])[:, ~REGION])


def test_no_file_gets_samples_above_its_white(tmp_path):
    page = files.Page.of(GREY * np.uint16(9)).with_white(1023)
    with pytest.raises(files.errors.FileError, match="above its white of 1023"):
        files.write(files.Document([page]), tmp_path / "a.avif")


@pytest.mark.usefixtures("region")
@pytest.mark.parametrize("name", ["other.cube", "bytes.json"])
def test_a_curve_from_elsewhere(shell, name):
    pixels = put_with_white("a.avif", 1023)
    Path("other.cube").write_text("LUT_1D_SIZE 2\n0 0 0\n1 1 1\n")
    tw.fit(GREY, "gamma", gamma=1).save("bytes.json")
    shell(f"apply {name} a.avif -o b.png --mask region.png")
    np.testing.assert_allclose(get("b.png"), scaled(pixels, 1023, 65535), atol=1)
