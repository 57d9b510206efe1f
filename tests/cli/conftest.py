import sys
from dataclasses import replace

import pytest

from tests.cli.running import COLOUR, GREY, Shell, put
from tonewright._io import chunked


@pytest.fixture
def shell(tmp_path, monkeypatch, capsys):
    """Runs commands in a folder that holds grey.png and colour.png."""
    monkeypatch.chdir(tmp_path)
    put("grey.png", GREY)
    put("colour.png", COLOUR)
    return Shell(capsys)


@pytest.fixture
def without_rasterio(monkeypatch):
    monkeypatch.setitem(sys.modules, "rasterio", None)


@pytest.fixture
def small_memory(monkeypatch):
    def shrink():
        for name, size in (("LARGE_BYTES", 1000), ("_CHUNK_BYTES", 1500), ("_BATCH_BYTES", 3000)):
            monkeypatch.setattr(chunked, name, size)

    return shrink


@pytest.fixture
def repeatable_video(monkeypatch):
    """With its vector kernels and threads, x264's size varies by a few bytes from run to run."""
    from tonewright._io.video.encoder import _ENCODERS

    plain = replace(_ENCODERS["h264"], always=("asm=0", "threads=1"))
    monkeypatch.setitem(_ENCODERS, "h264", plain)
