"""HEIC, AVIF and JPEG 2000."""

import struct
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import av
import imagecodecs
import numpy as np
import pillow_heif
import pytest
import rasterio
from PIL import Image, ImageOps

import tonewright as tw
from tests.cli.running import COLOUR, GREY, get, put
from tests.io.file_helpers import (
    SRGB,
    XMP,
    assert_same,
    camera_exif,
    copy,
    distance,
    noise,
    pixels_of,
    smooth,
)
from tests.io.test_maps import PLACE
from tests.io.video_helpers import make
from tonewright import _io as files
from tonewright._io.images.heif import av1, hevc

METADATA = {"icc_profile": SRGB, "xmp": XMP}


def shown(path):
    """The picture as a viewer shows it, and its metadata."""
    if Path(path).suffix == ".heic":
        image = pillow_heif.open_heif(path).to_pillow()
        return np.array(image), image
    with Image.open(path) as image:
        return np.array(ImageOps.exif_transpose(image)), image


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("suffix", ["heic", "avif"])
@pytest.mark.parametrize("channels", [3, 4])
def test_metadata_and_orientation_there_and_back(tmp_path, suffix, orientation, channels):
    Image.fromarray(smooth(channels)).save(
        tmp_path / "a.webp", exif=camera_exif(orientation), lossless=True, exact=True, **METADATA
    )
    upright, _ = shown(tmp_path / "a.webp")
    first = copy(tmp_path / "a.webp", f"b.{suffix}")
    for path in (first, copy(first, f"c.{suffix}"), copy(first, "d.png")):
        pixels, image = shown(path)
        assert distance(pixels, upright) < 2
        assert (image.info["icc_profile"], image.info["xmp"]) == (SRGB, XMP)
        assert image.getexif().get_ifd(34853) == {1: "N", 2: (1, 2, 3)}


@pytest.mark.parametrize("bits", [10, 12])
def test_deep_heic(shell, bits):
    pixels = smooth().astype(np.uint16) << (bits - 8)
    codes = {"color_primaries": 9, "transfer_characteristics": 16}
    source = pillow_heif.from_bytes(f"RGB;{bits}", (40, 24), pixels.tobytes())
    source.save("a.heic", quality=-1, chroma=444, bit_depth=bits, **codes)
    shell("enhance a.heic -o b.heic -m negative")
    result = pillow_heif.open_heif("b.heic", convert_hdr_to_8bit=False, hdr_to_16bit=False)
    assert result.info["bit_depth"] == bits
    assert codes.items() < result.info["nclx_profile"].items()
    expected = tw.negative(pixels, bits=bits, out_range=(0, 2**bits - 1))
    assert distance(np.array(result), expected) < 2 ** (bits - 7)
    shell("enhance a.heic -o b.png --amount 0")
    assert distance(get("b.png") / 257, smooth()) < 1
    assert b"cICP\x09\x10\0\1" in Path("b.png").read_bytes()
    assert "HDR or wide-gamut tag" in shell.notes("enhance a.heic -o b.jpg")[0]


def test_every_image_of_a_heic(shell):
    file = pillow_heif.from_pillow(Image.fromarray(smooth()))
    file.add_from_pillow(Image.fromarray(COLOUR))
    file.save("a.heic", primary_index=1)
    shell("enhance a.heic -o b.heic")
    assert [image.size for image in pillow_heif.open_heif("b.heic")] == [(64, 48), (40, 24)]


def test_without_its_extra_heic_is_named(shell, monkeypatch):
    pillow_heif.from_pillow(Image.fromarray(smooth())).save("a.heic")
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    monkeypatch.delitem(sys.modules, "tonewright._io.images.heif.heic", raising=False)
    assert 'pip install ".[heif]"' in shell.refuses("enhance a.heic -o b.png")
    status, _, errors = shell.attempt("enhance . -o out")
    assert (status, errors) == (
        0,
        ["tonewright: .: skipping a.heic: HEIC, which needs the heif extra"],
    )


@pytest.mark.parametrize("bits", [8, 10, 12])
@pytest.mark.parametrize("shape", [(16, 20), (16, 20, 2), (16, 20, 3), (16, 20, 4)])
def test_lossless_avif_keeps_its_depth(shell, bits, shape):
    top = 2**bits - 1
    pixels = noise(shape, "u1" if bits == 8 else "u2", top) | 1
    Path("a.avif").write_bytes(imagecodecs.avif_encode(pixels, level=100, bitspersample=bits))
    shell("enhance a.avif -o b.avif -m negative --color linked")
    expected = top - pixels
    if shape[2:] in ((2,), (4,)):
        expected[..., -1] = pixels[..., -1]
    assert_same(get("b.avif"), expected)


def test_sixteen_bits_become_ten_with_their_metadata(tmp_path):
    page = files.Page.of(noise((16, 20, 3), "u2"))
    document = files.Document([replace(page, metadata=replace(page.metadata, icc=SRGB))])
    (output,) = files.output_types(document, tmp_path / "a.avif")
    assert output.value_range == (0, 1023)
    page = document.pages[0].with_bands(page.pixels >> 6, output)
    files.write(files.Document([page]), tmp_path / "a.avif")
    assert_same(imagecodecs.imread(tmp_path / "a.avif", memmap=False), page.pixels)
    assert shown(tmp_path / "a.avif")[1].info["icc_profile"] == SRGB


def test_an_animated_avif_becomes_png(shell):
    frames = [Image.new("RGB", (16, 16), (level,) * 3) for level in (10, 200)]
    frames[0].save("a.avif", save_all=True, append_images=frames[1:], duration=[20, 70])
    assert shell.notes("enhance a.avif -o out --amount 0") == [
        ".avif cannot hold all of it, so .png is added"
    ]
    with Image.open("out/a.avif.png") as image:
        image.seek(1)
        assert (image.info["duration"], image.convert("L").getpixel((0, 0))) == (70, 200)


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    ("dtype", "bits", "bands"),
    [("u1", 8, 1), ("u2", 12, 1), ("u2", 15, 4), ("i2", 16, 2), ("u1", 8, 5)],
)
def test_jpeg_2000_keeps_its_depth_and_position(shell, dtype, bits, bands):
    pixels = noise((bands, 40, 50), dtype, 2 ** (bits - 1) - 1)
    options = {"reversible": True, "quality": 100, "nbits": bits, **PLACE}
    with rasterio.open(
        "a.jp2", "w", "JP2OpenJPEG", 50, 40, bands, dtype=pixels.dtype, **options
    ) as target:
        target.write(pixels)
    Path("a.jp2.aux.xml").unlink(missing_ok=True)
    shell("enhance a.jp2 -o b.jp2 -m negative")
    with rasterio.open("b.jp2") as result:
        assert_same(result.read(), (-1 if dtype == "i2" else 2**bits - 1) - pixels)
        assert (result.crs, result.transform) == tuple(PLACE.values())
    assert "map position" in shell.notes("enhance a.jp2 -o b.tif")[0]


@pytest.mark.parametrize("suffix", ["jp2", "j2k"])
@pytest.mark.parametrize("shape", [(9, 7), (1, 1), (3, 7, 2), (3, 7, 3), (9, 7, 4)])
def test_jpeg_2000_pictures(tmp_path, suffix, shape):
    Image.fromarray(noise(shape)).save(tmp_path / f"a.{suffix}")
    assert files.read(tmp_path / f"a.{suffix}").pages[0].alpha == (shape[2:] in [(2,), (4,)])
    assert_same(shown(copy(tmp_path / f"a.{suffix}", f"b.{suffix}"))[0], noise(shape))


def test_jpeg_2000_carries_a_profile_and_xmp(tmp_path):
    wide = imagecodecs.cms_profile("adobergb")
    Image.fromarray(smooth()).save(tmp_path / "a.webp", lossless=True, icc_profile=wide, xmp=XMP)
    path = copy(tmp_path / "a.webp", "b.jp2")
    assert_same(pixels_of(path), smooth())
    info = shown(copy(path, "c.png"))[1].info
    assert (info["icc_profile"], info["xmp"]) == (wide, XMP)


@pytest.mark.parametrize("bits", [9, 12, 15])
def test_signed_jpeg_2000_keeps_its_depth(shell, bits):
    half = 2 ** (bits - 1)
    pixels = (noise((20, 30), "i4", 2 * half - 1) - half).astype("i2")
    Path("a.jp2").write_bytes(imagecodecs.jpeg2k_encode(pixels, bitspersample=bits, level=0))
    for flags, expected in (("-m negative", -1 - pixels), ("--amount 0", pixels)):
        shell(f"enhance a.jp2 -o b.jp2 --overwrite {flags}")
        assert Path("b.jp2").read_bytes().partition(b"ihdr")[2][10] == 0x80 | bits - 1
        assert_same(get("b.jp2"), expected)
    shell("enhance a.jp2 -o c.jp2 -m equalize")
    assert get("c.jp2").max() == half - 1


@pytest.mark.parametrize("profile", [None, SRGB])
def test_jpeg_2000_whose_channels_are_blue_green_and_red(tmp_path, profile):
    page = files.Page.of(smooth(4), files.document.Metadata(icc=profile))
    files.write(files.Document([page]), path := tmp_path / "a.jp2")
    usual, turned = (struct.pack(">9H", 0, 0, a, 1, 0, 2, 2, 0, b) for a, b in ((1, 3), (3, 1)))
    path.write_bytes(path.read_bytes().replace(usual, turned))
    assert_same(pixels_of(path), smooth(4)[..., [2, 1, 0, 3]])


@pytest.mark.parametrize("bits", [8, 10, 12])
@pytest.mark.parametrize("shape", [(16, 20), (16, 20, 3), (16, 20, 4), (2, 16, 20, 3)])
@pytest.mark.parametrize("box", [b"freenclx\0\2\0\2", b"colrnclx\0\2\0\2"])
def test_a_colour_tag_that_is_only_in_the_av1_header(shell, bits, shape, box):
    pixels = noise(shape, "u1" if bits == 8 else "u2", 2**bits - 1)
    data = imagecodecs.avif_encode(pixels, bitspersample=bits, primaries=9, transfer=16, speed=10)
    Path("a.avif").write_bytes(data.replace(b"colrnclx\0\x09\0\x10", box))
    assert b"nclx\0\x09" not in Path("a.avif").read_bytes()
    shell("enhance a.avif -o b.png")
    assert b"cICP\x09\x10\0\1" in Path("b.png").read_bytes()
    if len(shape) < 4:
        shell("enhance a.avif -o b.avif")
        assert b"colrnclx\0\x09\0\x10" in Path("b.avif").read_bytes()


@pytest.mark.parametrize("suffix", ["jpg", "webp", "avif", "heic"])
def test_quality(shell, suffix):
    sizes, errors = [], []
    for quality in (20, 60, 98):
        shell(f"enhance colour.png -o {quality}.{suffix} --amount 0 --quality {quality}")
        sizes.append(Path(f"{quality}.{suffix}").stat().st_size)
        errors.append(distance(shown(f"{quality}.{suffix}")[0], COLOUR))
    assert sizes[0] < sizes[1] < sizes[2]
    assert errors[0] > errors[1] > errors[2]


@pytest.mark.parametrize("name", ["grey.png", "deep.png"])
def test_the_quality_of_grey_avif(shell, name):
    put("deep.png", np.dstack([GREY, np.full_like(GREY, 200)]) * np.uint16(257))
    for quality in (40, 100):
        shell(f"enhance {name} -o {quality}.avif --amount 0 --quality {quality}")
    assert Path("40.avif").stat().st_size < Path("100.avif").stat().st_size / 2
    assert 0 < distance(get("40.avif"), get("100.avif")) < get("100.avif").max() / 30


def test_jpeg_quality_is_libjpegs(shell):
    shell("enhance colour.png -o a.jpg --amount 0 --quality 75")
    Image.fromarray(COLOUR).save("b.jpg", quality=75)
    assert_same(shown("a.jpg")[0], shown("b.jpg")[0])
    assert "no effect on PNG" in shell.notes("enhance colour.png -o a.png --quality 75")[0]
    for wrong in ("0", "101", "0.8", "high"):
        assert "from 1 to 100" in shell.refuses(f"enhance a.jpg -o c.jpg --quality {wrong}", 2)


def test_a_colour_tag_that_is_only_in_the_hevc_header(shell):
    source = pillow_heif.from_bytes("RGB;10", (40, 24), (smooth() * np.uint16(4)).tobytes())
    source.save("a.heic", bit_depth=10, color_primaries=9, transfer_characteristics=16)
    Path("a.heic").write_bytes(Path("a.heic").read_bytes().replace(b"colrnclx", b"freenclx"))
    assert "nclx_profile" not in pillow_heif.open_heif("a.heic").info
    shell("enhance a.heic -o b.png")
    assert b"cICP\x09\x10\0\1" in Path("b.png").read_bytes()


@pytest.mark.parametrize(
    ("codec", "parameters"),
    [
        ("libx265", ""),
        ("libx265", "scaling-list=default:sar=4:overscan=show:temporal-layers=3"),
        ("libsvtav1", "scm=1"),
        ("libsvtav1", "scm=0:level=51"),
    ],
)
def test_the_colour_codes_of_streams_with_motion(tmp_path, codec, parameters):
    quiet = "log-level=none:" * (codec == "libx265")
    settings = {f"{codec.removeprefix('lib')}-params": quiet + parameters}
    tags = {"color_primaries": 9, "color_trc": 18, "colorspace": 1}
    path = tmp_path / "a.mp4"
    # Under root, SVT-AV1 gives its caller real-time priority, which later tests would inherit.
    with ThreadPoolExecutor(1) as pool:
        pool.submit(make, path, codec, picture=noise((70, 90)), settings=settings, **tags).result()
    with av.open(path) as file:
        configuration = file.streams[0].codec_context.extradata
    if codec == "libx265":
        assert hevc.color_codes(configuration) == (9, 18)
    else:
        assert av1.color_codes(configuration[4:]) == (9, 18, 1)
