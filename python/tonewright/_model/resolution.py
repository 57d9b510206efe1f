"""The range of an image's levels, and how many of them a method gets.

Deep data is measured at full depth but designed on fewer levels; the curve is then interpolated.
"""

import math
from typing import Literal, TypeAlias

import numpy as np

from .distribution import Distribution, Origin
from .levels import MAX_EXACT_LEVELS, Levels
from .types import UINT8, Floats, Range, nominal_range

# What a method needs to know: how dense pixels are along even levels, only how they rank, nothing
# but the range, or the pixels themselves.
Basis: TypeAlias = Literal["density", "rank", "fixed", "spatial"]

# About as many steps as 8 bits have, so that a share per level means the same at every depth.
DENSITY_STEPS = 255
RANK_LEVELS = 1024


def enclosing_range(origin: Origin) -> Range:
    """The nominal range, widened to hold floats that lie outside it."""
    low, high = nominal_range(origin.dtype, origin.bits)
    if origin.extent is None:
        return low, high
    return min(low, origin.extent[0]), max(high, origin.extent[1])


def input_range(origin: Origin, fit_to_data: bool) -> Range:
    """The range given or implied. With `fit_to_data`, deep integers span only their extent."""
    if origin.in_range is not None:
        low, high = origin.in_range
        if origin.dtype.kind != "f":
            low, high = float(math.floor(low)), float(math.ceil(high))
        return low, high
    low, high = enclosing_range(origin)
    if origin.dtype.kind == "f":
        fit_to_data = (low, high) != (0, 1)
    fit_to_data = fit_to_data and origin.bits is None and origin.dtype != UINT8
    if fit_to_data and origin.extent is not None and origin.extent[0] < origin.extent[1]:
        low, high = origin.extent
    if math.isinf(high - low):
        raise ValueError(
            f"the image spans {low:g} to {high:g}, more than float64 can hold; "
            "pass nodata or in_range"
        )
    return low, high


def exact_levels(origin: Origin, low: float, high: float) -> Levels | None:
    """A level for every value in the range, if there are few enough."""
    if origin.dtype.kind == "f" or high - low >= MAX_EXACT_LEVELS or max(-low, high) > 2**53:
        return None
    return Levels.integers(low, high)


def design_levels(fine: Distribution, basis: Basis, tiled: bool) -> Levels:
    """The levels to design on. With `tiled`, pixels are to be counted again at these levels."""
    levels = fine.levels
    if basis == "density":
        few = levels.knots is None and levels.size <= DENSITY_STEPS + 1
        is_bytes = fine.origin is not None and fine.origin.dtype == UINT8
        return levels if few and is_bytes else _density_levels(fine)
    if not tiled or levels.size <= RANK_LEVELS or not fine.counts.any():
        return levels
    occupied = levels.positions[fine.counts > 0]
    if len(occupied) > RANK_LEVELS:
        ranks = np.searchsorted(fine.cumulative, np.linspace(0, 1, RANK_LEVELS)[1:])
        # A value that many pixels share is a jump, and needs a knot on either side.
        before_jumps = np.flatnonzero(fine.shares[1:] > 1 / RANK_LEVELS)
        occupied = np.append(levels.positions[np.append(ranks, before_jumps)], occupied[0])
    return Levels.at(occupied, np.linspace(levels.low, levels.high, DENSITY_STEPS + 1))


def _density_levels(fine: Distribution) -> Levels:
    """Even levels that each take the same number of the values that occur.

    Otherwise data with gaps, such as 8 bits promoted to 16, would look like a comb of spikes.
    """
    low, high = fine.levels.low, fine.levels.high
    occupied = np.flatnonzero(fine.counts)
    positions = fine.levels.positions[occupied]
    if len(occupied) < 2 or _is_promoted_bytes(positions, low, high):
        return Levels(low, high, DENSITY_STEPS + 1)
    gaps = np.diff(positions)
    if len(gaps) > 4 * DENSITY_STEPS:
        spacing = float(gaps.min())
    else:
        spacing = _usual_gap(
            gaps, np.minimum(fine.counts[occupied[1:]], fine.counts[occupied[:-1]])
        )
    values = min((high - low) / spacing, 500.0 * DENSITY_STEPS)
    per_level = max(1, round(values / DENSITY_STEPS))
    # One value more or less in a bin no longer shows when there are many.
    steps = DENSITY_STEPS if per_level > 32 else max(1, round(values / per_level))
    return Levels(low, high, steps + 1, 0.5 / per_level)


def _is_promoted_bytes(positions: Floats, low: float, high: float) -> bool:
    if low != 0 or high not in (1, 255, 65535) or len(positions) > 256:
        return False
    levels = positions * (255 / high)
    # Wide enough for the rounding of float16.
    return bool(np.abs(levels - np.rint(levels)).max() < 0.07)


def _usual_gap(gaps: Floats, weights: Floats) -> float:
    """The weighted median, averaged with the gaps that differ from it only by rounding."""
    order = np.argsort(gaps)
    running = np.cumsum(weights[order])
    median = gaps[order[np.searchsorted(running, running[-1] / 2)]]
    return float(gaps[np.abs(gaps - median) <= 0.25 * median].mean())
