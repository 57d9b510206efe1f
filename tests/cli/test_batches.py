"""Finding inputs, naming outputs, and losing nothing."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from pydicom.data import get_testdata_file

import tonewright as tw
from tests.cli.running import COLOUR, GREY, get, put, snapshot
from tests.io.file_helpers import assert_same
from tests.samples import data_files, needs_data
from tonewright import _io as files
from tonewright._api.video.enhancer import enhanced_in_place
from tonewright._io.images import png


def python(*words):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, check=False)


def test_as_a_module(shell):
    assert python("-m", "tonewright", "--version").stdout == f"tonewright {tw.__version__}\n"
    failed = python("-m", "tonewright", "enhance", "absent.png", "-o", "out.png")
    assert failed.returncode == 1
    assert failed.stderr == "tonewright: absent.png: cannot read: No such file or directory\n"


def test_start_up_loads_only_what_the_file_needs(shell):
    code = (
        "import sys; from tonewright._cli import main;"
        "main('enhance colour.png -o out.png -q'.split()); print(*sys.modules)"
    )
    loaded = set(python("-c", code).stdout.split())
    assert "imagecodecs" in loaded
    assert not {"matplotlib", "tifffile", "pydicom", "tqdm", "highspy", "av", "PIL"} & loaded


def test_commands(shell):
    assert "compare" in shell("--help")
    assert shell.attempt("").status == 2
    assert "must be one of enhance, fit" in shell.refuses("grey.png", 2)
    for command in ("enhance", "fit", "apply", "compare", "measure"):
        assert "--max-pixels" in shell.help(command)


@pytest.mark.parametrize("jobs", [1, 3])
def test_folders(shell, jobs):
    for name in ("a b.PNG", "café [1].png", "sub/c.tif", ".hidden.png", ".git/d.png"):
        put(f"in/{name}", GREY)
    assert shell(f"enhance in -o flat -j {jobs}") == "wrote 2 files to flat\n"
    assert set(snapshot("flat")) == {"a b.PNG", "café [1].png"}
    for _ in range(2):  # The second run must not take up the first one's results.
        shell(f"enhance in -r -o in/new --format tif --overwrite -j {jobs}")
        assert set(snapshot("in/new")) == {"a b.tif", "café [1].tif", "sub/c.tif"}
    assert_same(get("in/new/sub/c.tif"), tw.enhance(GREY))


def test_patterns_and_repeats(shell):
    for name in ("in/a/x.png", "in/b/x.png", "in/b/y.tif", "odd[1].png", "-dash.png"):
        put(name, GREY)
    shell("enhance 'in/**/*.png' 'odd[1].png' -o out in/a/x.png ./grey.png grey.png")
    assert set(snapshot("out")) == {"a/x.png", "b/x.png", "odd[1].png", "grey.png"}
    shell("enhance -o dash.png -- -dash.png")
    assert "*.gif: no images match" in shell.refuses("enhance '*.gif' -o out")
    assert "--recursive" in shell.refuses("enhance in -o out")


@pytest.mark.parametrize(
    ("output", "written"),
    [("new/deep/a.tif", "new/deep/a.tif"), ("new", "new/grey.png"), ("v1.2/", "v1.2/grey.png")],
)
def test_an_output_is_a_file_or_a_folder(shell, output, written):
    shell(f"enhance grey.png -o {output}")
    assert_same(get(written), tw.enhance(GREY))


def test_dicom_names_and_other_files(shell):
    put("in/scan.tif", GREY)
    Path("in/notes.txt").write_text("notes")
    for name in ("scan.dcm", "other.dcm", "1.2.840.1", "1.2.840.2"):
        shutil.copy(get_testdata_file("CT_small.dcm", download=False), f"in/{name}")
    status, _, (skipped, *notes) = shell.attempt("enhance in -o out")
    assert status == 0
    assert "skipping 1 file of another kind, such as notes.txt" in skipped
    assert notes == [
        f"tonewright: {name}: note: its patient and study data are left out"
        for name in (
            Path("in/1.2.840.1"),
            Path("in/1.2.840.2"),
            Path("in/other.dcm"),
            "1 more file",
        )
    ]
    names = {"scan.tif", "scan.dcm.tif", "other.tif", "1.2.840.1.tif", "1.2.840.2.tif"}
    assert set(snapshot("out")) == names
    assert len(shell("measure out --original in").splitlines()) == 1 + len(names) + 1


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("grey.png -o colour.png", 1, "colour.png: already exists; pass --overwrite"),
        ("grey.png -o grey.png", 1, "already exists"),
        ("grey.png sub/grey.png -o out", 1, "output of both grey.png and sub/grey.png"),
        ("sub -o out --format jpg --overwrite", 1, "output of both"),
        ("grey.png sub/grey.tif -o sub --format tif --overwrite", 1, "is an input"),
        ("grey.png colour.png -o out.png", 2, "2 inputs need a folder"),
        ("grey.png -o out.xyz", 1, "out.xyz: the suffix names no known format"),
        ("grey.png -o out.png --format tif", 2, "contradicts"),
        ("grey.png -o out --format dcm", 2, "--format must be one of"),
        ("grey.png -o colour.png/out.png", 1, "colour.png: cannot make this folder"),
        ("grey.png -o out.png --max-pixels 1e3", 1, "grey.png: claims at least 3,072 pixels"),
        ("grey.png -o out.png --jobs 0", 2, "--jobs must be a positive integer"),
        ("grey.png -o ''", 2, "--output is empty"),
        ("'' -o out", 1, "cannot read"),
        ("grey.png", 2, "required: -o/--output"),
    ],
)
def test_refusals(shell, line, status, message):
    put("sub/grey.png", GREY)
    put("sub/grey.tif", GREY)
    assert message in shell.refuses(f"enhance {line}", status)


def test_overwriting_in_place(shell):
    shell("enhance . -o . --overwrite -m equalize")
    assert_same(get("colour.png"), tw.equalize(COLOUR))
    assert set(snapshot()) == {"grey.png", "colour.png"}


@pytest.mark.parametrize("flags", ["-j 1", "-j 2", "--shared-curve"])
def test_a_batch_goes_on_after_a_failure(shell, flags):
    Path("cut.png").write_bytes(Path("grey.png").read_bytes()[:200])
    status, out, errors = shell.attempt(f"enhance cut.png grey.png no.png colour.png -o o {flags}")
    assert status == 1
    assert [line.split(": ")[1] for line in errors] == ["no.png", "cut.png"]
    assert out == "wrote 2 files to o; 2 failed\n"
    assert set(snapshot("o")) == {"grey.png", "colour.png"}


def test_the_progress_bar_is_for_terminals(shell, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "0/2" in "".join(shell.attempt("enhance grey.png colour.png -o a").errors)
    assert shell("enhance grey.png colour.png -o b --quiet") == ""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_nothing_half_written(shell, monkeypatch, number):
    def write(pages, path):
        path.write_bytes(b"half")
        signal.raise_signal(number)

    monkeypatch.setattr(png, "write", write)
    before, handler = snapshot(), signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert shell.attempt("enhance grey.png -o colour.png --overwrite").status == 128 + number
    finally:
        signal.signal(signal.SIGINT, handler)
    assert snapshot() == before
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


@pytest.mark.skipif(sys.platform != "linux", reason="needs a file system that takes any bytes")
def test_names_that_are_not_text(shell):
    name = os.fsdecode(b"caf\xe9.png")
    put(name, GREY)
    assert "caf" in shell(f"enhance {name} -o out")
    assert "exists" in shell.refuses(f"enhance {name} -o out")


def test_a_missing_extra_is_named(shell, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert 'pip install ".[cli]"' in shell.refuses("compare grey.png -o sheet.png")


def test_videos_are_handed_on(shell, monkeypatch):
    calls = []
    monkeypatch.setattr("tonewright._cli.convert.enhance_video", lambda *a: calls.append(a) or [])
    Path("a.MP4").touch()
    shell("enhance . -o out --format tif -m clahe --clip-limit 3")
    paths = Path("a.MP4"), Path("out/a.MP4")
    ((source, target, enhancing, *others),) = calls
    assert (source, target, *others) == (
        *paths,
        {"clip_limit": 3},
        False,
        False,
        2**31,
        None,
        False,
        None,
    )
    assert (enhancing.func, enhancing.args) == (enhanced_in_place, ("clahe",))
    assert "grey.png: only a video (.3g2, .3gp, .avi, " in shell.refuses(
        "enhance grey.png -o a.mp4"
    )
    assert "suffix of a video" in shell.refuses("enhance a.MP4 -o a.png")
    assert "a video can only" in shell.refuses("measure a.MP4")


@needs_data
@pytest.mark.parametrize("path", data_files("formats", "deep"), ids=lambda path: path.name)
def test_real_files(shell, path):
    notes = shell.notes(f"enhance '{path}' -o out")
    assert len(notes) == 2 * (path.suffix == ".dcm"), notes  # Its patient, and its window.
    (result,) = Path("out").iterdir()
    for old, new in zip(files.read(path).pages, files.read(result).pages, strict=True):
        assert (new.pixels.shape, new.pixels.dtype) == (old.pixels.shape, old.pixels.dtype)
        nodata = -32768 if path.suffix == ".dcm" else old.nodata  # Padding becomes black.
        assert (new.role, new.alpha, str(new.nodata)) == (old.role, old.alpha, str(nodata))
