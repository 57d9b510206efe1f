"""Pipes, `~`, patterns and odd names."""

import io
import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import av
import imagecodecs
import pytest
import tifffile

import tonewright as tw
from tests.cli.running import COLOUR, GREY, get, put, snapshot
from tests.cli.test_documented import put_video
from tests.io.file_helpers import assert_same

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX names and pipes")


def piped(line, data=b""):
    command = [sys.executable, "-m", "tonewright", *line.split()]
    Path("temporary").mkdir(exist_ok=True)
    environment = os.environ | {"TMPDIR": str(Path("temporary").absolute())}
    done = subprocess.run(command, input=data, capture_output=True, env=environment, check=False)
    assert not [*Path("temporary").iterdir()]
    return done.returncode, done.stdout, done.stderr.decode()


def test_standard_input_and_output(shell):
    before = snapshot()
    status, out, errors = piped("enhance - -o -", before["colour.png"])
    assert (status, errors) == (0, "")
    assert_same(imagecodecs.png_decode(out), tw.enhance(COLOUR))
    assert out.endswith(b"IEND\xaeB`\x82")
    _, out, _ = piped("enhance grey.png -o - --format tif")
    assert_same(tifffile.imread(io.BytesIO(out)), tw.enhance(GREY))
    assert snapshot() == before


def test_every_command_takes_pipes(shell):
    picture = Path("grey.png").read_bytes()
    _, curve, _ = piped("fit - -o - -m equalize", picture)
    assert piped("apply - grey.png -o a.png", curve)[0] == 0
    assert_same(get("a.png"), tw.equalize(GREY))
    assert json.loads(piped("measure - --json", picture)[1])[0]["file"] == "standard input"
    assert piped("compare - -o - -m equalize", picture)[1].startswith(b"\x89PNG")
    assert piped("enhance - -o folder", picture)[1].strip().endswith(b"stdin.png")


def test_a_video_through_pipes(shell):
    put_video("in.mp4")
    _, out, _ = piped("enhance - -o - --format mkv", Path("in.mp4").read_bytes())
    _, out, _ = piped("enhance - -o -", out)
    assert b"matroska" in out[:60]
    with av.open(io.BytesIO(out)) as container:
        assert len([*container.decode(video=0)]) == 3


@pytest.mark.parametrize(
    ("line", "data", "message"),
    [
        ("enhance - -o -", b"", "standard input: the file is empty"),
        ("enhance - -o -", b"junk", "standard input: not an image"),
        ("enhance - -o a.png --mask -", b"", "standard input (-) can be given only once"),
        ("enhance grey.png colour.png -o -", b"", "a pipe takes one image, not 2"),
        ("enhance colour.png -o - --format pgm", b"", "standard output: PGM cannot hold colour"),
        ("enhance grey.png -o - --format zarr", b"", "a Zarr array is a folder"),
    ],
)
def test_mistakes_with_pipes(shell, line, data, message):
    status, out, errors = piped(line, data)
    assert (status != 0, out) == (True, b"")
    assert errors.startswith(f"tonewright: {message}")


def test_a_terminal_is_no_pipe(shell, monkeypatch):
    for name in ("stdin", "stdout"):
        monkeypatch.setattr(getattr(sys, name), "isatty", lambda: True)
    assert "nothing is piped in" in shell.refuses("enhance - -o a.png", 2)
    assert "is a terminal" in shell.refuses("enhance grey.png -o -", 2)


@posix_only
def test_named_pipes(shell):
    os.mkfifo("in")
    os.mkfifo("out.tif")
    received = []

    def other_end():
        Path("in").write_bytes(Path("grey.png").read_bytes())
        received.append(Path("out.tif").read_bytes())

    thread = threading.Thread(target=other_end, daemon=True)
    thread.start()
    assert shell("enhance in -o out.tif") == "wrote out.tif\n"
    thread.join()
    assert_same(tifffile.imread(io.BytesIO(received[0])), tw.enhance(GREY))


def test_a_quoted_tilde(shell, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(Path("home").absolute()))
    put("home/a.png", GREY)
    shell("enhance '~/*.png' --output=~/out -m match --reference '~/a.png'")
    assert set(snapshot("home")) == {"a.png", "out/a.png"}


@pytest.mark.parametrize(
    ("pattern", "found"),
    [
        ("Shoot [2024]", {"a.png", "B.PNG"}),
        ("Shoot [2024]/*.png", {"a.png", "B.PNG"}),
        ("Shoot [2024]/[ab].PNG", {"a.png"}),
        ("Shoot [2024]/**", {"a.png", "B.PNG", "sub/c.png"}),
        ("**/Shoot [2024]/sub/*", {"Shoot [2024]/sub/c.png"}),
        ("Shoot [12]/*.png", {"Shoot 2/d.png"}),
    ],
)
def test_patterns(shell, pattern, found):
    for name in ("a.png", "B.PNG", "sub/c.png", ".hidden.png", "../Shoot 2/d.png"):
        put(f"Shoot [2024]/{name}", GREY)
    shell(f"enhance '{pattern}' -o out")
    assert set(snapshot("out")) == found


def test_skipped_images_are_named_apart_from_junk(shell):
    for name in ("a.CR2", "b.nef", "c.psd", "Thumbs.db", "notes.txt"):
        Path(name).write_text("x")
    put("picture.bak", GREY)
    status, _, errors = shell.attempt("enhance . -o out")
    assert status == 0
    assert [line.removeprefix("tonewright: .: skipping ").split(",")[:2] for line in errors] == [
        ["a.CR2", " b.nef: camera raw"],
        ["c.psd: a format that is not read"],
        ["picture.bak: PNG with another suffix", " which is read only if it is named"],
        ["2 files of another kind", " such as Thumbs.db"],
    ]


@posix_only
def test_control_characters_are_escaped(shell):
    name = "a\x1b[2J\n\u202eé.png"
    put(name, GREY)
    printed = [shell(f"enhance '{name}' -o out"), shell(f"measure '{name}'")]
    printed.append(shell.refuses(f"enhance '{name}' -o out"))
    for text in printed:
        assert r"a\x1b[2J\n\u202eé.png" in text
