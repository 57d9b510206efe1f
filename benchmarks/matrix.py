"""Six common jobs on six common kinds of pixel."""

from functools import partial

import tonewright as tw
from benchmarks import peers

KINDS = [
    f"{dtype} {colour}" for colour in ("grey", "RGB") for dtype in ("uint8", "uint16", "float32")
]
# Our call, and the peer's.
JOBS = {
    "negative": (tw.negative, peers.negative),
    "gamma": (partial(tw.gamma, gamma=peers.GAMMA), peers.gamma),
    "min-max": (partial(tw.stretch, percentiles=(0, 100)), peers.min_max),
    "1-99%": (tw.stretch, peers.percentiles),
    "equalize": (tw.equalize, peers.equalize),
    "clahe": (tw.clahe, peers.clahe),
}
# For a size and a number of threads: the geometric mean aimed for, and the least of any cell.
PANELS = {("1080p", 1): (1.8, 0.9), ("1080p", 2): (1.5, 0.9), ("224", 1): (1.8, None)}
