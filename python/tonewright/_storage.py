"""The saved form of curves (JSON, described in docs/curves.md), and of pickles."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._model.checks import Choice, Flag, Integer, Interval, Number, Numbers
from ._model.curve import Chroma, Curve, Details, Mix
from ._model.histogram import Histogram, Origin
from ._model.levels import MAX_LEVELS, Levels
from ._model.types import DType, Output, Range, as_stored, pixel_type

FORMAT = "tonewright-curve"
VERSION = 2

# Long double has one of these names, or none, depending on the platform.
_LONG_DOUBLES = ("float96", "float128")
_TYPE_NAMES = Choice(
    *(f"{kind}{bits}" for kind in ("uint", "int") for bits in (8, 16, 32, 64)),
    *("float16", "float32", "float64", *_LONG_DOUBLES),
)
_ROW = Numbers("a list of finite numbers")


def pack_curves(curves: Sequence[Curve]) -> dict[str, Any]:
    # Only what needs version 2 is written in it, so that earlier releases read the rest.
    is_blended = curves[0].is_blended or not curves[0].grid
    is_plain = is_blended and all(curve.mix is None for curve in curves)
    return {
        "format": FORMAT,
        **({"version": 1} if is_plain else {"version": 2, "blend_tiles": is_blended}),
        "color": curves[0].color,
        "bands": curves[0].bands,
        "curves": [_pack_curve(curve) for curve in curves],
    }


def unpack_curves(document: Any) -> list[Curve]:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError("it is not a Tonewright curve")
    try:
        version = Integer(1)("version", document["version"])
        if version > VERSION:
            raise ValueError(
                f"it has format version {version}, and this Tonewright reads up to {VERSION}; "
                "upgrade to a newer one"
            )
        entries, bands = document["curves"], document["bands"]
        if not isinstance(entries, list) or not entries:
            raise ValueError("curves must be a list of at least one curve")
        curves = [_unpack_curve(entry) for entry in entries]
        if len({(each.grid, str(each.in_dtype), str(each.output.dtype)) for each in curves}) > 1:
            raise ValueError("its channels must have the same grid and types")
        color = Choice("luminance", "channels", "linked")("color", document["color"])
        bands = None if bands is None else Integer(1)("bands", bands)
        is_blended = version == 1 or Flag()("blend_tiles", document["blend_tiles"])
        return [curve._replace(color=color, bands=bands, is_blended=is_blended) for curve in curves]
    except KeyError as error:
        raise ValueError(f"it lacks the entry {error}") from None
    except TypeError as error:
        raise ValueError(f"it is malformed: {error}") from None


def _pack_curve(curve: Curve) -> dict[str, Any]:
    levels, output = curve.levels, curve.output
    return {
        "in_dtype": type_name(curve.in_dtype),
        "out_dtype": type_name(output.dtype),
        "in_range": [levels.low, levels.high],
        "out_range": [output.low, output.high],
        "grid": list(curve.grid),
        "chroma": curve.chroma._asdict(),
        "identity": curve.is_identity,
        "details": dict(curve.details),
        **({} if curve.mix is None else {"mix": curve.mix._asdict()}),
        "levels": None if levels.knots is None else levels.knots.tolist(),
        "values": curve.values.ravel().tolist(),
    }


def _unpack_curve(entry: Any) -> Curve:
    grid = tuple(Integer(1)("each number of grid", tiles) for tiles in entry["grid"])
    values = _ROW("values", entry["values"])
    size, surplus = divmod(len(values), math.prod(grid))
    if len(grid) > 3 or surplus or not 2 <= size <= MAX_LEVELS:
        raise ValueError(f"{len(values)} values do not make curves for the grid {list(grid)}")
    in_low, in_high = Interval()("in_range", entry["in_range"])
    levels = Levels(in_low, in_high, size)
    if entry["levels"] is not None:
        knots = _ROW("levels", entry["levels"])
        ends = knots[0], knots[-1], len(knots)
        if ends != levels[:3] or not (knots[1:] > knots[:-1]).all():
            raise ValueError("levels must increase over in_range, with one for each value")
        levels = levels._replace(knots=knots)
    low, high = Interval()("out_range", entry["out_range"])
    out_dtype = type_of("out_dtype", entry["out_dtype"])
    if out_dtype is not None:
        if as_stored(low, out_dtype) is None or as_stored(high, out_dtype) is None:
            raise ValueError(f"out_range must be two values of {out_dtype}")
        # Arithmetic may leave a value a rounding error outside.
        margin = 1e-9 * (high - low)
        if values.min() < low - margin or values.max() > high + margin:
            raise ValueError("values must lie within out_range")
    chroma = Chroma(
        Number(-1e30, 1)("black", entry["chroma"]["black"]),
        Number(0, 1000)("saturation", entry["chroma"]["saturation"]),
    )
    return Curve(
        levels,
        values.reshape(*grid, size),
        Output(low, high, out_dtype),
        type_of("in_dtype", entry["in_dtype"]),
        chroma,
        _unpack_details(entry["details"]),
        Flag()("identity", entry["identity"]),
        mix=_unpack_mix(entry["mix"], (low, high), out_dtype) if "mix" in entry else None,
    )


def _unpack_mix(entry: Any, values: Range, dtype: DType | None) -> Mix:
    in_range = Interval()("the mix's in_range", entry["in_range"])
    low, high = Interval()("the mix's out_range", entry["out_range"])
    is_storable = dtype is None or None not in (as_stored(low, dtype), as_stored(high, dtype))
    if not (is_storable and low <= values[0] and values[1] <= high):
        raise ValueError("the mix's out_range must hold the curve's, and fit its type")
    return Mix(Number(0, 1)("amount", entry["amount"]), in_range, (low, high))


def _unpack_details(details: Any) -> Details:
    if not isinstance(details, dict):
        raise ValueError("details must be an object")
    number = Number()
    return {
        name: [number(name, each) for each in value]
        if isinstance(value, list)
        else number(name, value)
        for name, value in details.items()
    }


def type_name(dtype: DType | None) -> str | None:
    return None if dtype is None else dtype.name


def type_of(name: str, value: Any) -> DType | None:
    if value is None:
        return None
    known = _TYPE_NAMES(name, value)
    return pixel_type(np.dtype(np.longdouble if known in _LONG_DOUBLES else known), name)


def pack_histogram(tones: Histogram) -> dict[str, Any]:
    return {
        "levels": tuple(tones.levels),
        "counts": tones.counts,
        # The format pairs each table with totals, which nothing that is pickled has.
        "gathered": {kind: (sums, 0 * sums[..., :1]) for kind, sums in tones.gathered.items()},
        "origin": tones.origin and tones.origin[:4],
        **({"bulk": tones.origin.bulk} if tones.origin and tones.origin.bulk else {}),
        "fine": tones.fine and pack_histogram(tones.fine),
    }


def unpack_histogram(state: dict[str, Any]) -> Histogram:
    return Histogram(
        Levels(*state["levels"]),
        state["counts"],
        {kind: sums for kind, (sums, _) in state["gathered"].items()},
        origin=state["origin"] and Origin._make((*state["origin"], state.get("bulk"))),
        fine=state["fine"] and unpack_histogram(state["fine"]),
    )
