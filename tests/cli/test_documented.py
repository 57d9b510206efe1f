"""Every command that the README and the manual show."""

import re
from pathlib import Path

import av
import numpy as np
import pytest

from tests.cli.running import COLOUR, put
from tests.samples import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMAND = re.compile(r"^tonewright (.*)$", re.MULTILINE)


def put_video(name):
    with av.open(name, "w") as container:
        stream = container.add_stream("mpeg4", rate=25, width=64, height=48)
        pixels = np.resize(COLOUR, (48, 64, 3))
        for _ in range(3):
            container.mux(stream.encode(av.VideoFrame.from_ndarray(pixels, format="rgb24")))
        container.mux(stream.encode())


@pytest.mark.parametrize(
    "page", [page for page in PAGES if COMMAND.search(page.read_text())], ids=lambda page: page.name
)
def test_documented_commands(shell, page):
    put("photo.jpg", COLOUR)
    for folder in ("scans", "day1", "day2", "day3"):
        Path(folder).mkdir()
        put(f"{folder}/one.png", COLOUR)
    put_video("in.mp4")
    put_video("in.mov")
    for command in COMMAND.findall(page.read_text()):
        # The pages use some output names twice.
        status, _, errors = shell.attempt(command + " --overwrite" * (" -o " in command))
        assert status == 0, errors
        assert all(Path(output).exists() for output in re.findall(r" -o (\S+)", command))
