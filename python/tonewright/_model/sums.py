"""Adding histograms whose levels differ."""

import numpy as np

from .. import _core
from .histogram import Histogram, Origin
from .levels import Levels
from .types import Array, Range

# A sum of uneven levels is thinned to about one for each of so many parts of its range, and as many
# of its pixels. That is as fine as one image is counted.
_PARTS = 8192


def added(first: Histogram, second: Histogram) -> Histogram:
    if first.grid != second.grid:
        raise ValueError(f"cannot add histograms with grids {first.grid} and {second.grid}")
    origin = _joint_origin(first.origin, second.origin)
    if first.levels.same_as(second.levels):
        levels = first.levels
    elif first.origin is None or second.origin is None:
        raise ValueError("histograms made from counts must have the same levels to be added")
    else:
        assert origin is not None
        levels = _joint_levels(first, second, origin)
    counts = _recounted(first, first.counts, levels) + _recounted(second, second.counts, levels)
    gathered = {}
    if first.gathered and second.gathered:
        one, other = (_recounted(each, _samples(each), levels) for each in (first, second))
        gathered = {"samples": one + other}
    fine = added(first.fine, second.fine) if first.fine and second.fine else None
    total = Histogram(levels, counts, gathered, origin, fine)
    if origin is None or total.grid:
        return total
    # What is many in one part may be few in the sum, and the reverse.
    return total._replace(origin=origin._replace(bulk=_core.find_bulk(total)))


def _samples(tones: Histogram) -> Array:
    """The counts of the channels behind a histogram of luma, or else its own."""
    return tones.gathered.get("samples", tones.counts)


def _recounted(tones: Histogram, counts: Array, levels: Levels) -> Array:
    return (
        counts if tones.levels.same_as(levels) else levels.recount(tones.levels.positions, counts)
    )


def _joint_origin(first: Origin | None, second: Origin | None) -> Origin | None:
    if first is None or second is None:
        return first or second
    if first[:3] != second[:3]:
        raise ValueError(
            "histograms must be of the same type, in_range and bits to be added, not "
            f"{', '.join(map(str, first[:3]))} and {', '.join(map(str, second[:3]))}"
        )
    if first.extent is None or second.extent is None:
        return second if first.extent is None else first
    bulk = _union(first.bulk or first.extent, second.bulk or second.extent)
    extent = _union(first.extent, second.extent)
    return first._replace(extent=extent, bulk=None if bulk == extent else bulk)


def _union(first: Range, second: Range) -> Range:
    return min(first[0], second[0]), max(first[1], second[1])


def _joint_levels(first: Histogram, second: Histogram, origin: Origin) -> Levels:
    if first.grid:
        low, high = _core.measured_range(origin.without_outliers())
        return Levels(low, high, min(first.levels.size, second.levels.size), first.levels.slack)
    low, high = _core.measured_range(origin)
    if exact := _core.exact_levels(origin, (low, high)):
        return Levels.of(exact)
    weights = np.concatenate([each.counts + _samples(each) for each in (first, second)])
    tones = np.concatenate([each.levels.positions for each in (first, second)])[weights > 0]
    levels = Levels.at([low, high], tones)
    if levels.size <= 4 * _PARTS:
        return levels
    return _thinned(levels, levels.recount(tones, weights[weights > 0]), origin)


def _thinned(levels: Levels, counts: Array, origin: Origin) -> Levels:
    """The last level in each part of the range, and those at which each part of the pixels ends."""
    low, high = _core.measured_range(origin.without_outliers())
    places = np.floor((levels.positions.clip(low, high) - low) / (high - low) * _PARTS)
    ranks = np.floor(np.cumsum(counts) / counts.sum() * _PARTS)
    kept = (np.diff(places, append=np.inf) > 0) | (np.diff(ranks, prepend=-1) > 0)
    # A value that many pixels share is a jump, and needs a level on either side.
    kept[:-1] |= np.diff(ranks) > 1
    kept[np.argmax(counts > 0)] = True
    return Levels.at(levels.positions[kept])
