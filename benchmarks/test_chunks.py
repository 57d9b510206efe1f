"""Tiled CLAHE from one Zarr array on disk to another, on two worker processes.

It takes 16 GB of disk and some minutes, so it runs only with TONEWRIGHT_GIGAPIXELS=4.
"""

import math
import os
import resource
import shutil
import sys
import tempfile
import time
from pathlib import Path

import dask.array as da
import numpy as np
import pytest
import zarr
from distributed import Client, LocalCluster

import tonewright as tw

GIGAPIXELS = float(os.environ.get("TONEWRIGHT_GIGAPIXELS", "0"))
CHUNK = 4096
WORKER_MEMORY = 10**9


def peak_memory():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


def on_disk(path, side):
    return zarr.create_array(
        path, shape=(side, side), chunks=(CHUNK, CHUNK), dtype="u2", compressors=None
    )


def nanoseconds_per_pixel(photo, pixels):
    side = math.isqrt(int(pixels))
    with tempfile.TemporaryDirectory() as folder:
        source, result = (on_disk(Path(folder, name), side) for name in ("in", "out"))
        for top in range(0, side, CHUNK):
            for left in range(0, side, CHUNK):
                part = photo[: side - top, : side - left] + np.uint16((top + left) * 2000 // side)
                source[top : top + CHUNK, left : left + CHUNK] = part
        start = time.perf_counter()
        tw.clahe(da.from_zarr(source)).store(result, lock=False)
        seconds = time.perf_counter() - start
        assert result[-500:, -500:].mean() > source[-500:, -500:].mean()
    return 1e9 * seconds / side**2


@pytest.mark.skipif(not GIGAPIXELS, reason="set TONEWRIGHT_GIGAPIXELS=4")
def test_larger_than_memory(note, pictures):
    pixels = GIGAPIXELS * 1e9
    needed = 4 * (math.sqrt(pixels) + CHUNK) ** 2
    if shutil.disk_usage(tempfile.gettempdir()).free < needed + 2e9:
        pytest.skip(f"needs {needed / 1e9:.0f} GB in {tempfile.gettempdir()}")
    photo = pictures.deep((CHUNK, CHUNK))
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            memory_limit=WORKER_MEMORY,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
        ) as cluster,
        Client(cluster) as client,
    ):
        workers = client.run(os.getpid)
        nanoseconds_per_pixel(photo, 2 * CHUNK**2)  # The workers import what they need.
        tenth, whole = (nanoseconds_per_pixel(photo, each) for each in (pixels / 10, pixels))
        assert client.run(os.getpid) == workers, "a worker ran out of memory"
        peak = max(client.run(peak_memory).values())
    note(
        f"{GIGAPIXELS:g} gigapixels at {whole:.2f} ns a pixel, a tenth at {tenth:.2f}: "
        f"{whole / tenth:.2f}x, 2x {'met' if whole <= 2 * tenth else 'MISSED'}; "
        f"a worker held {peak / 1e6:.0f} MB, 1 GB {'met' if peak <= WORKER_MEMORY else 'MISSED'}"
    )
