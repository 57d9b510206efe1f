"""The command on files that are larger than the memory it may use.

TONEWRIGHT_GIGAPIXELS sets their size. Each gigapixel takes up to 6 GB in the temporary folder.
"""

import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
import rasterio
import tifffile
import zarr

from benchmarks.memory import needs_linux

GIGAPIXELS = float(os.environ.get("TONEWRIGHT_GIGAPIXELS", "0.2"))
TILE = 512
SIDE = math.ceil(math.sqrt(GIGAPIXELS * 1e9) / TILE) * TILE
MAX_BYTES = 1e9
PROGRAM = """
import re, sys
from pathlib import Path
from tonewright._cli import main
assert main(sys.argv[1:]) == 0
print(re.search(r"VmHWM:\\s+(\\d+)", Path("/proc/self/status").read_text())[1])
"""


def rows_of_tiles(picture):
    """A dim uint16 picture that brightens towards the bottom."""
    row = np.tile(picture.astype(np.uint16) * 12, SIDE // TILE)
    return ((top, row + np.uint16(2000 * top // SIDE)) for top in range(0, SIDE, TILE))


def write_tiff(path, rows):
    tiles = (row[:, left : left + TILE] for _, row in rows for left in range(0, SIDE, TILE))
    tifffile.imwrite(path, tiles, shape=(SIDE, SIDE), dtype="u2", tile=(TILE, TILE), bigtiff=True)


def write_map(path, rows):
    place = {"crs": "EPSG:32633", "transform": rasterio.Affine(1, 0, 5e5, 0, -1, 4e6)}
    storage = {"tiled": True, "blockxsize": TILE, "blockysize": TILE, "compress": "zstd"}
    storage["zstd_level"] = 1
    with rasterio.open(
        path,
        "w",
        "GTiff",
        SIDE,
        SIDE,
        1,
        dtype="uint16",
        nodata=0,
        bigtiff="yes",
        **place,
        **storage,
    ) as target:
        for top, row in rows:
            target.write(row, 1, window=((top, top + TILE), (0, SIDE)))
        target.build_overviews([4, 16, 64])


def write_zarr(path, rows):
    target = zarr.create_array(path, shape=(SIDE, SIDE), dtype="u2", chunks=(TILE, TILE))
    for top, row in rows:
        target[top : top + TILE] = row


def last_tile(path):
    if path.suffix == ".zarr":
        return zarr.open(path)[-TILE:, -TILE:]
    with rasterio.open(path) as source:
        return source.read(1, window=((SIDE - TILE, SIDE), (SIDE - TILE, SIDE)))


@needs_linux
@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize("method", ["auto", "clahe"])
@pytest.mark.parametrize(
    ("name", "write"), [("tiled.tif", write_tiff), ("map.tif", write_map), ("a.zarr", write_zarr)]
)
def test_larger_than_memory(note, pictures, tmp_path, name, write, method):
    with tempfile.TemporaryDirectory(dir=tmp_path) as folder:
        source, result = Path(folder, name), Path(folder, f"enhanced-{name}")
        write(source, rows_of_tiles(pictures.grey((TILE, TILE))))
        words = ["enhance", source, "-o", result, "-m", method, "-q", "--max-pixels", "1e12"]
        start = time.perf_counter()
        peak = 1024 * int(subprocess.check_output([sys.executable, "-c", PROGRAM, *words]))
        seconds = time.perf_counter() - start
        assert last_tile(result).std() > 2 * last_tile(source).std()
    note(f"{SIDE**2 / 1e9:.2f} gigapixels in {seconds:.0f} s, within {peak / 1e6:.0f} MB")
    assert peak < MAX_BYTES
