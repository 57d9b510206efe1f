"""tonewright bench."""

import itertools
import json
import sys
from argparse import Namespace
from collections.abc import Generator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from ... import _core
from ... import _io as files
from ..._api.enhance import enhance
from ..._bench.calls import CALLS, JOBS, Call
from ..._bench.pictures import SIZES, Pictures, Size, generated, size_of
from ..._bench.results import (
    Panel,
    Result,
    described_machine,
    machine_lines,
    panels_of,
    peers_with,
    timed,
)
from ..._io.errors import FileError, blame
from ..._plan.types import Array
from ..errors import UsageError
from ..figures import check_figure_path, save_figure
from ..parser import Parser
from ..report import say

# For each side of each call.
_SECONDS = 0.12
# Eight tiles need pixels, and the peers count in 32 bits.
_SHORTEST_SIDE, _MOST_PIXELS = 32, 1 << 27
_DOTS_PER_INCH = 100


def run(arguments: Namespace) -> int:
    calls = _chosen(arguments.filter)
    chart = arguments.chart and Path(arguments.chart)
    if chart:
        check_figure_path(chart, "chart", arguments.overwrite, arguments.input)
    pictures = Pictures(_photograph(arguments) if arguments.input else generated())
    machine = described_machine()
    with closing(_results(calls, pictures, arguments)) as results:
        panels = panels_of(results)
    say(
        json.dumps(_document(panels, machine), indent=2)
        if arguments.json
        else _table(panels, machine)
    )
    if chart:
        from ..._bench.chart import drawn

        save_figure(drawn(panels, machine), chart, arguments.overwrite, _DOTS_PER_INCH)
    return 0


def parse(words: Sequence[str]) -> Namespace:
    parser = Parser(
        "bench",
        "[IMAGE] [options]",
        "Time common jobs, and calls as working programs make them, beside the fastest of NumPy, "
        "OpenCV, ihist and StringZilla that is installed. It takes about a minute.",
    )
    parser.add_argument(
        "input", nargs="?", metavar="IMAGE", help="your own picture (default: a generated one)"
    )
    parser.add_argument(
        "-k",
        "--filter",
        action="append",
        metavar="WORDS",
        help="only the calls that have all these words in their name or group (matrix, working), "
        "as in 'clahe uint8'; may be repeated",
    )
    parser.add_argument(
        "--sizes",
        type=_sizes,
        default="1080p,256",
        metavar="SIZES",
        help=f"with commas between: {', '.join(SIZES)}, WIDTHxHEIGHT, or the side of a square "
        "(default: 1080p,256)",
    )
    parser.add_argument(
        "--threads",
        type=_thread_counts,
        default="1",
        metavar="COUNTS",
        help="with commas between (default: 1)",
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of the table")
    parser.add_argument("--chart", metavar="FILE", help="also draw the results, as in chart.png")
    parser.add_argument("--overwrite", action="store_true", help="replace a chart that exists")
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress")
    parser.add_reading()
    return parser.parse(words)


def _sizes(text: str) -> list[Size]:
    try:
        sizes = [size_of(name.strip()) for name in text.split(",")]
    except ValueError:
        raise UsageError(f"--sizes must be like 1080p,4K,640x480,256, not {text!r}") from None
    if any(min(size) < _SHORTEST_SIDE or size[0] * size[1] > _MOST_PIXELS for size in sizes):
        raise UsageError(
            f"--sizes must have sides of at least {_SHORTEST_SIDE}, and at most {_MOST_PIXELS} "
            f"pixels, not {text!r}"
        )
    return list(dict.fromkeys(sizes))


def _thread_counts(text: str) -> list[int]:
    words = [word.strip() for word in text.split(",")]
    if not all(word.isdecimal() and 1 <= int(word) <= _core.MAX_THREADS for word in words):
        raise UsageError(f"--threads must be integers from 1 to {_core.MAX_THREADS}, not {text!r}")
    return list(dict.fromkeys(map(int, words)))


def _chosen(filters: Sequence[str] | None) -> list[Call]:
    def matches(call: Call, words: str) -> bool:
        return all(word in f"{call.group} {call.name}".lower() for word in words.lower().split())

    for words in filters or ():
        if not any(matches(call, words) for call in CALLS):
            hints = ", ".join([*JOBS, "histogram", "uint8", "RGB", "working"])
            raise UsageError(f"no call has {words!r} in its name; try one of {hints}")
    return [call for call in CALLS if any(matches(call, words) for words in filters or [""])]


def _photograph(arguments: Namespace) -> Array:
    """Its first page as 8-bit RGB, from which all other types are made."""
    path = Path(arguments.input)
    with blame(path, "cannot read"):
        document = files.read(path, arguments.max_pixels, dicom_window=arguments.dicom_window)
        page = document.pages[document.images[0]]
        bands = np.atleast_3d(np.asarray(page.turned().as_rgb().bands))
    colors = bands[..., [0, 1, 2] if bands.shape[2] >= 3 else [0, 0, 0]]
    if colors.dtype != np.uint8:
        colors = enhance(
            colors, "stretch", percentiles=(0.1, 99.9), color="linked", out_dtype=np.uint8
        )
    if not np.ptp(colors, axis=(0, 1)).any():
        raise FileError(path, "has just one colour, so there would be nothing to time")
    return colors


def _results(
    calls: Sequence[Call], pictures: Pictures, arguments: Namespace
) -> Generator[Result, None, None]:
    total, numbers = len(calls) * len(arguments.sizes) * len(arguments.threads), itertools.count(1)
    # A plain line, since a wheel alone has no library for progress bars.
    shows_progress = not arguments.quiet and sys.stderr.isatty()

    def show(text: str) -> None:
        if shows_progress:
            print(f"\r{text:60}\r", end="", file=sys.stderr, flush=True)

    try:
        for threads, size in itertools.product(arguments.threads, arguments.sizes):
            with peers_with(threads) as peers:
                for call in calls:
                    show(f"{next(numbers)}/{total}  {call.name}")
                    yield timed(call, pictures, size, peers, _SECONDS)
    finally:
        show("")


def _document(panels: Sequence[Panel], machine: dict[str, Any]) -> dict[str, Any]:
    def entry(result: Result) -> dict[str, Any]:
        return {
            "call": result.call,
            "seconds": result.ours,
            "peer": result.peer_name,
            "peer_seconds": result.peer,
            "ratio": result.ratio,
            "left_out": list(result.unlike),
        }

    return {
        **machine,
        "panels": [
            {
                "group": panel.group,
                "width": panel.size[1],
                "height": panel.size[0],
                "threads": panel.threads,
                "geometric_mean": panel.mean,
                "calls": [entry(result) for result in panel.results],
            }
            for panel in panels
        ],
    }


def _row(result: Result) -> str:
    beside = f"{'':20}  none"
    if result.peer is not None:
        beside = f"{1e3 * result.peer:11.4f}{result.ratio:8.2f}x  {result.peer_name}"
    unlike = (
        f" (left out, as it fails or gives another result: a recipe of {'; '.join(result.unlike)})"
        if result.unlike
        else ""
    )
    return f"{result.call:38}{1e3 * result.ours:9.4f}{beside}{unlike}"


def _table(panels: Sequence[Panel], machine: dict[str, Any]) -> str:
    lines = list(machine_lines(machine))
    if missing := machine["missing"]:
        lines.append(
            f"Not installed: {', '.join(missing)} (pip install {' '.join(missing.values())})"
        )
    for panel in panels:
        lines += ["", f"{panel.title:38}{'ours, ms':>9}{'peer, ms':>11}{'ratio':>9}  fastest peer"]
        lines += [*map(_row, panel.results), panel.summary]
    return "\n".join(lines)
