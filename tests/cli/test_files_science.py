"""FITS, NIfTI and Zarr, written and read back by astropy, nibabel and zarr."""

from pathlib import Path

import nibabel
import numpy as np
import pytest
import tifffile
import zarr
from astropy.io import fits
from astropy.wcs import WCS

import tonewright as tw
from tests.cli.file_helpers import assert_same, noise
from tests.cli.running import COLOUR, DEEP, GREY, get, put, snapshot

SKY = {"CTYPE1": "RA---TAN", "CTYPE2": "DEC--TAN", "CRVAL1": 83.6, "CRVAL2": 22.0, "CDELT1": -1e-3}
AFFINE = np.array([[0, -2, 0, 90], [1.5, 0, 0, -120], [0, 0, 3, -70], [0, 0, 0, 1]])


def native(array):
    return np.asarray(array, array.dtype.newbyteorder("="))


@pytest.mark.parametrize("name", ["a.fits", "a.FITS.gz"])
@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i4", "i8", "u8", "f4", "f8"])
def test_fits_keeps_its_type_and_header(shell, name, dtype):
    pixels = noise((9, 12), dtype, 100)
    header = fits.Header({**SKY, "OBJECT": "M1", "DATAMAX": 100, "BUNIT": "Jy"})
    fits.writeto(name, pixels, header, checksum=True)
    shell(f"enhance {name} -o out -m equalize")
    data, found = fits.getdata(f"out/{name}", header=True, checksum=True, memmap=False)
    assert_same(native(data), tw.equalize(pixels))
    assert WCS(found).wcs.compare(WCS(header).wcs)
    assert found["OBJECT"] == "M1"
    assert not {"DATAMAX", "BUNIT"} & {*found}


def test_fits_extensions(shell):
    table = fits.BinTableHDU.from_columns([fits.Column("flux", "E", array=[1.0, 2.0])])
    cube = np.stack([DEEP, DEEP // 2])
    units = [
        fits.PrimaryHDU(header=fits.Header({"TELESCOP": "Eye"})),
        fits.ImageHDU(cube, name="SCI"),
    ]
    units += [fits.ImageHDU(GREY, name="DQ1"), fits.CompImageHDU(GREY, name="PACKED"), table]
    fits.HDUList(units).writeto("a.fits")
    notes = shell.notes("enhance a.fits -o b.fits -m equalize")
    assert notes == ["these extensions are not enhanced: DQ1"]
    with fits.open("b.fits", memmap=False) as result:
        result.verify("exception")
        assert (len(result), result[0].header["TELESCOP"]) == (5, "Eye")
        assert_same(native(result["SCI"].data), tw.equalize(cube, channel_axis=None))
        assert_same(result["DQ1"].data, GREY)
        assert_same(result["PACKED"].data, tw.equalize(GREY))
        assert result[4].data["flux"].tolist() == [1, 2]
    fits.HDUList([fits.PrimaryHDU(), table]).writeto("table.fits")
    assert "has no image" in shell.refuses("enhance table.fits -o c.fits")


@pytest.mark.parametrize("scale", [1, 0.25])
def test_blank_fits_pixels_stay_blank(shell, scale):
    unit = fits.PrimaryHDU(np.int16([[-99, 0, 4, 8]]))
    unit.header.update(BLANK=-99, BSCALE=scale)
    unit.writeto("a.fits")
    shell(f"enhance a.fits -o b.fits -m gamma --gamma 1 --in-range 0,{8 * scale} --out-range 0,2")
    np.testing.assert_array_equal(fits.getdata("b.fits", memmap=False), [[np.nan, 0, 1, 2]])


def test_fits_rows_run_upward_and_three_planes_are_colour(shell):
    shell("enhance colour.png -o a.fits --amount 0")
    assert_same(np.dstack(fits.getdata("a.fits", memmap=False))[::-1], COLOUR)
    assert shell.notes("enhance a.fits -o b.png") == [
        "left out of the PNG file: FITS headers and tables"
    ]
    assert_same(get("b.png"), tw.enhance(COLOUR))
    put("stack.tif", np.stack([GREY] * 3))
    shell("enhance stack.tif -o c.fits")
    assert "3 pages" in shell.refuses("enhance c.fits -o c.png")


@pytest.mark.parametrize("name", ["a.nii", "a.nii.gz"])
@pytest.mark.parametrize("kind", [nibabel.Nifti1Image, nibabel.Nifti2Image])
def test_nifti_is_a_volume_and_keeps_its_affine(shell, name, kind):
    voxels = noise((12, 8, 6), np.int16, 900)
    image = kind(voxels, AFFINE)
    image.set_qform(np.diag([1.5, 2, 3, 1]), "scanner")
    image.header["cal_max"], image.header["descrip"] = 900, b"T1"
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"kept"))
    image.to_filename(name)
    shell(f"enhance {name} -o out -m clahe --grid 2")
    result = nibabel.load(f"out/{name}", mmap=False)
    expected = tw.clahe(voxels.T[:, ::-1], grid=2, channel_axis=None)[:, ::-1].T
    assert_same(np.asarray(result.dataobj), expected)
    assert type(result) is kind
    assert_same(result.affine, AFFINE)
    assert_same(result.get_qform(), image.get_qform())
    assert (result.header["cal_max"], result.header["descrip"]) == (0, b"T1")
    assert result.header.extensions[0].get_content() == b"kept"


def test_nifti_slices_can_share_a_layer_of_tiles(shell):
    voxels = noise((12, 8, 6), np.int16, 900)
    nibabel.Nifti1Image(voxels, AFFINE).to_filename("a.nii")
    shell("enhance a.nii -o b.nii -m clahe --grid 2 --pages shared")
    expected = tw.clahe(voxels.T[:, ::-1], grid=(1, 2, 2), channel_axis=None)[:, ::-1].T
    assert_same(np.asarray(nibabel.load("b.nii", mmap=False).dataobj), expected)


def test_scaled_nifti_in_time(shell):
    voxels = noise((5, 6, 2, 3), np.uint8)
    image = nibabel.Nifti1Image(voxels, AFFINE)
    image.header.set_slope_inter(0.5, -10)
    image.to_filename("a.nii")
    shell("enhance a.nii -o b.nii.gz -m gamma --gamma 1 --in-range -10,117.5")
    np.testing.assert_allclose(nibabel.load("b.nii.gz").get_fdata(), voxels / 255, atol=1e-6)
    assert "affine" in shell.notes("enhance a.nii -o b.tif")[0]


def test_colour_nifti(shell):
    shell("enhance colour.png -o a.nii --amount 0")
    assert_same(
        np.asarray(nibabel.load("a.nii", mmap=False).dataobj)["G"][:, ::-1, 0].T, COLOUR[..., 1]
    )
    shell.notes("enhance a.nii -o b.png")
    assert_same(get("b.png"), tw.enhance(COLOUR))


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("pixels", [DEEP, COLOUR, np.stack([DEEP, DEEP // 2])[None]])
def test_zarr(shell, version, pixels):
    chunks = tuple(min(16, each) for each in pixels.shape)
    attributes = {"title": "scan", "scale_factor": 2}
    zarr.create_array(
        "in/a.zarr", data=pixels, chunks=chunks, zarr_format=version, attributes=attributes
    )
    for _ in range(2):
        shell("enhance in -r -o out -m equalize --overwrite")
    result = zarr.open("out/a.zarr")
    assert [path.name for path in Path("out").iterdir()] == ["a.zarr"]
    flat = pixels[0] if pixels.ndim == 4 else pixels
    expected = tw.equalize(flat, channel_axis=-1 if pixels is COLOUR else None)
    assert_same(result[...], expected.reshape(pixels.shape))
    assert (result.chunks, result.metadata.zarr_format) == (chunks, version)
    assert dict(result.attrs) == {"title": "scan"}


def test_zarr_channels_and_nodata(shell):
    pixels = np.stack([DEEP, DEEP // 50])
    pixels[:, :5] = 0
    zarr.create_array(
        "a.zarr", data=pixels, dimension_names=["c", "y", "x"], attributes={"nodata": 0}
    )
    shell("enhance a.zarr/ -o b.zarr -m equalize")
    assert_same(zarr.open("b.zarr")[...], tw.equalize(pixels, batch_axis=0, nodata=0))
    assert zarr.open("b.zarr").attrs["nodata"] == 0


def test_nodata_as_xarray_stores_it(shell):
    pixels = np.where(GREY > 100, DEEP, 65535).astype("u2")
    axes = {"_ARRAY_DIMENSIONS": ["y", "x"]}
    zarr.create_array("a.zarr", data=pixels, zarr_format=2, fill_value=65535, attributes=axes)
    shell("enhance a.zarr -o b.zarr -m equalize")
    assert_same(zarr.open("b.zarr")[...], tw.equalize(pixels, nodata=65535))
    assert zarr.open("b.zarr").fill_value == 65535


def test_zarr_groups_and_folders_are_left_alone(shell):
    zarr.open_group("g.zarr").create_array("0", data=DEEP)
    Path("folder.zarr").mkdir()
    assert f"such as {Path('g.zarr/0')}" in shell.refuses("enhance g.zarr -o a.tif")
    for name in ("g.zarr", "folder.zarr"):
        assert "is not a Zarr array" in shell.refuses(f"enhance grey.png -o {name} --overwrite")
    assert "over the limit" in shell.refuses("enhance g.zarr/0 -o a.tif --max-pixels 99")
    shell("enhance g.zarr/0 -o out")
    assert_same(zarr.open("out/0.zarr")[...], tw.enhance(DEEP))
    assert not any(".tonewright" in name for name in snapshot())


def test_a_lone_extension_is_enhanced_whatever_its_name(shell):
    fits.HDUList([fits.PrimaryHDU(), fits.CompImageHDU(GREY, name="WEIGHT")]).writeto("a.fits.fz")
    shell("enhance '*.fz' -o out -m equalize")
    assert_same(fits.getdata("out/a.fits", memmap=False), tw.equalize(GREY))


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.filterwarnings("ignore:Consolidated metadata")
def test_xarray_finds_its_missing_values(shell, version):
    xarray = pytest.importorskip("xarray")
    values = np.where(GREY > 100, DEEP, np.nan)
    dataset = xarray.Dataset({"v": (("y", "x"), values)})
    dataset.to_zarr("a.zarr", zarr_format=version, encoding={"v": {"_FillValue": -9999.0}})
    shell("enhance a.zarr/v -o a.zarr/w.zarr -m equalize")
    found = xarray.open_zarr("a.zarr", consolidated=False)["w.zarr"].to_numpy()
    assert_same(found, tw.equalize(values))


@pytest.mark.parametrize("count", [2, 4, 6])
def test_bands_go_through_zarr_as_bands(shell, count):
    put("a.tif", np.dstack([DEEP] * count), planarconfig="contig")
    shell("enhance a.tif -o b.zarr --amount 0")
    shell("enhance b.zarr -o c.tif -m equalize")
    assert_same(tifffile.imread("c.tif"), np.dstack([tw.equalize(DEEP)] * count))


def test_the_channels_of_ome_zarr(shell):
    pixels = np.stack([DEEP, DEEP // 50])
    image = {"multiscales": [{"axes": [{"name": name} for name in "cyx"]}]}
    zarr.open_group("a.zarr", zarr_format=2, attributes=image).create_array("0", data=pixels)
    shell("enhance a.zarr/0 -o b.zarr -m equalize")
    assert_same(zarr.open("b.zarr")[...], tw.equalize(pixels, batch_axis=0))
