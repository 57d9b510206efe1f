"""What each step of a curve is worth, and how steep it may be.

Step j leads from level j to level j + 1. Equation numbers are those of Zhao's thesis.
"""

from typing import NamedTuple

import numpy as np

from .. import _core
from .._core import Histogram, Levels, Output, StatisticKind
from .._plan.types import Array, Floats
from .parameters import Parameters

# A position this many steps from a level is that level.
_HAIR = 1e-6


class Steps(NamedTuple):
    """Each array has a row for each histogram. Slopes are multiples of the neutral one."""

    gain: Floats
    # The share of pixels that a step raises, so that the mean is the sum of reach times slope.
    reach: Floats
    lower: Floats
    upper: Floats

    def rows(self, chosen: Array | list[int]) -> "Steps":
        return Steps._make(each[chosen] for each in self)

    def between(self, knots: Array) -> "Steps":
        """For a curve that is straight between these levels: a step from each to the next."""
        starts, widths = knots[:-1], np.diff(knots)
        return Steps(
            np.add.reduceat(self.gain, starts, axis=1) / widths,
            np.add.reduceat(self.reach, starts, axis=1) / widths,
            np.maximum.reduceat(self.lower, starts, axis=1),
            np.minimum.reduceat(self.upper, starts, axis=1),
        )

    def best_curves(self, max_mean_shift: float | None, output: Output) -> Floats | None:
        """The exact optimum, if there are no other constraints."""
        if (self.lower > self.upper).any():
            return None
        shift = np.inf if max_mean_shift is None else max_mean_shift
        return _core.octm_by_step(self, shift, output.low, output.high)


def steps_of(histogram: Histogram, params: Parameters, finer: Histogram | None) -> Steps:
    """`finer` has the same histograms at more levels, if they are known."""
    levels = histogram.levels
    counts = histogram.counts.reshape(-1, levels.size)
    shares = counts / counts.sum(axis=-1, keepdims=True, dtype=np.float64)
    lower, upper = _slope_bounds(histogram, shares, params)
    if finer is None:
        reach = np.cumsum(shares[:, :0:-1], axis=1)[:, ::-1] - levels.lag * shares[:, 1:]
    else:
        reach = _core.exact_reach(finer, levels)
    return Steps(_gain(histogram, shares, params), reach, lower, upper)


def _gain(histogram: Histogram, shares: Floats, params: Parameters) -> Floats:
    if params.min_variance is not None:
        # 3.6: only pixels with some contrast around them compete for range.
        passed = histogram.statistic(StatisticKind.variance_gate, "min_variance").reshape(
            shares.shape
        )
        totals = passed.sum(axis=1, keepdims=True)
        shares = np.divide(passed, totals, out=shares.copy(), where=totals > 0)
    # 3.17: the caller's own priorities.
    gain = shares[:, 1:]
    if params.emphasis is not None:
        gain = gain + params.emphasis_weight * _touching(histogram.levels, *params.emphasis)
    if params.weights is not None:
        gain = gain + params.emphasis_weight * _per_step(params.weights, histogram.levels.size - 1)
    return gain


def _slope_bounds(
    histogram: Histogram, shares: Floats, params: Parameters
) -> tuple[Floats, Floats]:
    levels, least, most = histogram.levels, params.min_slope, params.max_slope
    yields = "min_slope" in params.yielding
    if yields and params.max_distortion is not None:
        # 3.5b is the thesis's stand-in for 3.2c.
        least = 0.0
    # 3.5b, 3.8 and 3.9. No step can be steeper than the whole range.
    lower = np.where(shares[:, 1:] < params.rare, 0.0, least)
    whole_range = max(levels.size - 1.0, least)
    upper = np.full(lower.shape, whole_range if most is None else min(most, whole_range))
    if params.gamma is not None:
        slopes = np.diff(levels.fractions**params.gamma) * (levels.size - 1)
        lower = np.minimum(lower, slopes) if yields else lower
        upper = np.maximum(upper, slopes) if "max_slope" in params.yielding else upper
    if params.context_sigma is not None:
        allowed = upper * _context(histogram, params.context_sigma).reshape(shares.shape)[:, 1:]
        upper = np.minimum(upper, np.maximum(allowed, lower))
    # 3.18: black and white compression.
    black = -np.inf if params.black is None else params.black
    white = np.inf if params.white is None else params.white
    if black >= white:
        raise ValueError(f"black must be below white, not {black:g} and {white:g}")
    ends = _touching(levels, -np.inf, black) | _touching(levels, white, np.inf)
    upper[:, ends] = np.minimum(upper[:, ends], params.end_slope)
    if yields:
        lower[:, ends] = np.minimum(lower[:, ends], params.end_slope)
    return lower, upper


def _context(histogram: Histogram, sigma: float) -> Floats:
    """3.14 to 3.16: 1 at levels whose surroundings vary as much as the average, else less."""
    sums, counts = histogram.statistic(StatisticKind.variance, "context_sigma"), histogram.counts
    average = sums.sum(axis=-1, keepdims=True) / counts.sum(
        axis=-1, keepdims=True, dtype=np.float64
    )
    own = np.divide(sums, counts, out=np.broadcast_to(average, sums.shape).copy(), where=counts > 0)
    distance = np.minimum(np.abs(np.sqrt(own) - np.sqrt(average)), 30 * sigma)
    factor: Floats = np.exp(-((distance / sigma) ** 2))
    return factor


def _touching(levels: Levels, low: float, high: float) -> Array:
    """Whether each step leads up to some position from `low` to `high`."""
    ends = np.arange(1, levels.size)
    first, last = (low - levels.low) / levels.step, (high - levels.low) / levels.step
    touching: Array = (ends >= first - _HAIR) & (ends - 1 < last - _HAIR)
    return touching


def _per_step(weights: Floats, steps: int) -> Floats:
    """The weights of any number of even levels, averaged over each step."""
    given = len(weights) - 1
    if given == steps:
        return weights[1:]
    running = np.interp(np.linspace(0, given, steps + 1), np.arange(given + 1), np.cumsum(weights))
    # Equal weights must still tie after the subtraction.
    largest = float(weights.max()) or 1.0
    averages: Floats = (np.diff(running) * (steps / given) / largest).round(9) * largest
    return averages
