"""FITS, NIfTI and Zarr, written and read back by astropy, nibabel and zarr."""

import base64
import json
import struct
from pathlib import Path

import nibabel
import numpy as np
import pytest
import tifffile
import zarr
from astropy.io import fits
from astropy.wcs import WCS

import tonewright as tw
from tests import conventions
from tests.cli.running import COLOUR, DEEP, GREY, get, put, snapshot
from tests.io.file_helpers import assert_same, noise
from tonewright import _io as files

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
    units += [fits.ImageHDU(GREY, name="DQ1"), fits.CompImageHDU(GREY, name="SCI2"), table]
    fits.HDUList(units).writeto("a.fits")
    notes = shell.notes("enhance a.fits -o b.fits -m equalize")
    assert notes == ["these extensions are not enhanced: DQ1"]
    with fits.open("b.fits", memmap=False) as result:
        result.verify("exception")
        assert (len(result), result[0].header["TELESCOP"]) == (5, "Eye")
        assert_same(native(result["SCI"].data), tw.equalize(cube, channel_axis=None))
        assert_same(result["DQ1"].data, GREY)
        assert_same(result["SCI2"].data, tw.equalize(GREY))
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


COMPANIONS = ["PIXELDQ", "GROUPDQ", "INVVAR", "RMS", "WMAP", "SEGMAP", "VAR_POISSON", "ERR_B"]


@pytest.mark.parametrize(
    ("picture", "others"),
    [
        ({"EXTNAME": "SCI"}, [*COMPANIONS, "ANYTHING", "IMAGE_MASK"]),
        ({"EXTNAME": "CCD1.SCI"}, ["BACKGROUND"]),
        ({"EXTNAME": "SCI_F200W"}, ["ERR_F200W", "DQ_F200W", "BKG_F200W"]),
        ({"EXTNAME": "FLUX"}, ["SPECRES"]),
        ({"EXTNAME": "ARM", "HDUCLAS2": "DATA"}, ["OTHER"]),
        ({"EXTNAME": "CCD"}, COMPANIONS),
        ({}, COMPANIONS),
    ],
)
def test_only_the_picture_of_a_fits_file_changes(shell, picture, others):
    units = [fits.PrimaryHDU(), *(fits.ImageHDU(GREY, name=name) for name in others)]
    units.append(fits.ImageHDU(GREY, fits.Header(picture)))
    fits.HDUList(units).writeto("a.fits")
    notes = shell.notes("enhance a.fits -o b.fits -m negative")
    assert notes == [f"these extensions are not enhanced: {', '.join(others)}"]
    with fits.open("b.fits", memmap=False) as result:
        assert_same(np.stack([unit.data for unit in result[1:]]), [GREY] * len(others) + [~GREY])


@pytest.mark.parametrize(
    "names",
    [
        ["PRIMARY", "IMAGE", "CCD2"],
        ["Segment10", "Segment11", "UNSHARP MASK"],
        ["IMAGE_G", "IMAGE_HA", "IMAGE2"],
        ["EXPOSURE1", "EXPOSURE2", "BIAS"],
    ],
)
def test_fits_images_of_one_role_are_all_pictures(shell, names):
    units = [fits.PrimaryHDU(GREY), *(fits.ImageHDU(GREY, name=name) for name in names[1:])]
    units[0].name = names[0]
    fits.HDUList(units).writeto("a.fits")
    shell("enhance a.fits -o b.fits -m negative")
    with fits.open("b.fits", memmap=False) as result:
        assert_same(np.stack([unit.data for unit in result]), [~GREY] * 3)


def test_a_bayer_mosaic_is_named(shell):
    fits.writeto("a.fits", DEEP, fits.Header({"BAYERPAT": "RGGB", "CWHITE": 9000}))
    assert "Bayer mosaic" in shell.notes("enhance a.fits -o b.fits")[0]
    assert "CWHITE" not in fits.getheader("b.fits")
    fits.writeto("rgb.fits", np.moveaxis(COLOUR, 2, 0), fits.Header({"BAYERPAT": "RGGB"}))
    shell("enhance rgb.fits -o c.fits")


LABELS = np.tri(48, 64, dtype=np.uint8) * 3


def put_nifti(intent):
    image = nibabel.Nifti1Image(LABELS[::-1].T, AFFINE)
    image.header["intent_code"] = nibabel.nifti1.intent_codes.code[intent]
    image.to_filename("a.nii")
    return "a.nii"


def put_segments():
    fits.HDUList([fits.PrimaryHDU(), fits.ImageHDU(LABELS[::-1], name="SEGMAP")]).writeto("a.fits")
    return "a.fits"


def put_labelled(group, array):
    zarr.open_group("a.zarr", attributes=group).create_array("0", data=LABELS, attributes=array)
    return "a.zarr/0"


OME_LABELS = {"ome": {"image-label": {}, "multiscales": [{"datasets": [{"path": "0"}]}]}}


@pytest.mark.parametrize(
    ("make", "arguments", "held"),
    [
        *((put_nifti, [name], "labels") for name in ("label", "neuroname")),
        *((put_nifti, [name], "vectors") for name in ("vector", "displacement vector", 2006, 1005)),
        (put_segments, [], "labels"),
        (put_labelled, [OME_LABELS, {}], "labels"),
        (put_labelled, [{}, {"flag_values": [0, 3]}], "labels"),
    ],
)
def test_labels_are_refused_but_serve_as_a_mask(shell, make, arguments, held):
    name = make(*arguments)
    shell("fit grey.png -o a.json")
    for line in ("enhance {} -o b.tif", "fit {} -o b.json", "apply a.json {} -o b.tif"):
        assert f"{name}: it holds {held}" in shell.refuses(line.format(name))
    assert '"max": 3' in shell(f"measure {name} --json")
    shell(f"enhance grey.png -o b.png -m negative --mask {name}")
    assert_same(get("b.png"), np.where(LABELS, ~GREY, GREY))


@pytest.mark.parametrize("intent", ["estimate", "z score", "time series"])
def test_other_intents_are_pictures(shell, intent):
    shell(f"enhance {put_nifti(intent)} -o b.nii")


@pytest.mark.parametrize("fill", [0, 7, None])
@pytest.mark.parametrize("flags", ["", "--out-dtype uint16"])
def test_every_pixel_of_a_zarr_2_array_is_defined(shell, fill, flags):
    pixels = GREY * (np.arange(48) >= 16)[:, None]
    keys = {"name": "v2", "separator": "/"}
    options = {"zarr_format": 2, "fill_value": fill, "chunk_key_encoding": keys}
    zarr.create_array("a.zarr", data=pixels, chunks=(16, 64), **options)
    shell(f"enhance a.zarr -o b.zarr -m stretch {flags}")
    found = json.loads(Path("b.zarr/.zarray").read_text())
    assert (found["fill_value"], found["dimension_separator"]) == (0 if flags else fill, "/")
    assert Path("b.zarr/0/0").exists() == (found["fill_value"] != 0)
    assert_same(zarr.open("b.zarr")[...], tw.stretch(pixels, out_dtype="u2" if flags else None))


@pytest.mark.parametrize(
    ("version", "level", "names"), [(2, "0", None), (3, "0", "ch y x"), (3, "s0/image", None)]
)
@pytest.mark.parametrize("width", [64, 3])
def test_ome_zarr_says_which_axis_has_the_channels(shell, version, level, names, width):
    pixels = np.stack([DEEP, DEEP // 50])[..., :width]
    axes = [{"name": "ch", "type": "channel"}, *({"name": n, "type": "space"} for n in "yx")]
    image = {"multiscales": [{"axes": axes, "datasets": [{"path": level}]}]}
    attributes = image if version == 2 else {"ome": image}
    group = zarr.open_group("a.zarr", zarr_format=version, attributes=attributes)
    group.create_array(level, data=pixels, dimension_names=names and names.split())
    shell(f"enhance a.zarr/{level} -o b.zarr -m equalize")
    assert_same(zarr.open("b.zarr")[...], tw.equalize(pixels, batch_axis=0))


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("case", conventions.CASES)
@pytest.mark.parametrize("flags", ["", "--out-dtype float32", "--out-dtype uint16"])
@pytest.mark.filterwarnings("ignore:variable .* multiple fill values")
def test_missing_values_as_xarray_decodes_them(shell, version, case, flags):
    xarray = pytest.importorskip("xarray")
    stored, attributes = conventions.CASES[case]
    options = {"dimension_names": ["y", "x"], "attributes": dict(attributes)}
    if version == 2:
        fill = options["attributes"].pop("_FillValue", None)
        options = {"fill_value": fill, "attributes": options["attributes"]}
        options["attributes"]["_ARRAY_DIMENSIONS"] = ["y", "x"]
    elif stored.dtype.kind == "f":
        packed = struct.pack("<d", attributes["_FillValue"])
        options["attributes"]["_FillValue"] = base64.b64encode(packed).decode()
    zarr.open_group("a.zarr", zarr_format=version).create_array("v", data=stored, **options)
    shell(f"enhance a.zarr/v -o a.zarr/w.zarr -m equalize {flags}")
    decoded = xarray.open_zarr("a.zarr", consolidated=False)
    conventions.assert_equalized(decoded["v"].to_numpy(), decoded["w.zarr"].to_numpy())
    is_missing = decoded["v"].isnull().to_numpy()
    if not flags:
        assert_same(zarr.open("a.zarr/w.zarr")[...][is_missing], stored[is_missing])
    shell.notes(f"enhance a.zarr/v -o b.tif -m equalize {flags}")
    (page,) = files.read(Path("b.tif")).pages
    assert_same(page.missing, is_missing)


def test_attributes_that_mean_something_else(shell):
    place = {"offset": [400, 800], "scale": [0.5, 0.5], "unit": "um"}
    root = zarr.open_group("a.zarr", attributes={"ome": "hello"})
    group = root.create_group("g", attributes={"multiscales": {"a": 1}})
    group.create_array("v", data=DEEP, attributes=place)
    shell("enhance a.zarr/g/v -o b.zarr")
    assert dict(zarr.open("b.zarr").attrs) == place


def test_false_is_not_missing(shell):
    axes = {"_ARRAY_DIMENSIONS": ["y", "x"]}
    zarr.create_array("a.zarr", data=GREY > 100, zarr_format=2, attributes=axes)
    shell("enhance a.zarr -o b.zarr -m negative")
    assert_same(zarr.open("b.zarr")[...], (GREY <= 100) * np.uint8(255))
    assert (dict(zarr.open("b.zarr").attrs), zarr.open("b.zarr").fill_value) == (axes, None)
