"""Georeferenced TIFF, written and read back by rasterio."""

import sys
from pathlib import Path

import numpy as np
import pytest
import rasterio
import rasterio.shutil
from rasterio.control import GroundControlPoint
from rasterio.enums import ColorInterp
from rasterio.rpc import RPC

import tonewright as tw
from tests.cli.running import COLOUR, DEEP, get, put, snapshot
from tests.io.file_helpers import SRGB, XMP, assert_same, noise

PLACE = {"crs": "EPSG:32633", "transform": rasterio.Affine(30, 0, 5e5, 0, -30, 4e6)}
HOLE = np.zeros((48, 64), bool)
HOLE[:16, :32] = True
pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")


def put_map(pixels, then=lambda _: None, **options):
    bands = np.moveaxis(np.atleast_3d(pixels), 2, 0)
    options = {"driver": "GTiff", **PLACE, **options}
    count, height, width = bands.shape
    with rasterio.open(
        "a.tif", "w", width=width, height=height, count=count, dtype=bands.dtype, **options
    ) as target:
        target.write(bands)
        then(target)


@pytest.fixture(params=["with the extra", "without it"])
def either_way(request, monkeypatch):
    def run(command, line):
        with monkeypatch.context() as patch:
            if request.param == "without it":
                patch.setitem(sys.modules, "rasterio", None)
            return command(line)

    return run


@pytest.mark.parametrize("bands", [1, 3])
@pytest.mark.parametrize(
    ("nodata", "options"),
    [(np.nan, {"compress": "lerc"}), (np.nan, {"compress": "lerc_zstd", "interleave": "band"})]
    + [(marker, {"sparse_ok": True}) for marker in (-3.4028235e38, np.nan, -9999)],
)
def test_missing_pixels_stay_missing(shell, either_way, bands, nodata, options):
    values = noise((48, 64, bands), np.float32) + 5
    pixels = np.where(HOLE[..., None], np.float32(nodata), values)
    tiles = {"tiled": True, "blockxsize": 16, "blockysize": 16}
    put_map(pixels, nodata=np.float32(nodata).item(), **tiles, **options)
    either_way(shell, "enhance a.tif -o b.tif -m equalize")
    with rasterio.open("b.tif") as result:
        assert (result.crs, result.transform) == tuple(PLACE.values())
        for band, found in enumerate(result.read(masked=True)):
            assert_same(found.mask, HOLE)
            assert_same(found[~HOLE].data, tw.equalize(values[..., band], mask=~HOLE)[~HOLE])


def test_bands_keep_their_names_and_lose_their_statistics(shell, either_way):
    def describe(target):
        target.descriptions = "red", "green", "blue", "infrared"
        target.scales = [2] * 4
        target.update_tags(SENSOR="é", AREA_OR_POINT="Point")
        target.update_tags(4, STATISTICS_MEAN=3, WAVELENGTH=842)

    put_map(np.dstack([DEEP] * 4), describe, compress="lzw", predictor=2)
    either_way(shell, "enhance a.tif -o b.tif -m equalize --out-dtype uint8")
    with rasterio.open("b.tif") as result:
        assert_same(result.read(4), tw.equalize(DEEP, out_dtype="u1"))
        assert (result.descriptions[3], result.scales[3]) == ("infrared", 1)
        assert (result.tags()["SENSOR"], result.tags(4)) == ("é", {"WAVELENGTH": "842"})
        assert (result.transform, result.profile["compress"]) == (PLACE["transform"], "lzw")
        assert ColorInterp.alpha not in result.colorinterp


def test_alpha_and_control_points(shell, either_way):
    points = [GroundControlPoint(0, 0, 10, 50), GroundControlPoint(9, 9, 11, 51)]
    alpha = ~HOLE * np.uint8(255)
    put_map(np.dstack([COLOUR, alpha]), transform=None, gcps=points, photometric="rgb", alpha="yes")
    either_way(shell, "enhance a.tif -o b.tif -m equalize")
    with rasterio.open("b.tif") as result:
        assert_same(np.dstack(result.read()), np.dstack([tw.equalize(COLOUR, mask=~HOLE), alpha]))
        assert result.colorinterp[3] == ColorInterp.alpha
        assert ([point.x for point in result.gcps[0]], result.gcps[1]) == ([10, 11], PLACE["crs"])


def test_a_palette(shell, either_way):
    colours = {value: (value, 9, 200 - value, 255) for value in range(4)}
    indices = noise((48, 64), top=3)
    put_map(
        indices, lambda target: target.write_colormap(1, colours), nodata=3, photometric="palette"
    )
    either_way(shell, "enhance a.tif -o b.tif --amount 0")
    with rasterio.open("b.tif") as result:
        assert_same(result.read(3), 200 - indices)
        assert_same(result.dataset_mask() != 0, indices != 3)


def test_a_photograph_with_a_position_keeps_its_own_metadata(shell):
    tags = [(33550, 12, 3, (1, 1, 0)), (700, 1, len(XMP), XMP), (271, 2, 0, "Drone")]
    put("a.tif", COLOUR, extratags=tags, iccprofile=SRGB, metadata=None)
    shell("enhance a.tif -o b.tif")
    assert all(part in Path("b.tif").read_bytes() for part in (XMP, SRGB, b"Drone"))


def test_cloud_optimized(shell, monkeypatch):
    pixels = np.tile(DEEP, (8, 6))
    put_map(pixels, driver="COG", blocksize=128, compress="deflate", predictor="YES")
    shell("enhance a.tif -o b.tif -m equalize")
    assert set(snapshot()) == {"a.tif", "b.tif", "grey.png", "colour.png"}
    with rasterio.open("b.tif") as result:
        assert result.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
        assert (result.overviews(1), result.block_shapes) == ([2, 4], [(128, 128)])
        assert_same(result.read(1), tw.equalize(pixels))
    with rasterio.open("b.tif", overview_level=0) as overview:
        means = tw.equalize(pixels).reshape(192, 2, 192, 2).mean(axis=(1, 3))
        np.testing.assert_allclose(overview.read(1), means, atol=1)
    # Newer versions of GDAL add a tag on how the overviews were made.
    tags = "TIFF tags; " if b"OVERVIEW_RESAMPLING" in Path("a.tif").read_bytes() else ""
    assert shell.notes("enhance a.tif -o b.png") == [
        f"left out of the PNG file: map position; {tags}overviews"
    ]
    monkeypatch.setitem(sys.modules, "rasterio", None)
    assert 'cloud-optimized file needs rasterio; run pip install ".[geo]"' in shell.refuses(
        "enhance a.tif -o c.tif"
    )


def put_sidecars(masked=True):
    def finish(target):
        if masked:
            target.write_mask(~HOLE)

    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False, TIFF_USE_OVR=True):
        put_map(DEEP, finish, profile="BASELINE", tfw=True)
        with rasterio.open("a.tif", "r+") as target:
            target.build_overviews([2])


def test_sidecars_end_up_inside(shell):
    put_sidecars()
    assert {"a.tfw", "a.tif.aux.xml", "a.tif.msk", "a.tif.ovr"} < set(snapshot())
    shell("enhance '*.tif*' -o out -m equalize")
    assert set(snapshot("out")) == {"a.tif"}
    with rasterio.open("out/a.tif") as result:
        assert (result.crs, result.transform, result.overviews(1)) == (*PLACE.values(), [2])
        assert_same(result.dataset_mask() == 0, HOLE)
        assert_same(result.read(1), tw.equalize(DEEP, mask=~HOLE))


def test_sidecars_without_the_extra(shell, monkeypatch):
    put_sidecars()
    monkeypatch.setitem(sys.modules, "rasterio", None)
    assert "a.tif.msk, which marks missing pixels, needs" in shell.refuses("measure a.tif")
    Path("a.tif.msk").unlink()
    assert "the input's world file needs rasterio" in shell.refuses("enhance a.tif -o b.tif")
    assert "map position" in shell.notes("enhance a.tif -o b.png")[1]
    Path("a.tfw").unlink()
    Path("a.tif.aux.xml").write_text('<PAMDataset><MDI key="STATISTICS_MEAN">3</MDI></PAMDataset>')
    assert "overviews beside it are left out" in shell.notes("enhance a.tif -o b.tif")[0]
    assert_same(get("b.tif"), tw.enhance(DEEP))


def test_world_files_of_other_images_get_notes(shell):
    for name in ("grey.pgw", "b.tfw"):
        Path(name).write_text("1\n0\n0\n-1\n0\n0\n")
    assert shell.notes("enhance grey.png -o b.tif") == [
        "the world file beside it is left out",
        "b.tfw was there before, and may not fit the result",
    ]


@pytest.mark.parametrize("driver", ["GTiff", "COG"])
@pytest.mark.parametrize(
    "crs",
    [
        "ESRI:54035",
        "+proj=healpix +ellps=WGS84",
        "+proj=ob_tran +o_proj=longlat +o_lat_p=30 +R=6e6",
    ],
)
def test_an_unusual_coordinate_system_is_kept_or_noted(shell, crs, driver):
    put_map(DEEP, crs=crs, driver=driver)
    notes = shell.notes("enhance a.tif -o b.tif")
    with rasterio.open("a.tif") as source, rasterio.open("b.tif") as result:
        if result.crs:
            assert (result.crs.to_dict(), notes) == (source.crs.to_dict(), [])
        else:
            assert "coordinate system fits in no TIFF tag" in notes[0]


def test_control_points_at_pixel_centres_stay_put(shell, either_way):
    points = [GroundControlPoint(1, 1, 10, 50), GroundControlPoint(9, 9, 11, 51)]
    put_map(DEEP, lambda to: to.update_tags(AREA_OR_POINT="Point"), transform=None, gcps=points)
    either_way(shell, "enhance a.tif -o b.tif")
    with rasterio.open("a.tif") as source, rasterio.open("b.tif") as result:
        assert [(p.row, p.col) for p in result.gcps[0]] == [(p.row, p.col) for p in source.gcps[0]]


def test_a_collar_and_a_bands_own_domain(shell, either_way):
    def describe(target):
        target.update_tags(NODATA_VALUES="0 0 0")
        target.update_tags(1, ns="IMAGERY", CENTRAL_WAVELENGTH_UM="0.5")

    put_map(COLOUR * ~HOLE[..., None], describe, photometric="rgb")
    either_way(shell, "enhance a.tif -o b.tif")
    with rasterio.open("b.tif") as result:
        assert_same(result.read_masks(1) == 0, HOLE)
        assert result.tags(1, ns="IMAGERY") == {"CENTRAL_WAVELENGTH_UM": "0.5"}
    assert "map position" in either_way(shell.notes, "enhance a.tif -o b.png")[0]


def test_damage_is_named(shell):
    put_map(DEEP, compress="deflate")
    data = Path("a.tif").read_bytes()
    Path("a.tif").write_bytes(data[:-300] + bytes(300))
    message = shell.refuses("enhance a.tif -o b.tif")
    assert "a.tif: cannot read this TIFF file: it is damaged" in message
    assert "previous exception" not in message


def test_rpcs_beside_a_file(shell):
    names = ("height", "lat", "line", "long", "samp")
    terms = {f"{name}_{part}": 2.0 for name in names for part in ("off", "scale")}
    terms |= {f"{a}_{b}_coeff": [1.0] * 20 for a in ("line", "samp") for b in ("num", "den")}
    put_map(DEEP, crs=None, transform=None, rpcs=RPC(**terms), profile="BASELINE")
    assert Path("a.RPB").exists()
    Path("a.tif.aux.xml").unlink(missing_ok=True)
    shell("enhance a.tif -o b.tif")
    with rasterio.open("b.tif") as result:
        assert result.rpcs.lat_off == 2


@pytest.mark.parametrize("order", [(2, 1, 0), (1, 2, 0), (0, 1, 2)])
@pytest.mark.parametrize("options", [{}, {"photometric": "minisblack"}])
@pytest.mark.parametrize("has_alpha", [False, True])
def test_bands_that_are_named_as_colours(shell, either_way, order, options, has_alpha):
    order = [*order, 3][: 3 + has_alpha]
    pixels = np.dstack([COLOUR, ~HOLE * np.uint8(255)])[..., : len(order)]
    names = [ColorInterp[("red", "green", "blue", "alpha")[band]] for band in order]
    put_map(pixels[..., order], lambda to: setattr(to, "colorinterp", names), **options)
    either_way(shell.notes, "enhance a.tif -o b.png -m equalize")
    assert_same(get("b.png"), tw.equalize(pixels, mask=~HOLE | (not has_alpha)))
    either_way(shell, "enhance a.tif -o b.tif -m equalize")
    with rasterio.open("b.tif") as result:
        assert list(result.colorinterp) == names
        assert_same(np.dstack(result.read()), get("b.png")[..., order])


def test_a_range_or_a_curve_for_each_band_goes_by_the_files_order(shell):
    names = [ColorInterp.blue, ColorInterp.green, ColorInterp.red]
    put_map(COLOUR, lambda to: setattr(to, "colorinterp", names), photometric="minisblack")
    ranges = [(0, 200), (10, 150), (30, 99)]
    tw.fit(COLOUR, "equalize", color="channels", in_range=ranges).save("a.json")
    expected = tw.equalize(COLOUR, color="channels", in_range=ranges)[..., ::-1]
    for line in ("apply a.json a.tif", "enhance a.tif -m equalize --in-range 0,200,10,150,30,99"):
        shell.notes(f"{line} -o b.png --overwrite")
        assert_same(get("b.png"), expected)


def test_tags_that_describe_the_old_values_go(shell, either_way):
    stale = ["scale_factor", "add_offset", "units", "valid_range", "Valid_Max", "_FillValue"]
    true = {"NETCDF_VARNAME": "sst", "wavelength_units": "nm", "long_name": "heat"}

    def describe(target):
        target.update_tags(1, **dict.fromkeys(stale, "2"), **true)
        target.update_tags(**{"sst#units": "K", "lat#units": "degrees", "UNITS": "metres"})
        target.units = ["K"]

    put_map(DEEP, describe)
    either_way(shell, "enhance a.tif -o b.tif")
    with rasterio.open("b.tif") as result:
        assert (result.tags(1), result.units) == (true, (None,))
        assert [name for name in result.tags() if "#" in name] == ["lat#units"]
        assert result.tags()["UNITS"] == "metres"


@pytest.mark.parametrize("name", ["a.tif", "grey.png"])
def test_statistics_beside_a_file_that_is_replaced(shell, name):
    put_map(DEEP)
    with rasterio.open(name) as source:
        old = source.stats()[0].max
    assert b"STATISTICS_MAXIMUM" in Path(f"{name}.aux.xml").read_bytes()
    (note,) = shell.notes(f"enhance {name} -o {name} --overwrite -m equalize")
    assert note == f"the old statistics and units are removed from {name}.aux.xml"
    with rasterio.open(name) as result:
        assert result.tags(1) == {}
        assert result.stats()[0].max == result.read().max() > old
    Path(name).unlink()
    before = Path(f"{name}.aux.xml").read_bytes()
    assert "of the file that was there before" in shell.notes(f"enhance colour.png -o {name}")[0]
    assert Path(f"{name}.aux.xml").read_bytes() == before


@pytest.mark.parametrize("options", [{"geotiff_version": "1.0"}, {}, {"driver": "COG"}])
def test_a_vertical_coordinate_system_is_kept(shell, options):
    put_map(DEEP, crs="EPSG:32633+5773", **options)
    shell("enhance a.tif -o b.tif")
    with rasterio.Env(GTIFF_REPORT_COMPD_CS=True), rasterio.open("b.tif") as result:
        assert "EGM96" in result.crs.to_wkt()


@pytest.mark.parametrize("driver", ["GTiff", "COG"])
def test_an_epoch_is_kept_or_noted(shell, driver):
    put("plain.tif", DEEP)
    Path("a.vrt").write_text(
        '<VRTDataset rasterXSize="64" rasterYSize="48"><SRS coordinateEpoch="2021.3">EPSG:9000'
        '</SRS><GeoTransform>5,0.1,0,50,0,-0.1</GeoTransform><VRTRasterBand dataType="UInt16">'
        "<SimpleSource><SourceFilename>plain.tif</SourceFilename></SimpleSource></VRTRasterBand>"
        "</VRTDataset>"
    )
    rasterio.shutil.copy("a.vrt", "a.tif", driver=driver)
    notes = shell.notes("enhance a.tif -o b.tif")
    rasterio.shutil.copy("b.tif", "b.vrt", driver="VRT")
    is_kept = 'coordinateEpoch="2021.3"' in Path("b.vrt").read_text()
    lost = ["the epoch of its coordinates is left out"]
    assert (is_kept, notes) == ((True, []) if driver == "GTiff" else (False, lost))


def test_four_bands_keep_their_colours(shell, either_way):
    names = [ColorInterp.blue, ColorInterp.green, ColorInterp.red, ColorInterp.undefined]
    pixels = np.dstack([COLOUR, COLOUR[..., 0]])
    put_map(pixels, lambda to: setattr(to, "colorinterp", names), alpha="unspecified")
    either_way(shell, "enhance a.tif -o b.tif -m negative")
    with rasterio.open("b.tif") as result:
        assert list(result.colorinterp) == names
        assert_same(np.dstack(result.read()), ~pixels)


def test_a_cube_and_a_reference_go_by_the_colours(shell):
    names = [ColorInterp.blue, ColorInterp.green, ColorInterp.red]
    put_map(COLOUR[..., ::-1], lambda to: setattr(to, "colorinterp", names))
    put("look.png", look := COLOUR // np.uint8([1, 2, 4]))
    flags = "-m match --reference look.png --color channels"
    shell(f"fit a.tif -o a.cube {flags}")
    shell(f"fit a.tif -o a.json {flags}")
    lines = ["apply a.cube colour.png", "apply a.cube a.tif", "apply a.json a.tif"]
    for line in (*lines, f"enhance a.tif {flags}", f"enhance a.tif {flags} --shared-curve"):
        shell.notes(f"{line} -o b.png --overwrite")
        assert_same(get("b.png"), tw.match(COLOUR, look, color="channels"))
