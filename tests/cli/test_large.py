"""Files that are read in chunks give the same results as in memory."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
import tifffile
import zarr

from tests.cli.running import COLOUR, DEEP, nodata_tag, put
from tests.io.file_helpers import assert_same
from tests.io.test_maps import HOLE, put_map
from tonewright import _io as files
from tonewright._io.images.tiff import reader as tiff_read
from tonewright._plan.arrays import is_lazy

TILES = {"tile": (16, 16)}
ODD = DEEP[:45, :61]
RGBA = np.dstack([COLOUR, ~HOLE * np.uint8(255)])


def pyramid():
    with tifffile.TiffWriter("a.tif") as tiff:
        tiff.write(DEEP, **TILES, metadata=None)
        tiff.write(~HOLE, subfiletype=4, photometric="mask", **TILES, metadata=None)
        tiff.write(DEEP[::2, ::2], subfiletype=1, **TILES, metadata=None)


SOURCES = {
    "tiles": lambda: put("a.tif", ODD, compression="zlib", predictor=True, byteorder=">", **TILES),
    "strips": lambda: put("a.tif", ODD, rowsperstrip=7, photometric="miniswhite"),
    "jpeg": lambda: put("a.tif", COLOUR, compression="jpeg", **TILES),
    "planes": lambda: put(
        "a.tif", np.moveaxis(RGBA, 2, 0), photometric="rgb", planarconfig=2, **TILES
    ),
    "nodata": lambda: put("a.tif", DEEP | HOLE * np.uint16(65535), **nodata_tag(65535), **TILES),
    "nan": lambda: put("a.tif", np.where(HOLE, np.nan, DEEP).astype("f4"), **TILES),
    "stack": lambda: put("a.tif", np.stack([ODD, ODD // 2]), **TILES),
    "pyramid": pyramid,
    "map": lambda: put_map(COLOUR, lambda target: target.write_mask(~HOLE), blockysize=8),
    "cog": lambda: put_map(np.tile(ODD, (3, 3)), driver="COG", blocksize=128, nodata=0),
    "zarr": lambda: zarr.create_array("a.zarr", data=ODD, chunks=(8, 8), shards=(16, 32)),
    "volume": lambda: zarr.create_array(
        "a.zarr", data=np.stack([ODD, ODD // 2, ODD])[None], chunks=(1, 2, 16, 16)
    ),
}


def same_both_ways(shell, small_memory, source, flags, suffix):
    expected_notes = shell.notes(f"{flags} {source} -o whole{suffix}")
    small_memory()
    assert is_lazy(files.read(source, lazily=True).pages[0].pixels)
    assert shell.notes(f"{flags} {source} -o chunked{suffix}") == expected_notes
    whole, found = (files.read(Path(name + suffix)).pages for name in ("whole", "chunked"))
    for expected, page in zip(whole, found, strict=True):
        assert_same(page.pixels, expected.pixels)
        assert (page.role, str(page.nodata)) == (expected.role, str(expected.nodata))


@pytest.mark.parametrize("kind", SOURCES)
@pytest.mark.parametrize(
    "flags", ["", "-m clahe --grid 2 --out-dtype uint8", "-m equalize --window 5"]
)
def test_each_kind_of_file(shell, small_memory, kind, flags):
    SOURCES[kind]()
    (source,) = Path().glob("a.*")
    same_both_ways(shell, small_memory, source, f"enhance {flags}", source.suffix)


@pytest.mark.parametrize(
    ("kind", "flags", "suffix"),
    [
        ("tiles", "enhance", ".png"),
        ("tiles", "enhance -m hillock", ".tif"),
        ("tiles", "enhance --shared-curve", ".zarr"),
        ("tiles", "apply c.json", ".tif"),
        ("nodata", "enhance --mask mask.png", ".tif"),
        ("volume", "enhance -m clahe --grid 2 --pages volume", ".tif"),
    ],
)
def test_other_ways_in_and_out(shell, small_memory, kind, flags, suffix):
    SOURCES[kind]()
    put("mask.png", np.tri(48, 64, dtype=np.uint8))
    shell("fit grey.png -o c.json -m equalize")
    same_both_ways(shell, small_memory, next(Path().glob("a.*")), flags, suffix)


def test_an_image_is_measured_once_and_shows_its_progress(shell, small_memory, monkeypatch):
    SOURCES["tiles"]()
    small_memory()
    read, areas = tiff_read.window_of, []

    def counting(*arguments):
        window = read(*arguments)
        areas.append(window.size)
        return window

    monkeypatch.setattr(tiff_read, "window_of", counting)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    shown = "".join(shell.attempt("enhance a.tif -o b.tif -m equalize").errors)
    passes = sum(areas) // ODD.size
    assert 2 <= passes <= 3
    assert f"a.tif, pass {passes}" in shown
    assert f"pass {passes + 1}" not in shown


def test_overviews_cost_no_further_pass(shell, small_memory, monkeypatch):
    put("plain.tif", DEEP, **TILES)
    with tifffile.TiffWriter("pyramid.tif") as tiff:
        tiff.write(DEEP, **TILES, metadata=None)
        tiff.write(DEEP[::2, ::2], subfiletype=1, **TILES, metadata=None)
    small_memory()
    read, names = tiff_read.window_of, []

    def counting(directory, path, *window):
        names.extend([path.name] * (not directory.is_reduced))
        return read(directory, path, *window)

    monkeypatch.setattr(tiff_read, "window_of", counting)
    shell("enhance plain.tif pyramid.tif -o out -m equalize")
    assert names.count("pyramid.tif") == names.count("plain.tif") > 0
    first = tifffile.imread("out/pyramid.tif", key=0)
    assert_same(first, tifffile.imread("out/plain.tif"))


def test_damage_that_is_found_late_names_the_input(shell, small_memory):
    SOURCES["tiles"]()
    shutil.copy("a.tif", "b.tif")
    with tifffile.TiffFile("a.tif") as tiff, Path("a.tif").open("r+b") as file:
        file.seek(tiff.pages[0].dataoffsets[-1] + 5)
        file.write(bytes(20))
    small_memory()
    for method in ("equalize", "negative"):
        message = shell.refuses(f"enhance a.tif -o c.tif -m {method}")
        assert message.startswith("tonewright: a.tif: cannot read this TIFF file: it is damaged")


def test_without_dask_a_file_is_held_whole(shell, small_memory, monkeypatch):
    SOURCES["tiles"]()
    small_memory()
    monkeypatch.setitem(sys.modules, "dask", None)
    assert_same(files.read(Path("a.tif"), lazily=True).pages[0].pixels, ODD)
