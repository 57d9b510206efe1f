"""The matrix as a picture: a panel for each size and number of threads."""

import platform
import re
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

import tonewright as tw
from benchmarks.matrix import JOBS, KINDS, PANELS
from benchmarks.pictures import SIZES


class Panel(NamedTuple):
    size: str
    threads: int
    # Seconds, with a row for each kind of pixel and a column for each job.
    ours: np.ndarray
    peer: np.ndarray
    copy: np.ndarray

    @property
    def ratios(self):
        return self.peer / self.ours

    @property
    def mean(self):
        return np.exp(np.log(self.ratios).mean())

    @property
    def title(self):
        rows, columns = SIZES[self.size]
        threads = "1 thread" if self.threads == 1 else f"{self.threads} threads"
        return f"{columns}x{rows}, {threads}: geometric mean {self.mean:.2f}x"

    def summary(self):
        wanted = PANELS[self.size, self.threads][0]
        verdict = "met" if self.mean >= wanted else "MISSED"
        return f"{self.title} ({wanted}x {verdict}), least {self.ratios.min():.2f}x"


def panels_of(rows):
    """Those of which every cell was timed."""
    cells = {row["cell"]: row for row in rows}

    def table(panel, name):
        return np.array([[cells[*panel, kind, job][name] for job in JOBS] for kind in KINDS])

    return [
        Panel(*panel, *(table(panel, name) for name in ("ours", "peer", "copy")))
        for panel in PANELS
        if all((*panel, kind, job) in cells for kind in KINDS for job in JOBS)
    ]


def _processor():
    described = Path("/proc/cpuinfo")
    found = described.exists() and re.search(r"model name\s*: (.*)", described.read_text())
    return found[1] if found else platform.machine()


def _milliseconds(seconds):
    return np.format_float_positional(1e3 * seconds, 2, fractional=False, trim="-") + " ms"


def _draw_panel(axes, panel):
    axes.imshow(panel.ratios, cmap="RdBu", norm=LogNorm(1 / 16, 16), aspect="auto")
    for (row, column), ratio in np.ndenumerate(panel.ratios):
        style = {"ha": "center", "color": "black" if 1 / 5 < ratio < 5 else "white"}
        digits = 2 if ratio < 1.095 else 1 if ratio < 10 else 0
        axes.text(column, row, f"{ratio:.{digits}f}x", size=11, weight="bold", **style)
        axes.text(column, row + 0.33, _milliseconds(panel.ours[row, column]), size=8, **style)
    for row, seconds in enumerate(np.median(panel.copy, axis=1)):
        axes.text(len(JOBS), row, _milliseconds(seconds), size=8, ha="center", va="center")
    axes.set_xticks(range(len(JOBS) + 1), [*JOBS, "a copy"])
    axes.set_yticks(range(len(KINDS)), KINDS)
    axes.set_xlim(-0.5, len(JOBS) + 0.5)
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
    axes.set_title(panel.title, loc="left", weight="bold")


def draw(panels, path):
    figure = Figure(figsize=(8, 3.5 * len(panels)), layout="constrained")
    for axes, panel in zip(figure.subplots(len(panels)), panels, strict=True):
        _draw_panel(axes, panel)
    figure.supxlabel(
        "The peer's time over Tonewright's, and Tonewright's time. Blue is faster, red slower.\n"
        f"{_processor()}, {tw.build_info()['simd']}; "
        f"OpenCV {cv2.__version__}, NumPy {np.__version__}",
        size=9,
    )
    figure.savefig(path, dpi=100)
