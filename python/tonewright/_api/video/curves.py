"""Moving the curves of the last frame a step toward those that this frame would get alone.

It is the curves that are smoothed, not the histograms: only that bounds what a pixel can do,
whatever the method. They stay in the frame's own units, so a deep frame's range is steady too.
"""

import numpy as np

from ..._core import Curve, Levels, Mix
from ..._plan.pixels import Group
from ..._plan.types import Array, Floats, Range
from .scenes import Step

# The share of the gap that a frame closes when the picture is calm, and at the least. Whatever
# moves across a still setting pulls the curves to and fro, and is better waited out.
CALM_RATE = 1 / 8
BUSY_RATE = 1 / 160
# No value moves by more than this fraction of the output range in a frame.
MAX_STEP = 1 / 255
# What lies beyond this gap is never waited out.
WIDE_GAP = 1 / 5
# Smaller gaps close as fast as one of this size, so that they close in the end.
SMALL_GAP = MAX_STEP / 2
# Colours are rebuilt on the scale of the input range, whose ends move by at most this fraction.
RANGE_STEP = 1 / 32
# A knot may go if no curve moves by more than this fraction of the output range without it.
NEGLIGIBLE = MAX_STEP / 32
# Knots go regardless beyond this many, or four times as many as the new curves have.
KNOT_BUDGET = 4096


def followed(last: Curve, target: Curve, step: Step, group: Group) -> Curve:
    """The next curves for this group of planes."""
    if step.is_fading:
        return last
    rate = max(CALM_RATE * step.calm**8, BUSY_RATE)
    levels, is_wanted = target.levels, None
    if last.levels != levels:
        levels = Levels.at(np.append(last.levels.positions, levels.positions))
        is_wanted = np.zeros(levels.size, bool)
        is_wanted[np.searchsorted(levels.positions, target.levels.positions)] = True
    values, wanted = _values_at(last, levels), _values_at(target, levels)
    if step.drift:
        # Curves may keep pace with the exposure, as that leaves the picture where it was.
        carried = _interpolated(last, levels.positions - step.drift)
        values = wanted.clip(np.minimum(values, carried), np.maximum(values, carried))

    low, high = target.out_range
    if last.out_range != (low, high):
        low, high = min(low, float(values.min())), max(high, float(values.max()))
    output, span = (low, high), high - low
    # A strong colour has a channel that moves several times as far as its luma.
    most = MAX_STEP if group[0] >= 0 else MAX_STEP / 2
    values = _approached(values, wanted, rate, span, most)
    if is_wanted is not None:
        budget = max(KNOT_BUDGET, 4 * target.levels.size)
        kept = _needed(levels.positions, values, is_wanted, NEGLIGIBLE * span, budget)
        levels = target.levels if (kept == is_wanted).all() else Levels.at(levels.positions[kept])
        values = values.compress(kept, axis=-1)
    if group[0] < 0:
        levels, values = _with_steady_ends(Curve(levels, values, output), last.levels, step.drift)
    chroma = _followed_chroma(last, target, levels, rate)
    if target.is_identity and chroma == target.chroma and np.array_equal(values, wanted):
        return target
    mix = _followed_mix(last.mix, target.mix, output, rate)
    return Curve(levels, values, output, chroma, mix, is_blended=target.is_blended)


def _followed_mix(last: Mix | None, target: Mix | None, output: Range, rate: float) -> Mix | None:
    """Floats beyond 0..1 give every frame another range to be mixed from."""
    mix = target or last
    if mix is None or mix.amount == 0:
        return mix
    old, new = np.array((last or mix).in_range), np.array(mix.in_range)
    span = min(old[1] - old[0], new[1] - new[0])
    low, high = _approached(old, new, rate, span, MAX_STEP / 2).tolist()
    held = min(mix.out_range[0], output[0]), max(mix.out_range[1], output[1])
    return Mix(mix.amount, (low, high), held, mix.inverts)


def _approached(values: Floats, wanted: Floats, rate: float, span: float, most: float) -> Floats:
    """Increasing in both arguments, so curves that increase go on doing so."""
    gap = wanted - values
    left = np.abs(gap)
    closed = np.maximum(rate * left, CALM_RATE * (left - WIDE_GAP * span))
    left -= closed.clip(rate * SMALL_GAP * span, most * span)
    approached: Floats = wanted - np.copysign(np.maximum(left, 0.0, out=left), gap, out=gap)
    return approached


def _with_steady_ends(curve: Curve, last: Levels, drift: float) -> tuple[Levels, Floats]:
    levels, ends, reach = curve.levels, np.array(last.range), RANGE_STEP * last.span
    ends = np.clip(levels.range, ends - reach + min(drift, 0), ends + reach + max(drift, 0))
    if tuple(ends) != levels.range:
        levels = Levels.at(np.append(ends, levels.positions.clip(*ends)))
    return levels, _values_at(curve, levels)


def _followed_chroma(last: Curve, target: Curve, levels: Levels, rate: float) -> tuple[float, ...]:
    """Its black, its saturation and its span."""
    if last.chroma == target.chroma and last.levels.range == levels.range == target.levels.range:
        return target.chroma

    def on_these_levels(curve: Curve) -> Floats:
        """Black and span are fractions of a range that may have changed."""
        own, (black, saturation, span) = curve.levels, curve.chroma[:3]
        black = (own.low + black * own.span - levels.low) / levels.span
        # A span of the whole range goes on being that.
        return np.array([black, saturation, span if span == 1 else span * own.span / levels.span])

    old, new = on_these_levels(last), on_these_levels(target)
    # Black moves in steps of the picture's span, which a glint does not widen.
    unit = np.array([min(max(old[2], new[2]), 1), 1, min(max(old[2], new[2]), 1)])
    followed = _approached(old / unit, new / unit, rate, 1.0, MAX_STEP / 4) * unit
    return *followed.tolist(), *target.chroma[3:]


def _values_at(curve: Curve, levels: Levels) -> Floats:
    if curve.levels == levels:
        return curve.values
    return _interpolated(curve, levels.positions)


def _interpolated(curve: Curve, positions: Floats) -> Floats:
    """Every tile's curve at these positions; level beyond its ends."""
    knots = curve.levels.positions
    below = (np.searchsorted(knots, positions, side="right") - 1).clip(0, len(knots) - 1)
    above = np.minimum(below + 1, len(knots) - 1)
    widths = knots[above] - knots[below]
    along = (positions.clip(knots[0], knots[-1]) - knots[below]) / np.where(widths, widths, 1.0)
    start = curve.values.take(below, axis=-1)
    values: Floats = curve.values.take(above, axis=-1)
    values -= start
    values *= along
    values += start
    return values


def _needed(knots: Floats, values: Floats, is_wanted: Array, limit: float, budget: int) -> Array:
    """Which knots to keep, so that those of past frames do not pile up."""
    rows = values.reshape(-1, len(knots))
    kept = np.ones(len(knots), bool)
    # The error of dropping a knot is only known while its neighbours stay.
    for parity in (0, 1):
        left = np.flatnonzero(kept)
        places = np.flatnonzero(~is_wanted[left])
        places = places[places % 2 == parity]
        here = left[places]
        # Without an end knot, the curve would run level from the knot next to it.
        before = left[np.abs(places - 1)]
        after = left[len(left) - 1 - np.abs(len(left) - 2 - places)]
        widths = knots[after] - knots[before]
        along = (knots[here] - knots[before]) / np.where(widths, widths, np.inf)
        chords = rows[:, before] + along * (rows[:, after] - rows[:, before])
        errors = np.abs(rows[:, here] - chords).max(axis=0)
        surplus = (len(left) - budget) // (2 - parity)
        dropped = max(surplus, np.count_nonzero(errors <= limit))
        kept[here[np.argsort(errors)[:dropped]]] = False
    return kept
