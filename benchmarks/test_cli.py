"""The command on a 10-megapixel JPEG: where its time goes, and a script that uses OpenCV."""

import statistics
import subprocess
import sys
import time

import pytest
from PIL import Image

import tonewright as tw
from tonewright import _io as files
from tonewright._cli.pages import enhance_document
from tonewright._cli.recipe import Recipe
from tonewright._plan.method import METHODS

SIZE = (2592, 3888)
OPENCV_SCRIPT = """
import sys, cv2
lab = cv2.cvtColor(cv2.imread(sys.argv[1]), cv2.COLOR_BGR2Lab)
lab[..., 0] = cv2.createCLAHE(2.0).apply(lab[..., 0])
full_colour = [cv2.IMWRITE_JPEG_SAMPLING_FACTOR, cv2.IMWRITE_JPEG_SAMPLING_FACTOR_444]
cv2.imwrite(sys.argv[2], cv2.cvtColor(lab, cv2.COLOR_Lab2BGR), full_colour)
"""


@pytest.fixture
def photo(pictures, tmp_path, threads, monkeypatch):
    monkeypatch.setenv("TONEWRIGHT_THREADS", str(threads))
    monkeypatch.setenv("OPENCV_FOR_THREADS_NUM", str(threads))
    Image.fromarray(pictures.rgb(SIZE)).save(tmp_path / "photo.jpg", quality=92)
    return tmp_path / "photo.jpg"


def python(*words):
    subprocess.run([sys.executable, *words], check=True)


def command(source):
    result = source.with_name("result.jpg")
    result.unlink(missing_ok=True)
    python("-m", "tonewright", "enhance", source, "-o", result, "--quiet")


def test_command_on_10_megapixels(race, photo):
    race(
        lambda: command(photo),
        lambda: python("-c", OPENCV_SCRIPT, photo, photo.with_name("peer.jpg")),
        "a script with OpenCV's Lab and CLAHE",
    )


def test_parts_of_the_command(benchmark, note, photo):
    tiny, result = photo.with_name("tiny.jpg"), photo.with_name("part.jpg")
    Image.new("RGB", (8, 8)).save(tiny)
    document, recipe = files.read(photo), Recipe({}, METHODS["auto"])
    enhanced = benchmark(enhance_document, document, recipe, result)
    assert (enhanced.pages[0].pixels == tw.enhance(document.pages[0].pixels)).all()

    def encode():
        result.unlink(missing_ok=True)
        files.write(enhanced, result)

    parts = {
        "start-up": lambda: command(tiny),
        "decoding": lambda: files.read(photo),
        "enhancing": lambda: enhance_document(document, recipe, result),
        "encoding": encode,
    }
    rounds = 7 if benchmark.enabled else 1
    times = {name: median_seconds(part, rounds) for name, part in parts.items()}
    numpy_alone = median_seconds(lambda: python("-c", "import numpy"), rounds)
    if benchmark.enabled:
        total = sum(times.values())
        note(", ".join(f"{name} {1e3 * t:.0f} ms ({t / total:.0%})" for name, t in times.items()))
        note(f"Python and NumPy take {1e3 * numpy_alone:.0f} ms of the start-up")


def median_seconds(call, rounds):
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)
