"""Histograms and a stream's curves as plain values, for pickles that outlive the private classes.

Releases have written these forms, so they may only be added to.
"""

from typing import Any

from .._core import Curve, Histogram, InputRange, Levels, Mix, StatisticKind
from .._plan.types import DType


def levels_state(levels: Levels) -> tuple[Any, ...]:
    knots = None if levels.are_even else levels.positions
    return levels.low, levels.high, levels.size, levels.slack, knots


def levels_from(state: tuple[Any, ...]) -> Levels:
    *even, knots = state
    return Levels(*even) if knots is None else Levels.at(knots)


def histogram_state(histogram: Histogram, dtype: DType | None) -> dict[str, Any]:
    known, fine, gathered = histogram.input_range, histogram.fine, {}
    if histogram.has(StatisticKind.samples):
        samples = histogram.statistic(StatisticKind.samples, "")
        # The format pairs each table with totals, which nothing that is pickled has.
        gathered["samples"] = samples, 0 * samples[..., :1]
    return {
        "levels": levels_state(histogram.levels),
        "counts": histogram.counts,
        "gathered": gathered,
        "origin": known and (dtype, known.in_range, known.bits, known.extent),
        **({"bulk": known.inliers} if known and known.inliers else {}),
        **({"tails": known.tail_shares} if known and any(known.tail_shares) else {}),
        "fine": fine and histogram_state(fine, dtype),
    }


def histogram_from(state: dict[str, Any]) -> Histogram:
    known = state["origin"] and (*state["origin"], state.get("bulk"), state.get("tails", (0, 0)))
    return Histogram(
        levels_from(state["levels"]),
        state["counts"],
        InputRange(*known) if known else None,
        {getattr(StatisticKind, kind): sums for kind, (sums, _) in state["gathered"].items()},
        state["fine"] and histogram_from(state["fine"]),
    )


def curve_state(curve: Curve) -> dict[str, Any]:
    mix = curve.mix
    return {
        "levels": levels_state(curve.levels),
        "values": curve.values,
        "out_range": curve.out_range,
        "chroma": curve.chroma,
        "mix": mix and (mix.amount, mix.in_range, mix.out_range, mix.inverts),
        "is_identity": curve.is_identity,
        "is_blended": curve.is_blended,
    }


def curve_from(state: dict[str, Any]) -> Curve:
    made = {"levels": levels_from(state["levels"]), "mix": state["mix"] and Mix(*state["mix"])}
    return Curve(**{**state, **made})
