"""A write that fails is an error with its cause, and leaves the folder as it was."""

import errno
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import rasterio
import zarr

import tonewright as tw
from tests.cli.running import GREY, Shell, put, snapshot
from tests.io.file_helpers import assert_same, camera_exif, noise
from tests.io.test_maps import PLACE, put_map
from tests.io.video_helpers import make
from tests.processes import needs_linux, needs_posix
from tonewright._io import WRITABLE_SUFFIXES
from tonewright._io.video import VIDEO_SUFFIXES
from tonewright._io.writing import draft as drafts

pytestmark = needs_posix
NOISE = noise((150, 200), np.uint16)
TILES = {"tiled": True, "blockxsize": 32, "blockysize": 32}


def with_mask_and_overviews(target):
    target.write_mask(NOISE > 9000)
    target.build_overviews([2, 4])


MAPS = {
    "plain": {},
    "deflate": {"compress": "deflate"},
    "tiles": {"compress": "zstd", **TILES},
    "overviews": {"then": with_mask_and_overviews, **TILES},
    "cloud-optimized": {"driver": "COG", "blocksize": 128},
}


@pytest.fixture
def shell(shell, capfd):
    """It also sees what C libraries print."""
    return Shell(capfd)


@pytest.fixture
def capsys():
    """It cannot be used beside capfd."""


@contextmanager
def room_for(size):
    """The system's own limit, which no library can get around."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def size_of(name):
    return max(map(len, snapshot(name).values())) if Path(name).is_dir() else os.stat(name).st_size  # noqa: PTH116


def assert_fails_anywhere(shell, line, name):
    """`line` writes the file `name`, which is then replaced."""
    shell.notes(f"{line} -o {name}")
    size, entries = size_of(name), sorted(Path().rglob("*"))
    # The message itself goes to a file, and must fit.
    for room in {200, size // 2, size - 3000, size - 1}:
        if room >= 200:
            with room_for(room):
                message = shell.refuses(f"{line} -o {name} --overwrite")
            assert message == f"tonewright: {name}: cannot write: File too large"
            assert sorted(Path().rglob("*")) == entries
    with room_for(size - 1):
        shell.refuses(f"{line} -o new-{name}")
    assert sorted(Path().rglob("*")) == entries


@pytest.mark.parametrize("suffix", sorted(WRITABLE_SUFFIXES))
def test_every_format(shell, suffix):
    put("a.png", NOISE)
    assert_fails_anywhere(shell, "enhance a.png", f"b{suffix}")


@pytest.mark.parametrize("suffix", sorted(VIDEO_SUFFIXES))
@pytest.mark.usefixtures("repeatable_video")
def test_every_kind_of_video(shell, suffix):
    make("a.mp4", picture=noise((48, 80)), sound="aac", sample_aspect_ratio=2)
    assert_fails_anywhere(shell, "enhance a.mp4", f"b{suffix}")


@pytest.mark.parametrize("options", [{}, {"compression": "lzw"}, {"tile": (32, 32)}])
@pytest.mark.parametrize("suffix", [".tif", ".zarr"])
@pytest.mark.parametrize("in_chunks", [False, True])
def test_tiffs_and_chunks(shell, small_memory, options, suffix, in_chunks):
    put("a.tif", NOISE[:64], **options)
    if in_chunks:
        small_memory()
    assert_fails_anywhere(shell, "enhance a.tif -m negative", f"b{suffix}")


def test_what_is_added_to_a_finished_tiff(shell):
    from PIL import Image

    Image.fromarray(GREY).save("a.jpg", exif=camera_exif())
    assert_fails_anywhere(shell, "enhance a.jpg", "b.tif")


@pytest.mark.parametrize("kind", MAPS)
@pytest.mark.parametrize("in_chunks", [False, True])
def test_maps(shell, small_memory, kind, in_chunks):
    put_map(NOISE, **MAPS[kind])
    if in_chunks:
        small_memory()
    assert_fails_anywhere(shell, "enhance a.tif -m negative", "b.tif")


def test_gdal_reads_back_a_directory_that_never_reached_the_disk(shell):
    put_map(np.dstack([NOISE] * 3), with_mask_and_overviews, interleave="band", compress="lzw")
    for room in range(100, 900, 37):
        with room_for(room):
            assert shell.refuses("enhance a.tif -o b.tif").endswith("File too large")


@pytest.mark.parametrize("kind", ["overviews", "cloud-optimized"])
def test_more_than_memory_can_stand_in_for(shell, monkeypatch, kind):
    monkeypatch.setattr(drafts, "_MAX_UNWRITTEN_BYTES", 3000)
    put_map(NOISE, **MAPS[kind])
    before = snapshot()
    with room_for(30_000):
        status, _, errors = shell.attempt("enhance a.tif -o a.tif --overwrite")
    assert (status, errors[-1]) == (1, "tonewright: a.tif: cannot write: File too large")
    assert snapshot() == before


def test_a_map_that_ends_in_empty_tiles(shell):
    """GDAL makes those by lengthening the file."""
    pixels = NOISE * (np.arange(150) < 20)[:, None]
    put_map(pixels, **TILES)
    assert_fails_anywhere(shell, "enhance a.tif --amount 0", "b.tif")
    with rasterio.open("b.tif") as result:
        assert_same(result.read(1), pixels)


@pytest.mark.parametrize("in_chunks", [False, True])
def test_a_zarr_array_of_many_chunks(shell, small_memory, in_chunks):
    zarr.create_array("a.zarr", data=NOISE, chunks=(25, 25))
    if in_chunks:
        small_memory()
    assert_fails_anywhere(shell, "enhance a.zarr -m negative", "b.zarr")


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".webp", ".tif", ".pdf", ".svg"])
def test_sheets(shell, suffix, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    assert_fails_anywhere(shell, "compare grey.png -m equalize", f"b{suffix}")


@pytest.mark.parametrize("name", ["b.json", "b.cube"])
def test_curves(shell, name):
    assert_fails_anywhere(shell, "fit grey.png", name)
    before = snapshot()
    for room in (0, size_of(name) - 1):
        with room_for(room), pytest.raises(OSError, match=f"File too large: '{name}'"):
            tw.fit(GREY).save(name)
    assert snapshot() == before


@pytest.mark.parametrize("source", ["a.tif", "a.mp4", "a.zarr"])
@pytest.mark.usefixtures("repeatable_video")
def test_a_disk_that_is_full_for_one_write(shell, monkeypatch, source):
    put_map(NOISE, with_mask_and_overviews, compress="deflate", **TILES)
    make("a.mp4")
    zarr.create_array("a.zarr", data=NOISE, chunks=(75, 100))
    writes, failing = [], None

    class Disk(drafts.io.FileIO):
        def write(self, data):
            writes.append(data)
            if len(writes) == failing:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            return super().write(data)

    monkeypatch.setattr(drafts, "_CheckedFile", type("File", (drafts._CheckedFile, Disk), {}))
    shell(f"enhance {source} -o out")
    for failing in {*np.linspace(1, len(writes), 12, dtype=int)}:  # noqa: B007
        writes.clear()
        message = shell.refuses(f"enhance {source} -o {source} --overwrite")
        assert message.endswith("cannot write: No space left on device")


@pytest.mark.parametrize("source", ["a.tif", "a.mp4"])
def test_a_signal_inside_a_library_is_not_lost(shell, monkeypatch, source):
    put_map(NOISE)
    make("a.mp4")
    write = drafts._CheckedFile.write

    def interrupted(file, data):
        signal.raise_signal(signal.SIGTERM)
        return write(file, data)

    monkeypatch.setattr(drafts._CheckedFile, "write", interrupted)
    before, outcome = snapshot(), shell.attempt(f"enhance {source} -o {source} --overwrite")
    assert (outcome, snapshot()) == ((128 + signal.SIGTERM, "", []), before)


@pytest.mark.parametrize("name", ["b.png", "b.zarr"])
def test_the_data_is_durable_before_it_replaces_any(shell, monkeypatch, name):
    def contents():
        return snapshot(name) or {name: Path(name).read_bytes()}

    shell(f"enhance grey.png -o {name}")
    old, while_old = contents(), {}

    def note(descriptor):
        while_old.setdefault(os.fstat(descriptor).st_ino, contents() == old)

    monkeypatch.setattr(os, "fsync", note)
    shell(f"enhance grey.png -o {name} --overwrite -m negative")
    assert all(while_old.get(each.stat().st_ino) for each in [Path(name), *Path(name).rglob("*")])
    assert while_old[Path().stat().st_ino] is False  # Then the new name is made durable.

    def fail(descriptor):
        raise OSError(errno.EIO, os.strerror(errno.EIO))

    monkeypatch.setattr(os, "fsync", fail)
    assert "Input/output error" in shell.refuses(f"enhance grey.png -o {name} --overwrite")


def test_many_maps_at_once(shell):
    Path("in").mkdir()
    for number in range(12):
        put_map(NOISE + np.uint16(number), **[*MAPS.values()][number % len(MAPS)])
        Path("a.tif").rename(f"in/{number}.tif")
    shell("enhance in -o out --jobs 4 --amount 0")
    for number in range(12):
        with rasterio.open(f"out/{number}.tif") as result:
            assert_same(result.read(1), NOISE + np.uint16(number))
            assert result.crs == PLACE["crs"]


@needs_linux
@pytest.mark.parametrize("line", ["enhance grey.png -o -", "measure grey.png --json", "--version"])
def test_standard_output_that_is_full(shell, line):
    with Path("/dev/full").open("wb") as full:
        command = [sys.executable, "-m", "tonewright", *line.split()]
        run = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    message = "tonewright: standard output: cannot write: No space left on device\n"
    assert (run.returncode, run.stderr) == (1, message)


def test_a_curve_goes_down_a_pipe_and_does_not_replace_it(shell):
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    tw.Curve([0, 1]).save("pipe")
    assert os.read(reader, 30) == b'{"format": "tonewright-curve",'
    os.close(reader)
