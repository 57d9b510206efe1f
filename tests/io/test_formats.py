import io
import struct
import zlib
from pathlib import Path

import cv2
import imagecodecs
import numpy as np
import pytest
import pyvips
import tifffile
from PIL import Image, ImageOps, ImageSequence, PngImagePlugin
from PIL.TiffImagePlugin import ImageFileDirectory_v2

from tests.cli.running import COLOUR
from tests.io.file_helpers import (
    SRGB,
    XMP,
    assert_same,
    camera_exif,
    copy,
    distance,
    noise,
    pixels_of,
    save,
    smooth,
    vips,
)
from tests.samples import data_files, needs_data
from tonewright import _io as files
from tonewright._io.images.jpeg import mpo

WITH_METADATA = ["jpg", "png", "tif", "webp"]


@needs_data
@pytest.mark.parametrize("path", data_files("formats", "deep"), ids=lambda path: path.name)
def test_real_files_match_a_peer_and_come_back(path, tmp_path):
    document = files.read(path)
    first = document.pages[0].pixels
    if path.suffix == ".dcm":
        assert_same(first, tifffile.imread(path.with_suffix(".tif")) - 1024)  # The intercept.
    elif path.suffix == ".pgm":
        assert_same(first, cv2.imread(str(path), cv2.IMREAD_UNCHANGED))
    elif path.suffix == ".bmp" or "cmyk" in path.name:
        with Image.open(path) as image:
            assert distance(first, np.array(image.convert("RGB"))) < 0.5
    elif path.suffix == ".jpg":
        assert distance(first, vips(path).numpy()) < 0.5
    else:
        assert_same(first, vips(path).numpy())
    output = tmp_path / ("out" + files.default_suffix(path))
    files.write(document, output)
    for before, after in zip(document.pages, files.read(output).pages, strict=True):
        if before.metadata.lossy:
            assert distance(before.pixels, after.pixels) < 1
        else:
            assert_same(after.pixels, before.pixels)
        for name in ("rgb", "alpha", "nodata", "role", "parent"):
            assert getattr(after, name) == getattr(before, name)
        for name in ("icc", "xmp", "dpi"):
            assert getattr(after.metadata, name) == pytest.approx(getattr(before.metadata, name))
        assert after.turned().pixels.shape == before.turned().pixels.shape


@pytest.mark.parametrize("suffix", ["png", "tif"])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("shape", [(5, 7), (1, 1), (5, 7, 2), (3, 4, 3), (1, 3, 3), (4, 3, 4)])
def test_depth_and_alpha_are_kept(tmp_path, suffix, dtype, shape):
    pixels = noise(shape, dtype)
    path = save(tmp_path / f"Été 1.{suffix.upper()}", pixels)
    assert_same(vips(path).numpy().reshape(shape), pixels)
    assert_same(pixels_of(path), pixels)
    assert files.read(path).pages[0].alpha == (shape[2:] in [(2,), (4,)])


@pytest.mark.parametrize("suffix", ["bmp", "webp"])
@pytest.mark.parametrize("channels", [3, 4])
def test_lossless_eight_bit_formats(tmp_path, suffix, channels):
    pixels = noise((5, 7, channels))
    path = copy(save(tmp_path / f"a.{suffix}", pixels), f"b.{suffix}")
    assert_same(cv2.imread(str(path), cv2.IMREAD_UNCHANGED)[..., [2, 1, 0, 3][:channels]], pixels)


def test_grey_bmp_stays_grey(tmp_path):
    assert_same(pixels_of(save(tmp_path / "a.bmp", noise((5, 7)))), noise((5, 7)))


@pytest.mark.parametrize("source", WITH_METADATA)
@pytest.mark.parametrize("target", WITH_METADATA)
def test_metadata_crosses_formats(tmp_path, source, target):
    options = {"exif": camera_exif(), "icc_profile": SRGB, "xmp": XMP, "dpi": (300, 150)}
    Image.fromarray(smooth()).save(tmp_path / "camera.jpg", **options)
    output = copy(copy(tmp_path / "camera.jpg", f"a.{source}"), f"b.{target}")
    with Image.open(output) as image:
        exif = image.getexif()
        assert (exif[274], exif[271]) == (6, "Maker")
        assert exif.get_ifd(34665) == {36867: "2020:01:02 03:04:05", 33434: 0.25}
        assert exif.get_ifd(34853) == {1: "N", 2: (1, 2, 3)}
        assert (image.info["icc_profile"], image.info["xmp"]) == (SRGB, XMP)
        if "webp" not in (source, target):
            assert tuple(map(float, image.info["dpi"])) == pytest.approx((300, 150), abs=0.02)
    assert distance(vips(output).numpy(), smooth()) < 2


@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation_is_applied_where_it_cannot_be_stored(tmp_path, orientation):
    Image.fromarray(smooth()).save(tmp_path / "a.png", exif=camera_exif(orientation))
    with Image.open(tmp_path / "a.png") as image:
        shown = np.array(ImageOps.exif_transpose(image))
    assert_same(pixels_of(copy(tmp_path / "a.png", "b.bmp")), shown)


def test_a_profile_never_lands_on_another_colour_space(tmp_path):
    grey_profile = SRGB[:16] + b"GRAY" + SRGB[20:] + bytes(70_000)
    Image.fromarray(noise((8, 8))).save(tmp_path / "a.jpg", icc_profile=grey_profile)
    for name, expected in [("b.jpg", grey_profile), ("b.webp", None)]:
        with Image.open(copy(tmp_path / "a.jpg", name)) as image:
            assert image.info.get("icc_profile") == expected


@pytest.mark.parametrize("suffix", ["jpg", "tif"])
def test_cmyk_with_a_profile(tmp_path, suffix):
    source = tmp_path / f"a.{suffix}"
    printed = pyvips.Image.new_from_array(smooth() // 2 + 60, interpretation="srgb")
    printed.icc_transform("cmyk", input_profile="srgb").write_to_file(str(source), Q=98)
    assert distance(pixels_of(source), smooth() // 2 + 60) < 6
    back = copy(source, f"b.{suffix}")
    assert vips(back).interpretation == "cmyk"
    assert vips(back).get("icc-profile-data") == vips(source).get("icc-profile-data")
    assert distance(pixels_of(back), pixels_of(source)) < 2
    assert vips(copy(source, "c.png")).get("icc-profile-data")[16:20] == b"RGB "


@pytest.mark.parametrize("suffix", ["jpg", "tif"])
def test_cmyk_without_a_profile_keeps_its_plates(tmp_path, suffix):
    inks = Image.frombytes("CMYK", (40, 24), smooth(4).tobytes())
    inks.save(tmp_path / f"a.{suffix}", quality=98)
    assert distance(pixels_of(tmp_path / f"a.{suffix}"), np.array(inks.convert("RGB"))) < 1
    with Image.open(copy(tmp_path / f"a.{suffix}", f"b.{suffix}")) as image:
        assert distance(np.array(image), smooth(4)) < 2


@pytest.mark.parametrize(("mode", "key"), [("L", 9), ("RGB", (9, 9, 9)), ("P", 9)])
def test_png_colour_key_becomes_alpha_and_text_is_kept(tmp_path, mode, key):
    text = PngImagePlugin.PngInfo()
    text.add_text("Title", "Dawn", zip=True)
    grey = Image.fromarray(np.array([[9, 200]], np.uint8))
    grey.convert(mode).save(tmp_path / "a.png", transparency=key, pnginfo=text)
    with Image.open(copy(tmp_path / "a.png", "b.png")) as image:
        assert np.array(image.convert("RGBA")).tolist() == [[[9, 9, 9, 0], [200, 200, 200, 255]]]
        assert image.info["Title"] == "Dawn"


@pytest.mark.parametrize("source", ["gif", "png", "webp"])
@pytest.mark.parametrize("target", ["png", "webp"])
def test_animations_keep_their_frames(tmp_path, source, target):
    frames = [Image.new("RGB", (6, 4), (level, 0, 9)) for level in (10, 100, 200)]
    options = {"append_images": frames[1:], "duration": [20, 50, 70], "loop": 0, "lossless": True}
    frames[0].save(tmp_path / f"a.{source}", save_all=True, **options)
    with Image.open(copy(tmp_path / f"a.{source}", f"b.{target}")) as image:
        seen = [
            (frame.convert("RGB").getpixel((1, 1))[0], frame.info["duration"])
            for frame in ImageSequence.Iterator(image)
        ]
    assert seen == [(10, 20), (100, 50), (200, 70)]


@pytest.mark.parametrize(("kind", "pages", "notes"), [(0x020002, 2, 0), (0, 1, 1)])
def test_further_pictures_in_a_jpeg_are_read_or_reported(tmp_path, kind, pages, notes):
    path = tmp_path / "a.jpg"
    second = Image.new("RGB", (8, 8), (200, 200, 200))
    Image.new("RGB", (8, 8)).save(path, "MPO", save_all=True, append_images=[second])
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.index(struct.pack("<I", 0x030000), 70) + 16, kind)
    path.write_bytes(data)
    document = files.read(path)
    assert [page.pixels.max() for page in document.pages] == [0, 200][:pages]
    assert len(document.notes) == notes


@pytest.mark.parametrize(
    ("content", "expected", "value_range"),
    [
        (b"P5 2 1 1000\n\x03\xe8\x00\x0a", [[1000, 10]], (0, 1000)),
        (b"P5\n# note 7\n2 1\n40\n\n ", [[10, 32]], (0, 40)),
        (b"P2 2 1 255 7 # note\n 250\n", [[7, 250]], None),
        (b"P6 1 1 65535 \1\0\0\2\0\3", [[[256, 2, 3]]], None),
        (b"P3 1 1 9 1 2 3", [[[1, 2, 3]]], (0, 9)),
        (b"P1 3 1 101", [[0, 255, 0]], None),
        (b"P4 3 2 \xa0\x40", [[0, 255, 0], [255, 0, 255]], None),
    ],
)
def test_netpbm(tmp_path, content, expected, value_range):
    (tmp_path / "a.pnm").write_bytes(content)
    for path in (tmp_path / "a.pnm", copy(tmp_path / "a.pnm", "b.pnm")):
        (page,) = files.read(path).pages
        assert (page.pixels.tolist(), page.value_range) == (expected, value_range)


@pytest.mark.parametrize(
    ("shape", "pages"),
    [((5, 6), 1), ((5, 6, 1), 1), ((5, 6, 3), 1), ((2, 5, 6), 2), ((2, 5, 6, 3), 2)],
)
def test_npy(tmp_path, shape, pages):
    np.save(tmp_path / "a.npy", np.asfortranarray(noise(shape, ">f4")))
    assert len(files.read(tmp_path / "a.npy").pages) == pages
    assert_same(np.load(copy(tmp_path / "a.npy", "b.npy")), noise(shape, np.float32))


def test_content_decides_the_format_and_the_name_the_default_suffix(tmp_path):
    path = save(tmp_path / "a.png", smooth())
    for name, suffix in [("b.JPG", ".JPG"), ("scan", ".png"), ("c.DCM", ".tif")]:
        path = path.rename(tmp_path / name)
        assert_same(pixels_of(path), smooth())
        assert files.default_suffix(path) == suffix


@pytest.mark.parametrize("content", [b"x\0\0garbage", b"x\0\0" + zlib.compress(b"short"), b""])
def test_a_damaged_profile_is_left_out(shell, content):
    data = Path("colour.png").read_bytes()
    chunk = len(content).to_bytes(4) + b"iCCP" + content + zlib.crc32(b"iCCP" + content).to_bytes(4)
    Path("a.png").write_bytes(data[:33] + chunk + data[33:])
    assert shell.notes("enhance a.png -o b.png --amount 0") == [
        "its damaged iCCP chunk is left out"
    ]
    assert_same(vips(Path("b.png")).numpy(), COLOUR)


def test_bytes_after_a_gif(tmp_path):
    first, second = (Image.new("L", (5, 4), level) for level in (10, 200))
    first.save(tmp_path / "a.gif", save_all=True, append_images=[second])
    with (tmp_path / "a.gif").open("ab") as file:
        file.write(b",trailing!")
    assert [page.pixels.max() for page in files.read(tmp_path / "a.gif").pages] == [10, 200]


def test_a_stereo_jpeg_stays_one(shell):
    views = [Image.fromarray(each) for each in (COLOUR, COLOUR[:, ::-1], COLOUR[::4, ::4])]
    views[0].save("a.jpg", "MPO", save_all=True, append_images=views[1:], exif=camera_exif(1))
    data = bytearray(Path("a.jpg").read_bytes())
    first = data.index(struct.pack("<I", 0x030000), data.index(b"MPF") + 54)
    struct.pack_into("<I", data, first + 16, 0x020002)
    Path("a.jpg").write_bytes(data)
    assert "previews" in shell.notes("enhance a.jpg -o out -m negative")[0]
    shell("enhance out/a.jpg -o b.mpo -m negative")
    for name, expected in (("out/a.jpg", ~COLOUR), ("b.mpo", COLOUR)):
        with Image.open(name) as image:
            entries = image.mpinfo[0xB002]
            assert (image.n_frames, image.getexif()[271]) == (2, "Maker")
            assert "Disparity" in entries[1]["Attribute"]["MPType"]
            assert sum(each["Size"] for each in entries) == Path(name).stat().st_size
            assert distance(np.array(image), expected) < 5
            image.seek(1)
            assert distance(np.array(image), expected[:, ::-1]) < 5
    shell.notes("enhance a.jpg -o pages.tif")
    assert "2 pages; use .tif" in shell.refuses("enhance pages.tif -o c.jpg")


@pytest.mark.parametrize("order", "<>")
def test_the_views_keep_their_baseline_and_angle(tmp_path, order):
    """Pillow's reader of TIFF directories is the witness."""
    length, number = struct.pack(order + "II", 77, 1000), struct.pack(order + "I", 2)
    view = mpo.View(0x020002, order, {0xB101: (4, number), 0xB206: (5, length)})
    metadata = files.document.Metadata(is_view=True, native={"mpo": view})
    files.write(files.Document([files.Page.of(COLOUR, metadata)] * 2), tmp_path / "a.jpg")
    blocks = copy(tmp_path / "a.jpg", "b.jpg").read_bytes().split(b"MPF\0")[1:]
    for block, directories in zip(blocks, (2, 1), strict=True):
        tags, file = ImageFileDirectory_v2(block[:8]), io.BytesIO(block)
        for _ in range(directories):
            file.seek(tags.next)
            tags.load(file)
        assert dict(tags) == {0xB101: 2, 0xB206: 0.077}


def test_deep_animated_png(tmp_path):
    frames = noise((3, 6, 7, 3), np.uint16)
    frames[1:] = frames[0]
    frames[1, 2:4, 3] = 9
    (tmp_path / "a.png").write_bytes(imagecodecs.apng_encode(frames, delay=40))
    path = copy(tmp_path / "a.png", "b.png")
    assert_same(imagecodecs.apng_decode(path.read_bytes()), frames)
    with Image.open(path) as image:
        assert [frame.info["duration"] for frame in ImageSequence.Iterator(image)] == [40] * 3


def test_an_animation_keeps_its_poster(tmp_path):
    poster, *frames = (Image.new("RGB", (6, 4), (level, 0, 9)) for level in (10, 100, 200))
    poster.save(tmp_path / "a.png", save_all=True, append_images=frames, default_image=True)
    with Image.open(copy(tmp_path / "a.png", "b.png")) as image:
        assert image.info["default_image"]
        assert [each.getpixel((1, 1))[0] for each in ImageSequence.Iterator(image)] == [
            10,
            100,
            200,
        ]


@pytest.mark.parametrize(
    ("name", "lost"),
    [
        ("b.jpg", None),
        ("b.png", "PNG file: comments, IPTC or extended XMP"),
        ("b.webp", "WebP file: resolution; comments, IPTC or extended XMP"),
        (
            "b.ppm",
            "PPM file: colour profile; EXIF data; XMP data; resolution; "
            "comments, IPTC or extended XMP",
        ),
    ],
)
def test_whatever_is_lost_gets_a_note(shell, name, lost):
    options = {"exif": camera_exif(), "icc_profile": SRGB, "xmp": XMP, "dpi": (300, 150)}
    Image.fromarray(COLOUR).save("a.jpg", comment="dawn", **options)
    assert shell.notes(f"enhance a.jpg -o {name}") == [f"left out of the {lost}"] * bool(lost)


@pytest.mark.parametrize("name", ["a.nef", "a.tif", "a.bin"])
def test_camera_raw_is_named(shell, name):
    tifffile.imwrite(name, COLOUR, extratags=[(50706, 1, 4, b"\1\4\0\0")] * (name == "a.tif"))
    if name == "a.bin":
        Path(name).write_bytes(b"\0\0\0\x18ftypcrx " + bytes(40))
    assert f"{name}: this is a camera raw file" in shell.refuses(f"enhance {name} -o b.png")


def test_a_decoders_words_do_not_stand_alone(shell):
    data = Path("grey.png").read_bytes()
    Path("a.png").write_bytes(data[:60] + bytes(9) + data[69:])
    message = shell.refuses("enhance a.png -o b.png")
    assert "a.png: cannot read this PNG file: it is damaged or of an unusual kind (" in message
