"""Times a call beside its peer in the same run, with equal threads, and prints the ratios."""

import itertools
import math
import statistics
import time

import cv2
import pytest

import tonewright as tw
from benchmarks.panels import PANELS, RACES
from benchmarks.photographs import mosaic, photograph
from tests.samples import DATA
from tonewright._bench.chart import drawn
from tonewright._bench.pictures import Pictures, size_of
from tonewright._bench.results import Result, described_machine, panels_of

SECONDS_EACH = 0.4
TURNS = 8
ROWS = pytest.StashKey[list]()
NOTES = pytest.StashKey[list]()


def pytest_addoption(parser):
    parser.addoption("--image", help="a photograph to use in place of scikit-image's samples")
    parser.addoption("--pairs", default=DATA / "pairs", help="a folder of inputs and references")
    parser.addoption("--good", default=DATA / "good", help="a folder of good photographs")
    parser.addoption("--chart", help="where to draw the results, if all of them are run")


def pytest_configure(config):
    config.stash[ROWS], config.stash[NOTES] = [], []


@pytest.fixture(scope="session")
def pictures(request):
    path = request.config.getoption("--image")
    return Pictures(mosaic() if path is None else photograph(path))


@pytest.fixture(autouse=True)
def _one_thread():
    _set_threads(1)


@pytest.fixture(params=[1, 2], ids=["1 thread", "2 threads"])
def threads(request, _one_thread):
    """Without this fixture, both sides get one thread."""
    _set_threads(request.param)
    return request.param


def _set_threads(count):
    tw.set_threads(count)
    cv2.setNumThreads(count)


def _seconds(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def _rounds(call):
    """Warms the call up, and says how often it fits in the time allowed."""
    first = _seconds(call)
    return 1 if first > 2 else max(3, min(2000, int(SECONDS_EACH / _seconds(call))))


@pytest.fixture
def race(request, benchmark):
    """race(ours, peer, peer_name): `at_least` is the ratio aimed for, `copy` an array to copy.

    `cell` is the group, name, size and threads of a call that `tonewright bench` has too.
    """

    def run(ours, peer, peer_name, at_least=None, copy=None, cell=None):
        if not benchmark.enabled:
            return peer(), benchmark(ours)
        # The two sides take turns, so that a busy spell on the machine slows both.
        rounds, peer_rounds = _rounds(ours), _rounds(peer)
        peer_times, calls = [], itertools.count()

        def time_the_peer():
            if next(calls) % math.ceil(rounds / min(TURNS, peer_rounds)) == 0:
                peer_times.extend(_seconds(peer) for _ in range(math.ceil(peer_rounds / TURNS)))

        def dropping_the_result():
            # As the peer's is. One that lived on would make every call write to other memory.
            ours()

        benchmark.pedantic(dropping_the_result, setup=time_the_peer, rounds=rounds)
        copies = [] if copy is None else [_seconds(copy.copy) for _ in range(21)]
        row = {
            "ours": benchmark.stats.stats.median,
            "peer": statistics.median(peer_times),
            "copy": statistics.median(copies) if copies else None,
            "peer_name": peer_name,
            "at_least": at_least,
            "cell": cell,
        }
        benchmark.extra_info.update(row)
        request.config.stash[ROWS].append({"name": request.node.name.removeprefix("test_"), **row})
        return None

    return run


@pytest.fixture
def note(request):
    """note(text): a figure that is not a time, to print under the table."""
    name = request.node.name.removeprefix("test_")
    return lambda text: request.config.stash[NOTES].append(f"{name}: {text}")


def pytest_terminal_summary(terminalreporter, config):
    write = terminalreporter.write_line
    if config.stash[ROWS]:
        terminalreporter.section(f"median times in ms, on {tw.build_info()['simd']}")
        write(f"{'call':50}{'ours':>10}{'peer':>10}{'ratio':>9}{'copy':>8}  {'target':14}peer")
    for row in config.stash[ROWS]:
        ratio, wanted = row["peer"] / row["ours"], row["at_least"]
        target = "" if wanted is None else f"{wanted:.3g}x {'met' if ratio >= wanted else 'MISSED'}"
        copy = "" if row["copy"] is None else f"{1e3 * row['copy']:.3f}"
        write(
            f"{row['name']:50}{1e3 * row['ours']:10.3f}{1e3 * row['peer']:10.3f}{ratio:8.2f}x"
            f"{copy:>8}  {target:14}{row['peer_name']}"
        )
    for line in config.stash[NOTES]:
        write(line)
    rows = [row for row in config.stash[ROWS] if row["cell"]]
    panels = panels_of(
        Result(*row["cell"], row["ours"], row["peer"], row["peer_name"], {}) for row in rows
    )
    for panel in panels:
        write(f"{panel.title}: {panel.summary}")
    if len(panels) == len(PANELS) and len(rows) == len(RACES) and config.getoption("--chart"):
        charted = [panel for panel in panels if panel.size != size_of("4K")]
        drawn(charted, described_machine()).savefig(config.getoption("--chart"), dpi=100)
        write(f"drew {config.getoption('--chart')}")
