"""Every command that the README and the manual show."""

import re
import shutil
from pathlib import Path

import av
import numpy as np
import pytest
from pydicom.data import get_testdata_file

from tests.cli.running import COLOUR, get, put
from tests.samples import ROOT

PAGES = sorted((ROOT / "docs").glob("*.md"))
TUTORIAL = ROOT / "docs" / "tutorial.md"
COMMAND = re.compile(r"^tonewright (.*)$", re.MULTILINE)


def put_video(name):
    with av.open(name, "w") as container:
        stream = container.add_stream("mpeg4", rate=25, width=64, height=48)
        pixels = np.resize(COLOUR, (48, 64, 3))
        for _ in range(3):
            container.mux(stream.encode(av.VideoFrame.from_ndarray(pixels, format="rgb24")))
        container.mux(stream.encode())


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page != TUTORIAL and COMMAND.search(page.read_text())],
    ids=lambda page: page.name,
)
def test_documented_commands(shell, page):
    put("photo.jpg", COLOUR)
    for folder in ("scans", "retouched", "day1", "day2", "day3"):
        Path(folder).mkdir()
        put(f"{folder}/one.png", COLOUR)
    shutil.copy(get_testdata_file("CT_small.dcm", download=False), "head.dcm")
    put_video("in.mp4")
    put_video("in.mov")
    for command in COMMAND.findall(page.read_text()):
        status, _, errors = shell.attempt(command)
        assert status == 0, errors
        assert all(Path(output).exists() for output in re.findall(r" -o (\S+)", command))


def followed(page, shell):
    """With no files but those that the page makes. Returns the names that its Python defines."""
    names = {}
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page.read_text(), re.DOTALL):
        if language == "python":
            exec(block, names)
        for command in COMMAND.findall(block):
            shell(f"{command} --quiet")
    return names


def test_the_readme_leaves_a_picture_whose_gain_is_plain(shell):
    followed(ROOT / "README.md", shell)
    dark, better, _ = np.hsplit(get("compared.png"), 3)
    assert better.std() > 3 * dark.std()
    assert np.array_equal(get("better.png"), better)


def test_the_tutorial_from_top_to_bottom(shell):
    names = followed(TUTORIAL, shell)
    assert np.array_equal(get("scan.png"), names["for_screen"])
    assert np.array_equal(get("graded/2.png"), names["graded"])
    # The shots overlap, and only a shared curve treats that part alike in both.
    for folder, is_alike in (("enhanced", False), ("matched", True)):
        first, second = get(f"{folder}/0.png"), get(f"{folder}/1.png")
        assert np.array_equal(first[:, 75:], second[:, :-75]) == is_alike
