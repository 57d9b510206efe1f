from dataclasses import replace

import numpy as np
import pytest
import pyvips
import tifffile
from PIL import Image

from tests.cli.file_helpers import (
    assert_same,
    camera_exif,
    copy,
    distance,
    noise,
    pixels_of,
    smooth,
    vips,
)
from tonewright import _files as files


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
def test_geotiff_with_overview_and_mask(path, byteorder):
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
