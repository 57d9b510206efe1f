"""Adding histograms whose levels differ."""

import numpy as np

from .._core import Histogram, InputRange, Levels, StatisticKind
from .._plan.types import Array, Floats, Range

# A sum of uneven levels is thinned to about one for each of so many parts of its range, and as many
# of its pixels. That is as fine as one image is counted.
_PARTS = 8192


def added(first: Histogram, second: Histogram) -> Histogram:
    if first.grid != second.grid:
        raise ValueError(f"cannot add histograms with grids {first.grid} and {second.grid}")
    input_range = _joint_input_range(first.input_range, second.input_range)
    if first.levels == second.levels:
        levels = first.levels
    elif first.input_range is None or second.input_range is None:
        raise ValueError("histograms made from counts must have the same levels to be added")
    else:
        assert input_range is not None
        levels = _joint_levels(first, second, input_range)
    counts = _recounted(first, first.counts, levels) + _recounted(second, second.counts, levels)
    gathered = {}
    if first.has(StatisticKind.samples) and second.has(StatisticKind.samples):
        one, other = (_recounted(each, _samples(each), levels) for each in (first, second))
        gathered = {StatisticKind.samples: one + other}
    finest = first.fine, second.fine
    fine = added(finest[0], finest[1]) if finest[0] and finest[1] else None
    total = Histogram(levels, counts, input_range, gathered, fine)
    if input_range is None or total.grid:
        return total
    # What is many in one part may be few in the sum, and the reverse.
    return Histogram(
        levels, counts, _with(input_range, input_range.extent, total.find_inliers()), gathered, fine
    )


def recount(levels: Levels, positions: Floats, counts: Array) -> Array:
    """The histogram, at these levels, of `counts` pixels at each of `positions`."""
    totals = np.zeros((levels.size, *counts.shape[:-1]), counts.dtype)
    np.add.at(totals, levels.levels_of(positions), np.moveaxis(counts, -1, 0))
    return np.ascontiguousarray(np.moveaxis(totals, 0, -1))


def _samples(histogram: Histogram) -> Array:
    """The counts of the channels behind a histogram of luma, or else its own."""
    return (
        histogram.statistic(StatisticKind.samples, "")
        if histogram.has(StatisticKind.samples)
        else histogram.counts
    )


def _recounted(histogram: Histogram, counts: Array, levels: Levels) -> Array:
    return (
        counts
        if histogram.levels == levels
        else recount(levels, histogram.levels.positions, counts)
    )


def _with(
    input_range: InputRange,
    extent: Range | None,
    inliers: Range | None,
    tail_shares: Range = (0, 0),
) -> InputRange:
    return InputRange(
        input_range.dtype, input_range.in_range, input_range.bits, extent, inliers, tail_shares
    )


def _joint_input_range(first: InputRange | None, second: InputRange | None) -> InputRange | None:
    if first is None or second is None:
        return first or second
    one, other = ((each.dtype, each.in_range, each.bits) for each in (first, second))
    if one != other:
        raise ValueError(
            "histograms must be of the same type, in_range and bits to be added, not "
            f"{', '.join(map(str, one))} and {', '.join(map(str, other))}"
        )
    if first.extent is None or second.extent is None:
        return second if first.extent is None else first
    inliers = _union(first.inliers or first.extent, second.inliers or second.extent)
    extent = _union(first.extent, second.extent)
    below, above = map(max, first.tail_shares, second.tail_shares)
    return _with(first, extent, None if inliers == extent else inliers, (below, above))


def _union(first: Range, second: Range) -> Range:
    return min(first[0], second[0]), max(first[1], second[1])


def _joint_levels(first: Histogram, second: Histogram, input_range: InputRange) -> Levels:
    if first.grid:
        size = min(first.levels.size, second.levels.size)
        return Levels(*input_range.inlier_range(), size, first.levels.slack)
    ends = input_range.measured_range()
    if exact := input_range.exact_levels(ends):
        return exact
    weights = np.concatenate([each.counts + _samples(each) for each in (first, second)])
    tones = np.concatenate([each.levels.positions for each in (first, second)])[weights > 0]
    levels = Levels.at(np.append(tones, ends))
    if levels.size <= 4 * _PARTS:
        return levels
    return _thinned(levels.positions, recount(levels, tones, weights[weights > 0]), input_range)


def _thinned(positions: Floats, counts: Array, input_range: InputRange) -> Levels:
    """The last level in each part of the range, and those at which each part of the pixels ends."""
    low, high = input_range.inlier_range()
    places = np.floor((positions.clip(low, high) - low) / (high - low) * _PARTS)
    ranks = np.floor(np.cumsum(counts) / counts.sum() * _PARTS)
    kept = (np.diff(places, append=np.inf) > 0) | (np.diff(ranks, prepend=-1) > 0)
    # A value that many pixels share is a jump, and needs a level on either side.
    kept[:-1] |= np.diff(ranks) > 1
    kept[np.argmax(counts > 0)] = True
    return Levels.at(positions[kept])
