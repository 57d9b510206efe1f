from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# Every array of pixels has four axes: slice, row, column, channel.
_Pixels: TypeAlias = NDArray[Any]
_Index: TypeAlias = tuple[int, ...]
# Origin in the whole image, shape of the whole, and the begin and end of the part to work on.
_Chunk: TypeAlias = tuple[_Index, _Index, _Index, _Index]
# Pixels, plane (a channel; -1 for RGB luma, -2 for BGR), mask, hidden entries, nodata, chunk.
_Source: TypeAlias = tuple[
    _Pixels, int, _Pixels | None, _Pixels | None, float | None, _Chunk | None
]
# Low, high, count, slack, knots.
_Levels: TypeAlias = tuple[float, float, int, float, NDArray[np.float64] | None]
# Pixels, low, high, input low, input high, nodata, substitute.
_Destination: TypeAlias = tuple[_Pixels, float, float, float, float, float | None, float]
# Kind, window, threshold, weights, largest weight.
_Statistic: TypeAlias = tuple[str, int, float, _Pixels | None, float]

COMPILER: str
MAX_THREADS: int
MAX_VARIANCE_WINDOW: int
SUM_RESOLUTION: float
DIFFERENCE_RESOLUTION: int

def available_targets() -> list[str]: ...
def active_target() -> str: ...
def set_target(name: str, /) -> None: ...
def set_thread_count(count: int, /) -> None: ...
def thread_count() -> int: ...
def set_serial(serial: bool, /) -> bool: ...
def extent(source: _Source, /) -> tuple[float, float]: ...
def survey(
    source: _Source, levels: _Levels, /
) -> tuple[NDArray[np.int64], NDArray[np.float64], NDArray[np.float64]]: ...
def count(
    source: _Source, levels: _Levels, grid: _Index, statistic: _Statistic | None, /
) -> tuple[NDArray[np.int64], ...]: ...
def equalize(
    counts: NDArray[Any], clip_limit: float, low: float, high: float, /
) -> NDArray[np.float64]: ...
def smooth(
    weights: NDArray[np.float64], smoothing: float, pull: NDArray[np.float64], /
) -> NDArray[np.float64]: ...
def find_valleys(
    counts: NDArray[Any], positions: NDArray[np.float64], resolution: float, /
) -> NDArray[np.float64]: ...
def warp(
    weights: NDArray[Any],
    pixel_counts: NDArray[np.float64],
    positions: NDArray[np.float64],
    resolution: float,
    outliers: float,
    max_slope: float,
    /,
) -> tuple[NDArray[np.float64], list[float], list[float], list[float], list[float]]: ...
def spline(
    knots: list[float], values: list[float], slopes: list[float], at: NDArray[np.float64], /
) -> NDArray[np.float64]: ...
def map(
    source: _Source,
    levels: _Levels,
    grid: _Index,
    values: NDArray[np.float64],
    chroma: tuple[float, float],
    destination: _Destination,
    /,
) -> None: ...
def lookup(pixels: _Pixels, table: NDArray[Any], first: int, out: _Pixels, /) -> None: ...

MAX_WINDOW: int

def map_windows(
    planes: list[_Source],
    levels: _Levels,
    window: int,
    rule: str,
    numbers: list[float],
    destination: _Destination,
    /,
) -> None: ...

# These two return None if no curve meets the bounds.
def octm(
    counts: NDArray[Any],
    min_slope: float,
    max_slope: float,
    rare: float,
    max_mean_shift: float,
    lag: float,
    low: float,
    high: float,
    /,
) -> NDArray[np.float64] | None: ...
def octm_by_step(
    steps: tuple[NDArray[np.float64], ...],
    max_mean_shift: float,
    low: float,
    high: float,
    /,
) -> NDArray[np.float64] | None: ...
def tones(source: _Source, /) -> NDArray[np.float64]: ...

# Values are in steps; the two limits are fractions of the range.
def polish(
    values: NDArray[np.float64],
    steps: tuple[NDArray[np.float64], ...],
    max_mean_shift: float,
    seams: tuple[NDArray[Any], ...],
    max_seam: float,
    /,
) -> NDArray[np.float64]: ...

MAX_HILLOCK_PIXELS: int

def sweep_hillocks(
    source: _Source, largest_delta: float, deltas: _Pixels | None, destination: _Destination, /
) -> None: ...

ADAPTHIST_LEVELS: int

def cv_equalize(src: NDArray[Any], dst: NDArray[Any] | None, /) -> NDArray[Any]: ...
def cv_lut(src: NDArray[Any], lut: NDArray[Any], dst: NDArray[Any] | None, /) -> NDArray[Any]: ...
def cv_clahe(
    src: NDArray[Any],
    dst: NDArray[Any] | None,
    clip_limit: float,
    columns: int,
    rows: int,
    shift: int,
    /,
) -> NDArray[Any]: ...
def adapthist(
    bins: NDArray[Any], kernel: Sequence[int], clip_limit: float, bin_count: int, /
) -> NDArray[np.uint16]: ...
