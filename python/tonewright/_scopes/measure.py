"""From pixels to the histograms that a method asks for."""

from collections.abc import Sequence

import numpy as np

from .. import _core
from .._model.distribution import Distribution, Gathered, Origin, Statistic
from .._model.levels import BYTE_LEVELS, Levels
from .._model.resolution import DENSITY_STEPS, Basis, design_levels, exact_levels, input_range
from .._model.types import UINT8, Array, Floats, nominal_range
from .passes import Count, FindExtent, Measuring, Survey

# A multiple of the steps of a density, so that the bins of one nest in those of the other.
SURVEY_STEPS = 32 * DENSITY_STEPS
# A bin that mixes different values and holds more than this share of the pixels is split.
CROWDED_SHARE = 0.002
MAX_REFINEMENTS = 3


def measure(
    origin: Origin, basis: Basis, grid: tuple[int, ...], statistics: Sequence[Statistic] = ()
) -> Measuring[Distribution]:
    """The histogram of the image, or of each tile, at the levels that suit this kind of method."""
    fine = None
    if is_whole_bytes(origin):
        levels = BYTE_LEVELS
    else:
        fine = yield from measure_finely(origin)
        assert fine.origin is not None
        if not grid and not statistics:
            return coarsened(fine, basis)
        levels, origin = design_levels(fine, basis, tiled=True), fine.origin
        if not grid and statistics[0].kind == "samples":
            levels, fine = _for_samples(fine.levels), None
    shape = (*grid, levels.size)
    if not statistics:
        (counts,) = yield Count(levels, grid)
    gathered = {}
    for statistic in statistics:
        counts, sums, totals = yield Count(levels, grid, statistic)
        unit = _core.SUM_RESOLUTION if statistic.kind in ("variance", "edges", "importance") else 1
        gathered[str(statistic.kind)] = Gathered(
            sums.reshape(shape) / unit, totals.reshape(*grid, 1) / _core.DIFFERENCE_RESOLUTION
        )
    return Distribution(levels, counts.reshape(shape), gathered, origin, fine)


def _for_samples(levels: Levels) -> Levels:
    """Knots lie where the luma is, but the channels may be anywhere in the range."""
    if levels.knots is None:
        return levels
    return Levels.at(levels.knots, np.linspace(levels.low, levels.high, DENSITY_STEPS + 1))


def is_whole_bytes(origin: Origin) -> bool:
    """Whether the levels are known without looking at the pixels."""
    return (
        origin.dtype == UINT8 and origin.in_range in (None, (0, 255)) and origin.bits in (None, 8)
    )


def coarsened(fine: Distribution, basis: Basis) -> Distribution:
    levels = design_levels(fine, basis, tiled=False)
    if levels.same_as(fine.levels):
        return fine
    occupied = np.flatnonzero(fine.counts)
    counts = levels.recount(fine.levels.positions[occupied], fine.counts[occupied])
    return Distribution(levels, counts, origin=fine.origin, fine=fine)


def measure_extent(origin: Origin) -> Measuring[Origin]:
    """Find the extent, and check it against `bits`."""
    low, high = yield FindExtent()
    if low > high:
        return origin
    if origin.bits is not None:
        least, most = nominal_range(origin.dtype, origin.bits)
        if low < least or high > most:
            raise ValueError(
                f"bits={origin.bits} allows values from {least:.0f} to {most:.0f}, "
                f"but the image has {high if high > most else low:.17g}"
            )
    return origin._replace(extent=(low, high))


def measure_range(origin: Origin) -> Measuring[Origin]:
    """For the methods that use a type's whole range: look at pixels only where that is needed."""
    if origin.bits is not None or (origin.dtype.kind == "f" and origin.in_range is None):
        return (yield from measure_extent(origin))
    return origin


def measure_finely(origin: Origin) -> Measuring[Distribution]:
    """The whole image's histogram at full depth."""
    if origin.in_range is None or origin.bits is not None:
        origin = yield from measure_extent(origin)
    low, high = input_range(origin, fit_to_data=True)
    levels = exact_levels(origin, low, high)
    if levels is not None:
        (counts,) = yield Count(levels)
        return Distribution(levels, counts[0], origin=origin)

    counts, lows, highs = yield Survey(Levels(low, high, SURVEY_STEPS + 1, 0.001))
    for _ in range(MAX_REFINEMENTS):
        crowded = (counts > CROWDED_SHARE * counts.sum()) & (lows < highs)
        if not crowded.any():
            break
        cuts = _cuts(lows[crowded], highs[crowded], counts[crowded])
        counts, lows, highs = yield Survey(Levels.at([low, high], highs[counts > 0], cuts))
    # Each bin is known by its greatest tone, where the cumulative count is exact.
    occupied = counts > 0
    knots, counts = np.hstack([low, highs[occupied], high]), np.hstack([0, counts[occupied], 0])
    ends = slice(int(knots[1] == low), len(knots) - int(knots[-2] == high))
    return Distribution(
        Levels(low, high, len(knots[ends]), 0.5, knots[ends]), counts[ends], origin=origin
    )


def _cuts(lows: Floats, highs: Floats, counts: Array) -> Floats:
    """Points that split crowded bins, more of them in the fuller ones.

    They are spaced both evenly and by magnitude, so that a few rounds resolve any distribution.
    """
    parts = np.maximum(32, counts * 4096 // counts.sum())
    owner = np.repeat(np.arange(len(parts)), parts)
    along = (np.arange(len(owner)) - (np.cumsum(parts) - parts)[owner]) / parts[owner]
    low, high = lows[owner], highs[owner]
    start, end = _magnitude(low), _magnitude(high)
    magnitudes = start + along * (end - start)
    by_magnitude = np.sign(magnitudes) * np.exp2(np.abs(magnitudes) - _BELOW_ALL_FLOATS)
    return np.concatenate([low + along * (high - low), by_magnitude.clip(low, high)])


_BELOW_ALL_FLOATS = 1075


def _magnitude(values: Floats) -> Floats:
    """A logarithm that keeps the order of all floats, of either sign."""
    sizes = np.log2(np.where(values == 0, 1.0, np.abs(values)))
    magnitudes: Floats = np.sign(values) * (sizes + _BELOW_ALL_FLOATS)
    return magnitudes
