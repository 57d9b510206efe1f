"""The automatic method: one smooth curve, chosen from the histogram in four steps.

Each step has a dead zone in which a good photograph lies, and grows continuously beyond it. One
curve for the whole image cannot make halos, and keeps flat areas flat.
"""

import math
from typing import Annotated

import numpy as np

from .._core import enclosing_range
from .._model.checks import Number
from .._model.curve import Chroma, Curve
from .._model.histogram import Histogram, Statistic
from .._model.types import UINT8, Floats, Output, Range, nominal_range
from .registry import method

# All tones here are fractions of the range. The darkest and brightest tones are averaged between
# these shares from each end; what lies beyond may be noise. Good photographs have them here:
TAIL = 0.0005, 0.005
BLACK, BLACK_TOLERANCE = 0.03, 0.1
WHITE, WHITE_TOLERANCE = 0.975, 0.17
# The fewest levels that are stretched over the whole range; fewer would be mostly noise.
FEWEST_LEVELS = 24
# A mean far from the middle may be the scene's own, unless something else is wrong as well.
MIDDLE, MIDDLE_TOLERANCE, SUSPECT_TOLERANCE = 0.43, 0.19, 0.07
# Data is mostly background, which should stay dark.
DATA_MIDDLE = 0.33
# Keeps a gamma from being infinitely steep at black, which would turn noise into fog.
TOE = 0.01
# Tones are crowded when a share of the pixels, from the second number up to the third, lies within
# the first of one tone. In data from instruments, finer differences matter.
CROWDED_PICTURE = np.array([0.08, 0.55, 1.0])
CROWDED_DATA = np.array([0.012, 0.1, 0.3])

# The pixels, in order of tone, are summed up as the means of this many equal parts.
PARTS = 100

# `histogram` gathers these too, so that a curve can be fitted to a sum of histograms.
CHANNEL_SAMPLES = (Statistic("samples"),)


def _ramp(value: float, start: float, end: float) -> float:
    """From 0 at `start` to 1 at `end`."""
    return min(max((value - start) / (end - start), 0.0), 1.0)


def _beyond(error: float, tolerance: float) -> float:
    """Nothing of a small error and nearly all of a large one."""
    return error * error**4 / (error**4 + tolerance**4)


@method("rank", statistics=lambda params: CHANNEL_SAMPLES, chooses_chroma=True)
def auto(tones: Histogram, output: Output, strength: Annotated[float, Number(0, 2)] = 1.0) -> Curve:
    """Restore black and white, lift deep shadows, correct the exposure, and spread flat tones.

    With `grid`, each tile's exposure is also brought toward that of the whole.

    Parameters
    ----------
    strength
        0 changes nothing, 1 is the usual amount, and up to 2 exaggerates it.
    """
    if strength == 0:
        return Curve(tones.levels, tones.levels.positions, output, is_identity=True)
    tiles, tones = tones, tones.pooled()
    fractions = tones.levels.fractions
    shares, kept, step = _trusted(fractions, tones.counts)
    darkest, brightest = luma_ends = _ends(fractions, shares, step)
    if tiles.gathered:
        # A vivid colour has a middling luma, but its channels show that the range is in use.
        samples = tiles.gathered["samples"].reshape(-1, tiles.levels.size).sum(axis=0)
        at = tiles.levels.fractions
        least, most = _ends(at, _trusted(at, samples)[0], step)
        darkest, brightest = min(darkest, least), max(brightest, most)
    data = _instrument_data(tones, brightest - darkest)
    # A screenshot is nearly all flat fills, and is left alone. Data may be nearly all padding.
    natural = max(_ramp(kept, 0.25, 0.5), data * _ramp(kept, 0.001, 0.01))
    curve, veil, gain = _restore_ends(fractions, darkest, brightest, step, data)
    # From here on the curve and a sample of the pixels go through the same steps.
    both = np.append(curve, _means(curve, shares, np.linspace(0, 1, PARTS + 1)))
    sample = both[-PARTS:]
    suspicion = (1 - data) * _suspicion(sample, *luma_ends)
    lift = _shadow_lift(sample)
    both += lift * both * (1 - both) ** 4 / (1 + 6 * both)
    gamma = _exposure(sample, MIDDLE + data * (DATA_MIDDLE - MIDDLE), suspicion)
    both[:] = _power(both, gamma)
    both, spread = _spread(both, sample, *CROWDED_PICTURE + data * (CROWDED_DATA - CROWDED_PICTURE))

    amount = natural * max(strength, 1)
    curve = np.maximum.accumulate(fractions + amount * (both[:-PARTS] - fractions))
    if tiles.grid:
        curve = _even_out(np.interp(tiles.levels.fractions, fractions, curve), tiles, natural)
    # Colours are scaled about the tone that the stretch takes to zero, since a veil dilutes them.
    slope, height = 1 + natural * (gain - 1), -natural * gain * veil
    if strength < 1:
        line = _unchanged(tiles if tiles.grid else tones)
        curve += (1 - strength) * (line - curve)
        slope += (1 - strength) * (line[-1] - line[0] - slope)
        height += (1 - strength) * (line[0] - height)
    chroma = Chroma(max(-height / slope, -1e30), gamma ** (natural * min(strength, 1) / 3))
    low, span = tones.levels.low, tones.levels.span
    chosen = {
        "black": low + span * darkest,
        "white": low + span * brightest,
        "gain": gain,
        "gamma": gamma,
        "shadow_lift": lift,
        "spread": spread,
        "amount": natural * strength,
    }
    details = {name: float(value) for name, value in chosen.items()}
    levels = tiles.levels if tiles.grid else tones.levels
    return Curve(levels, output.at(curve), output, chroma=chroma, details=details)


def _trusted(fractions: Floats, counts: Floats) -> tuple[Floats, float, float]:
    """Discount padding and flat fills: a level counts for no more than those near it do.

    Returns the cumulative shares from 0, the share of pixels that is kept, and the levels' step.
    """
    occupied = fractions[counts > 0]
    step = float(np.diff(occupied).min(initial=1 / 255))
    bulk = occupied[-1 - len(occupied) // 10] - occupied[len(occupied) // 10]
    reach = max(12 * step, bulk / 20)
    running = np.append(0, np.cumsum(counts, dtype=np.float64))
    ordinary = running[-1] / 50
    heavy = np.flatnonzero(counts > ordinary)
    near = running[np.searchsorted(fractions, fractions[heavy] + reach, "right")]
    near -= running[np.searchsorted(fractions, fractions[heavy] - reach)] + counts[heavy]
    kept = counts.astype(np.float64)
    kept[heavy] = np.minimum(counts[heavy], near + ordinary * (ordinary / counts[heavy]) ** 3)
    return np.append(0, np.cumsum(kept)) / kept.sum(), float(kept.sum() / running[-1]), step


def _means(values: Floats, shares: Floats, edges: Floats) -> Floats:
    """The mean value of the pixels between cumulative shares.

    Unlike a percentile, it does not jump when it reaches a gap in the histogram.
    """
    within = np.diff(shares.clip(edges[0], edges[-1]))
    running = np.append(0, np.cumsum(values * within))
    at_edges = np.interp(edges, shares.clip(edges[0], edges[-1]), running)
    means: Floats = np.diff(at_edges) / np.diff(edges)
    return means.clip(values.min(), values.max())


def _ends(fractions: Floats, shares: Floats, step: float) -> Range:
    """Harmonic means of the tails' distances from the middle, which no hot pixel can drag far."""
    middle = _means(fractions, shares, np.array([0.25, 0.75]))[0]
    nearness = 1 / (np.abs(fractions - middle) + max(step, 1e-100))
    below = 1 / _means(nearness, shares, np.array(TAIL))[0]
    above = 1 / _means(nearness, shares, 1 - np.array(TAIL[::-1]))[0]
    return max(float(middle - below + step), 0.0), min(float(middle + above - step), 1.0)


def _restore_ends(
    tones: Floats, darkest: float, brightest: float, step: float, data: float
) -> tuple[Floats, float, float]:
    """Stretch. Also returns the tone that the line takes to zero, and its slope.

    The tails are compressed into what is left of the range, so that nothing burns out.
    """
    black = darkest - _beyond(max(darkest - BLACK, 0), BLACK_TOLERANCE)
    white = brightest + _beyond(max(WHITE - brightest, 0), WHITE_TOLERANCE)
    # Where data lies between its hot pixels and its padding means nothing.
    black, white = black - data * max(black - 0.01, 0), white + data * max(0.99 - white, 0)
    width = max(brightest - darkest, step / 4, 1e-100)
    # Short of levels, go only part of the way.
    wanted, allowed = white - black - width, width * (1 / max(FEWEST_LEVELS * step, 1e-100) - 1)
    part = 1.0 if wanted <= allowed else allowed / wanted
    black, white = darkest + part * (black - darkest), brightest + part * (white - brightest)
    gain = max((white - black) / width, 1.0)
    line = black + gain * (tones - darkest)
    # Each tail leaves the line at its slope and flattens, as x / (1 + x) does.
    for inner, anchor, end in ((darkest, black, 0.0), (brightest, white, 1.0)):
        if inner != end and anchor != end:
            along = (tones - inner) / (end - inner)
            tail = along > 0
            steep = gain * (end - inner) / (end - anchor)
            eased = steep * along[tail] / (1 + (steep - 1) * along[tail])
            line[tail] = anchor + (end - anchor) * eased
    return line.clip(0, 1), max(darkest - black / gain, 0.0), gain


def _shadow_lift(samples: Floats) -> float:
    """How much steeper black should be: none unless much of the image is in deep shadow."""
    return 4 * _ramp(float(samples[4 * len(samples) // 10]), 0.12, 0.02)


def _power(tones: Floats, gamma: Floats | float) -> Floats:
    bent: Floats = ((tones + TOE) ** gamma - TOE**gamma) / ((1 + TOE) ** gamma - TOE**gamma)
    return bent


def _suspicion(samples: Floats, darkest: float, brightest: float) -> float:
    """From 0 to 1: whether black is raised, white is missing, or a dark image's shadows crushed."""
    shadows = float(samples[: 3 * len(samples) // 10].mean())
    crushed = _ramp(shadows, 0.12, 0.06) * _ramp(float(samples.mean()), MIDDLE, MIDDLE - 0.1)
    return max(_ramp(darkest, 0.12, 0.2), _ramp(brightest, 0.72, 0.55), crushed)


def _exposure(samples: Floats, middle: float, suspicion: float) -> float:
    """The gamma that takes the mean toward `middle`."""
    # No gamma moves clipped highlights, so they have less say.
    weights = np.clip((1 - samples) / 0.03, 0.6, 1)
    weights /= weights.sum()
    mean = float(samples @ weights)
    tolerance = MIDDLE_TOLERANCE + suspicion * (SUSPECT_TOLERANCE - MIDDLE_TOLERANCE)
    goal = mean + 0.85 * _beyond(middle - mean, tolerance)
    # The mean of a power is nearly that power of the mean; a second round corrects the rest.
    gamma = 1.0
    for _ in range(2):
        reached = min(max(float(_power(samples, gamma) @ weights), 1e-6), 1 - 1e-6)
        gamma = min(max(gamma * math.log(goal) / math.log(reached), 0.45), 1.6)
    return gamma


def _spread(
    tones: Floats, samples: Floats, reach: float, few: float, many: float
) -> tuple[Floats, float]:
    """Give more of the range to mid-tones that many pixels share, with a soft step at each."""
    near = np.exp(-(((samples[:, None] - samples) / (1.2 * reach)) ** 2)).mean(axis=1)
    weights = ((near - few) / (many - few)).clip(0, 1)
    # What crowds at the ends is background, whose noise should stay unseen.
    weights *= ((np.minimum(samples, 1 - samples) - 0.22) / 0.12).clip(0, 1) / len(samples)
    amount = float(weights.sum())
    if amount == 0:
        return tones, 0.0
    at = np.linspace(0, 1, 384)
    steps = np.tanh((at[:, None] - samples) / reach) @ weights
    steps -= steps[0]
    return (tones + np.interp(tones, at, steps)) / (1 + steps[-1]), amount


def _even_out(curve: Floats, tiles: Histogram, amount: float) -> Floats:
    """A curve for each tile, which takes its brightness part of the way to the whole image's."""
    means = (tiles.shares * curve).sum(axis=-1, keepdims=True).clip(0.02, 0.98)
    gammas = (np.log(means.mean()) / np.log(means)).clip(0.4, 2.5) ** (0.4 * amount)
    return _power(curve.clip(0, 1), gammas)


def _instrument_data(tones: Histogram, width: float) -> float:
    """From 0 for a picture to 1 for measurements: deep data that leaves its type's range unused."""
    origin, levels = tones.origin, tones.levels
    if origin is None or origin.dtype == UINT8 or origin.in_range or origin.bits:
        return 0.0
    if origin.dtype.kind == "f":
        return _ramp(max(-levels.low, levels.high - 1), 0.1, 1.0)
    low, high = nominal_range(origin.dtype)
    return _ramp(width * levels.span / (high - low), 0.25, 0.125)


def _unchanged(tones: Histogram) -> Floats:
    """The levels as fractions of their type's range, which deep data does not fill."""
    if tones.origin is None or tones.origin.in_range is not None:
        return tones.levels.fractions
    low, high = enclosing_range(tones.origin.without_outliers())
    return (tones.levels.positions - low) / (high - low)
