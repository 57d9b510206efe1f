"""Boundary intensities: the tones that run on across the border between two blocks."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._core import Levels
from .._plan.types import Array, Floats
from .blocks import Blocks, Index
from .problem import FLAT, RUNS_ON, Seams

# Ground is smooth where so many pixels in a row along a border are, on average, within tolerance.
_SMOOTH_RUN = 15


def boundary_levels(
    sides: tuple[Floats, Floats], blocks: Blocks, axis: int, levels: Levels, tolerance: float
) -> Array:
    """What each level is at the border, as in `Seams`, for each block and the next along `axis`.

    `sides` has the tones before and after each border; NaN matches nothing. A tone between two
    levels makes both of them boundary intensities.
    """
    shape = sides[0].shape
    with np.errstate(over="ignore"):
        before, after = (((x - levels.low) / levels.step).clip(0, levels.size - 1) for x in sides)
    owners = [np.repeat(np.arange(each.blocks), np.diff(each.edges)) for each in blocks.axes]
    owners[axis] = np.arange(shape[axis])
    pairs_shape = tuple(int(each[-1]) + 1 for each in owners)
    pairs = np.ravel_multi_index(np.ix_(*owners), pairs_shape)
    # A little more, so that floats which were once whole numbers behave like those.
    within = tolerance * (levels.size - 1) + 1e-3

    matched = np.zeros((2, *shape), bool)
    flat = np.ones((2, *shape), bool)
    summed, compared = np.zeros((2, *shape))
    for here, there in _nearest_five(shape, axis):
        gaps, in_pair = np.abs(before[here] - after[there]), pairs[here] == pairs[there]
        close = (gaps <= within) & in_pair
        summed[here] += gaps
        compared[here] += 1
        flat[0][here] &= gaps <= 1e-3
        flat[1][there] &= gaps <= 1e-3
        matched[0][here] |= close
        matched[1][there] |= close

    found = np.zeros((*pairs_shape, levels.size), np.uint8)
    rows = found.reshape(-1, levels.size)
    calm = flat.all(axis=0) | _in_smooth_runs(summed / compared, axis, within)
    for kind, sides_counted in ((RUNS_ON, matched), (FLAT, (calm, calm))):
        for places, counted in zip((before, after), sides_counted, strict=True):
            for level in (np.floor(places[counted] + 1e-9), np.ceil(places[counted] - 1e-9)):
                rows[pairs[counted], level.astype(np.intp)] = kind
    return found


def _in_smooth_runs(gaps: Floats, axis: int, within: float) -> Array:
    """Noise makes single pixels differ, but not their mean."""
    found = np.zeros(gaps.shape, bool)
    for along in {0, 1, 2} - {axis}:
        if gaps.shape[along] >= _SMOOTH_RUN:
            is_smooth = sliding_window_view(gaps, _SMOOTH_RUN, along).mean(axis=-1) <= within
            for start in range(_SMOOTH_RUN):
                covered = slice(start, start + is_smooth.shape[along])
                found[(slice(None),) * along + (covered,)] |= is_smooth
    return found


def _nearest_five(shape: Index, axis: int) -> list[tuple[tuple[slice, ...], tuple[slice, ...]]]:
    """Pairs of indices that line each pixel up with one of the five nearest across the border."""
    along = [each for each in range(3) if each != axis and shape[each] > 1]
    shifts = (1,) if len(along) == 2 else (1, 2)
    pairs: list[tuple[tuple[slice, ...], tuple[slice, ...]]] = [((), ())]
    for each in along:
        lead = (slice(None),) * each
        for shift in shifts:
            early, late = (*lead, slice(None, -shift)), (*lead, slice(shift, None))
            pairs += [(early, late), (late, early)]
    return pairs


def seams_of(group: Index, blocks: Blocks, boundaries: dict[int, Array]) -> Seams | None:
    """The seams between a group's blocks, which are numbered row by row.

    A group's outer curves are blended into the groups around it, and carry their seams with them,
    so they also answer for the boundary intensities there.
    """
    members = [axis.members(at) for axis, at in zip(blocks.axes, group, strict=True)]
    sizes = [len(each) for each in members]
    numbers = np.arange(np.prod(sizes)).reshape(sizes)
    parts = []
    for axis, found in boundaries.items():
        if sizes[axis] == 1:
            continue
        found = found.take(members[axis][:-1], axis)
        for other in {0, 1, 2} - {axis}:
            reach, own = blocks.axes[other].reach(group[other]), members[other]
            first, end = min(reach.start, own.start), max(reach.stop, own.stop)
            starts = [0, *(block - first for block in own[1:])]
            found = np.maximum.reduceat(found.take(range(first, end), other), starts, other)
        pairs = np.delete(numbers, -1, axis).ravel(), np.delete(numbers, 0, axis).ravel()
        parts.append((*pairs, found.reshape(-1, found.shape[-1])))
    return Seams._make(map(np.concatenate, zip(*parts, strict=True))) if parts else None
