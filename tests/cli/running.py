"""Running the command line inside the test's process, in a folder of its own."""

import shlex
from pathlib import Path
from typing import NamedTuple

import imagecodecs
import numpy as np
import pytest
import tifffile
from skimage import data

from tonewright._cli import main

GREY = data.camera()[100:340:5, 150:470:5] // 3 + 60
COLOUR = data.astronaut()[:240:5, 100:420:5] // 2 + 30
DEEP = GREY.astype(np.uint16) * 37 + 5000


class Outcome(NamedTuple):
    status: int
    out: str
    errors: list


class Shell:
    def __init__(self, capsys):
        self._capsys = capsys

    def attempt(self, line):
        status = main(shlex.split(line))
        out, errors = self._capsys.readouterr()
        return Outcome(status, out, errors.splitlines())

    def __call__(self, line):
        """The output of a command that must succeed without complaint."""
        status, out, errors = self.attempt(line)
        assert (status, errors) == (0, []), errors
        return out

    def notes(self, line):
        """The notes of a command that must succeed, without the names before them."""
        status, _, errors = self.attempt(line)
        assert status == 0, errors
        return [error.split(": note: ", 1)[1] for error in errors]

    def refuses(self, line, status=1):
        """The one line of error of a command that must fail and change no file."""
        before = snapshot()
        outcome = self.attempt(line)
        assert (outcome.status, len(outcome.errors)) == (status, 1), outcome
        assert snapshot() == before
        return outcome.errors[0]

    def help(self, line):
        with pytest.raises(SystemExit, match="0"):
            main([*shlex.split(line), "--help"])
        return " ".join(self._capsys.readouterr().out.split())


def snapshot(folder="."):
    found = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def put(name, pixels, **options):
    """Write a file without the code under test."""
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".tif":
        is_rgb = pixels.shape[-1] == 3
        tifffile.imwrite(path, pixels, **{"photometric": "rgb" if is_rgb else 1, **options})
    else:
        path.write_bytes(imagecodecs.png_encode(np.ascontiguousarray(pixels)))


def get(name):
    if Path(name).suffix == ".tif":
        with tifffile.TiffFile(name) as tiff:
            pages = [page.asarray() for page in tiff.pages]
        return np.stack(pages) if len(pages) > 1 else pages[0]
    return imagecodecs.imread(name, memmap=False)


def nodata_tag(value):
    return {"extratags": [(42113, "s", 0, str(value), False)]}
