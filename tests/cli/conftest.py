import sys

import pytest

from tests.cli.running import COLOUR, GREY, Shell, put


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
