import zlib
from dataclasses import replace

import imagecodecs
import numpy as np
import pytest
import pyvips
import tifffile
from PIL import Image, ImageCms

from tests.io.file_helpers import (
    assert_same,
    camera_exif,
    copy,
    distance,
    noise,
    pixels_of,
    smooth,
    vips,
)
from tonewright import _io as files
from tonewright._io.errors import FileError


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.tif"


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i8", "f2", "f4", "f8"])
@pytest.mark.parametrize(
    "layout",
    [{}, {"byteorder": ">", "compression": "lzw"}, {"tile": (16, 16), "bigtiff": True}],
)
def test_types_and_layouts(path, dtype, layout):
    pixels = noise((20, 33, 3), dtype, top=100)
    planes = np.moveaxis(pixels, 2, 0)
    tifffile.imwrite(path, planes, photometric="rgb", planarconfig="separate", **layout)
    assert_same(pixels_of(path), pixels)
    assert_same(tifffile.imread(copy(path, "b.tif")), planes)
    np.save(path.with_suffix(".npy"), pixels)
    assert_same(tifffile.imread(copy(path.with_suffix(".npy"), "c.tif")), pixels)


@pytest.mark.parametrize("bits", [1, 2, 4, 8])
@pytest.mark.parametrize("white", [False, True])
def test_few_bits_and_min_is_white(path, bits, white):
    levels = noise((5, 10), top=2**bits - 1)  # libvips miswrites odd widths at 4 bits.
    image = pyvips.Image.new_from_array(levels * (255 // (2**bits - 1)), interpretation="b-w")
    image.tiffsave(str(path), bitdepth=bits % 8, miniswhite=white)
    assert_same(pixels_of(path), image.numpy())
    assert_same(vips(copy(path, "b.tif")).numpy(), image.numpy())


def test_palette(path):
    image = Image.fromarray(smooth()).quantize(16)
    image.save(path)
    assert_same(pixels_of(copy(path, "b.tif")), np.array(image.convert("RGB")))


def test_palette_with_a_band_after_its_alpha(path):
    pixels, table = noise((4, 5, 3)), noise((3, 256))
    # tifffile writes no such file, so it starts as grey, with a placeholder for its palette.
    placeholder = (321, "H", 768, (table.ravel() * np.uint16(257)).tolist(), False)
    options = {"planarconfig": "contig", "extrasamples": [2, 0], "extratags": [placeholder]}
    tifffile.imwrite(path, pixels, photometric="minisblack", byteorder="<", **options)
    with tifffile.TiffFile(path) as tiff, path.open("r+b") as file:
        tags = tiff.pages[0].tags
        for place, value in (
            (tags[321].offset, 320),
            (tags["PhotometricInterpretation"].valueoffset, 3),
        ):
            file.seek(place)
            file.write(value.to_bytes(2, "little"))
    expected = np.dstack([table.T[pixels[..., 0]], pixels[..., 1]])
    assert_same(pixels_of(path), expected)
    assert_same(tifffile.imread(copy(path, "b.tif")), expected)


def test_jpeg_compression_is_not_repeated(path):
    tifffile.imwrite(path, smooth(), compression="jpeg")
    assert distance(pixels_of(path), smooth()) < 2
    assert_same(tifffile.imread(copy(path, "b.tif")), pixels_of(path))


def test_premultiplied_alpha_is_undone(path):
    pixels = np.array([[[10, 20, 51, 51], [0, 0, 0, 0]]], np.uint8)
    tifffile.imwrite(path, pixels, photometric="rgb", extrasamples=["assocalpha"])
    assert pixels_of(copy(path, "b.tif")).tolist() == [[[50, 100, 255, 51], [0, 0, 0, 0]]]


def test_alpha_among_further_bands(path):
    pixels = noise((4, 5, 6))
    tifffile.imwrite(path, pixels, photometric="rgb", planarconfig="contig", extrasamples=[0, 2, 0])
    assert_same(pixels_of(path), pixels[..., [0, 1, 2, 3, 5, 4]])
    with tifffile.TiffFile(copy(path, "b.tif")) as tiff:
        assert tiff.pages[0].extrasamples == (0, 2, 0)
        assert_same(tiff.asarray(), pixels)


@pytest.mark.parametrize("byteorder", "<>")
def test_geotiff_with_overview_and_mask(path, byteorder, without_rasterio):
    pixels = noise((8, 10), np.float32)
    geo = {33550: (30.0, 30.0, 0.0), 34735: (1, 1, 0, 1, 1024, 0, 1, 1), 42113: "-9999"}
    gdal = (
        '<GDALMetadata><Item name="STATISTICS_MEAN">3</Item><Item name="A">é</Item></GDALMetadata>'
    )
    tags = [(33550, 12, 3, geo[33550]), (34735, 3, 8, geo[34735]), (42113, 2, 0, "-9999")]
    with tifffile.TiffWriter(path, byteorder=byteorder) as tiff:
        tiff.write(pixels, extratags=[*tags, (42112, 2, 0, gdal.encode())], metadata=None)
        tiff.write(pixels > 0.5, subfiletype=4, photometric="mask", metadata=None)
        tiff.write(pixels[::2, ::2], subfiletype=1, metadata=None)
    assert [(page.role, page.parent, page.nodata) for page in files.read(path).pages] == [
        ("image", None, -9999),
        ("mask", 0, None),
        ("overview", 0, -9999),
    ]
    with tifffile.TiffFile(copy(path, "b.tif")) as tiff:
        assert {code: tiff.pages[0].tags[code].value for code in geo} == geo
        assert (
            tiff.pages[0].tags[42112].value
            == '<GDALMetadata><Item name="A">é</Item></GDALMetadata>'
        )
        assert [page.subfiletype for page in tiff.pages] == [0, 4, 1]
        assert_same(tiff.pages[1].asarray(), pixels > 0.5)


@pytest.mark.parametrize(
    "flavour",
    [{"imagej": True}, {"imagej": True, "truncate": True}, {"ome": True}, {"truncate": True}],
)
def test_stacks_keep_their_axes(path, flavour):
    stack = noise((2, 3, 5, 6), np.uint16)
    tifffile.imwrite(path, stack, photometric="minisblack", metadata={"axes": "TZYX"}, **flavour)
    assert len(files.read(path).pages) == 6
    with tifffile.TiffFile(copy(path, "b.tif")) as tiff:
        assert tiff.series[0].axes == "TZYX"
        assert_same(tiff.asarray(), stack)


def test_ome_pyramid(path):
    stack = noise((2, 32, 32))
    with tifffile.TiffWriter(path, ome=True) as tiff:
        tiff.write(stack, subifds=1, tile=(16, 16))
        tiff.write(stack[:, ::2, ::2], subfiletype=1, tile=(16, 16))
    assert [page.parent for page in files.read(path).pages] == [None, 0, None, 2]
    with tifffile.TiffFile(copy(path, "b.tif")) as tiff:
        assert_same(tiff.series[0].levels[0].asarray(), stack)
        assert_same(tiff.series[0].levels[1].asarray(), stack[:, ::2, ::2])


@pytest.mark.parametrize("byteorder", "<>")
def test_exif_in_bigtiff(path, byteorder):
    tifffile.imwrite(path, smooth(), bigtiff=True, byteorder=byteorder)
    (page,) = files.read(path).pages
    metadata = replace(page.metadata, exif=camera_exif().tobytes()[6:])
    files.write(files.Document([replace(page, metadata=metadata)]), path, overwrite=True)
    with tifffile.TiffFile(copy(path, "b.tif")) as tiff:
        assert tiff.is_bigtiff
        assert tiff.pages[0].tags["ExifTag"].value["ExposureTime"] == (1, 4)
    with Image.open(copy(path, "b.png")) as image:
        assert image.getexif().get_ifd(34853) == {1: "N", 2: (1, 2, 3)}


@pytest.mark.parametrize("planar", [False, True])
def test_ycbcr(path, planar):
    red, _, blue = np.moveaxis(smooth().astype(float), 2, 0)
    luma = smooth() @ [0.299, 0.587, 0.114]
    planes = np.rint([luma, 128 + (blue - luma) / 1.772, 128 + (red - luma) / 1.402]).astype("u1")
    tifffile.imwrite(
        path,
        planes if planar else np.moveaxis(planes, 0, 2),
        photometric="ycbcr",
        subsampling=(1, 1),
        planarconfig="separate" if planar else "contig",
    )
    assert np.abs(pixels_of(path) - smooth().astype(int)).max() <= 2
    assert_same(vips(copy(path, "b.tif")).numpy(), pixels_of(path))


def with_strip(path, strip, shape, dtype="u1", **tags):
    """A file whose one strip holds these bytes, whatever its tags then say of them."""
    photometric = "rgb" if len(shape) == 3 else "minisblack"
    # tifffile refuses some tags, so they are written under other numbers first.
    extras = [(code - 3, *entry) for code, entry in tags.pop("extra", {}).items()]
    options = {"shape": shape, "dtype": dtype, "photometric": photometric, "extratags": extras}
    tifffile.imwrite(path, iter([strip]), compression="zlib", **options)
    with tifffile.TiffFile(path, mode="r+") as tiff:
        for name, value in tags.items():
            tiff.pages[0].tags[name].overwrite(value)
        for code, *_ in extras:
            tiff.filehandle.seek(tiff.pages[0].tags[code].offset)
            tiff.filehandle.write((code + 3).to_bytes(2, "little"))


def test_a_fax_run_of_no_length(path):
    strip = bytes.fromhex("2f935ff0010010")
    with_strip(path, strip, (2, 8), Compression=4, BitsPerSample=1, PhotometricInterpretation=0)
    assert "".join(str(value // 255) for value in pixels_of(path)[1]) == "11001111"
    assert_same(pixels_of(path), vips(path).numpy())


@pytest.mark.parametrize("compression", ["group3", "group4", "tiff_ccitt"])
def test_every_page_of_a_fax(path, compression):
    pages = noise((2, 9, 21)) > 100
    first, second = map(Image.fromarray, pages)
    first.save(path, save_all=True, append_images=[second], compression=compression)
    assert_same(np.stack([page.pixels for page in files.read(path).pages]), pages * np.uint8(255))


@pytest.mark.parametrize("orientation", [1, 3, 6])
def test_ycbcr_with_headroom(path, orientation):
    red, _, blue = np.moveaxis(smooth().astype(float), 2, 0)
    luma = smooth() @ [0.299, 0.587, 0.114]
    chroma = np.array([(blue - luma) / 1.772, (red - luma) / 1.402]) * 112 / 127 + 128
    pixels = np.rint(np.dstack([16 + luma * 219 / 255, *chroma])).astype("u1")
    tifffile.imwrite(
        path, pixels, photometric="ycbcr", subsampling=(1, 1), extratags=[(274, 3, 1, orientation)]
    )
    with tifffile.TiffFile(path, mode="r+") as tiff:
        reference = (16, 1, 235, 1, 128, 1, 240, 1, 128, 1, 240, 1)
        tiff.pages[0].tags["ReferenceBlackWhite"].overwrite(reference)
    assert distance(pixels_of(path), smooth()) < 1


def test_a_deflate_strip_longer_than_needed(path):
    pixels = noise((6, 7), np.uint16)
    strip = zlib.compress(pixels.tobytes() + bytes(500))
    with_strip(path, strip, pixels.shape, "u2")
    assert_same(pixels_of(path), pixels)
    for damaged in (strip[:-1] + b"?", strip[:-6]):
        with_strip(path, damaged, pixels.shape, "u2")
        with pytest.raises(FileError, match=r"damaged|truncated"):
            files.read(path)


@pytest.mark.parametrize("tables_apart", [False, True])
def test_old_style_jpeg(path, tables_apart):
    stream = imagecodecs.jpeg8_encode(smooth(), level=98, subsampling="444")
    scan = stream.index(b"\xff\xda") + 14
    extra = {513: (4, 1, 0), 514: (4, 1, scan if tables_apart else len(stream))}
    extra |= {512: (3, 1, 1), 530: (3, 2, (1, 1))}
    with_strip(path, stream, (24, 40, 3), Compression=6, PhotometricInterpretation=6, extra=extra)
    with tifffile.TiffFile(path, mode="r+") as tiff:
        tags, (start,) = tiff.pages[0].tags, tiff.pages[0].dataoffsets
        tags[513].overwrite(start)
        if tables_apart:
            tags["StripOffsets"].overwrite(start + scan)
            tags["StripByteCounts"].overwrite(len(stream) - scan)
    assert distance(pixels_of(path), smooth()) < 1.5


def test_lab(path):
    to_lab = ImageCms.buildTransform(*map(ImageCms.createProfile, ("sRGB", "LAB")), "RGB", "LAB")
    ImageCms.applyTransform(Image.fromarray(smooth()), to_lab).save(path)
    assert distance(pixels_of(path), smooth()) < 1
    assert "Lab colours become sRGB" in files.read(path).notes[0]


def test_unknown_tags_get_a_note(path):
    tifffile.imwrite(path, smooth(), extratags=[(37724, 1, 6, b"layers"), (65001, 3, 1, 7)])
    assert files.read(path).notes == ["these TIFF tags are left out: ImageSourceData, 65001"]


@pytest.mark.parametrize("planarconfig", ["contig", "separate"])
def test_plain_samples_that_are_written_in_several_parts(tmp_path, planarconfig):
    pixels = noise((3, 701, 900) if planarconfig == "separate" else (701, 900, 3), "u2")
    options = {"photometric": "rgb", "planarconfig": planarconfig, "byteorder": ">"}
    tifffile.imwrite(tmp_path / "a.tif", pixels, **options)
    assert_same(tifffile.imread(copy(tmp_path / "a.tif", "b.tif")), pixels)
