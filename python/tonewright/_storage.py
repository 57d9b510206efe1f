"""The saved form of curves (JSON, described in docs/curves.md), and of pickles."""

import math
import os
from typing import Any

import numpy as np

from ._model.checks import Choice, Flag, Integer, Interval, Number, Numbers
from ._model.distribution import Distribution, Gathered, Origin
from ._model.levels import MAX_LEVELS, Levels
from ._model.transfer import Chroma, Details, Transfer
from ._model.types import DType, Output, as_stored, pixel_type
from ._scopes.reuse import Fitted

FORMAT = "tonewright-curve"
VERSION = 1

_TYPE_NAMES = Choice(
    *(f"{kind}{bits}" for kind in ("uint", "int") for bits in (8, 16, 32, 64)),
    *("float16", "float32", "float64", np.dtype(np.longdouble).name),
)
_ROW = Numbers("a list of finite numbers")


def write(document: dict[str, Any], path: str | os.PathLike[str]) -> None:
    """Through a temporary file, so that a failure leaves what was there."""
    import json
    from pathlib import Path

    text = json.dumps(document, allow_nan=False) + "\n"
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".tonewright-{os.urandom(8).hex()}.json")
    try:
        temporary.write_text(text, encoding="utf-8")
        temporary.replace(target)
    except OSError as error:
        raise type(error)(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        if temporary.exists():
            temporary.unlink()


def read(path: str | os.PathLike[str]) -> Any:
    import json
    from pathlib import Path

    try:
        # Given bytes, json finds the encoding and any byte-order mark by itself.
        return json.loads(Path(path).read_bytes())
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is truncated or not JSON ({error})") from None


def pack_curves(fitted: Fitted) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "color": fitted.color,
        "bands": fitted.bands,
        "curves": [_pack_transfer(transfer) for transfer in fitted.transfers],
    }


def unpack_curves(document: Any) -> Fitted:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError("it is not a Tonewright curve")
    try:
        version = Integer(1)("version", document["version"])
        if version > VERSION:
            raise ValueError(
                f"it has format version {version}, and this Tonewright reads up to {VERSION}; "
                "upgrade to a newer one"
            )
        curves, bands = document["curves"], document["bands"]
        if not isinstance(curves, list) or not curves:
            raise ValueError("curves must be a list of at least one curve")
        transfers = tuple(map(_unpack_transfer, curves))
        if len({(each.grid, str(each.in_dtype), str(each.output.dtype)) for each in transfers}) > 1:
            raise ValueError("its channels must have the same grid and types")
        color = Choice("luminance", "channels", "linked")("color", document["color"])
        return Fitted(transfers, color, None if bands is None else Integer(1)("bands", bands))
    except KeyError as error:
        raise ValueError(f"it lacks the entry {error}") from None
    except TypeError as error:
        raise ValueError(f"it is malformed: {error}") from None


def _pack_transfer(transfer: Transfer) -> dict[str, Any]:
    levels, output = transfer.levels, transfer.output
    return {
        "in_dtype": _type_name(transfer.in_dtype),
        "out_dtype": _type_name(output.dtype),
        "in_range": [levels.low, levels.high],
        "out_range": [output.low, output.high],
        "grid": list(transfer.grid),
        "chroma": transfer.chroma._asdict(),
        "identity": transfer.identity,
        "details": dict(transfer.details or {}),
        "levels": None if levels.knots is None else levels.knots.tolist(),
        "values": transfer.values.ravel().tolist(),
    }


def _unpack_transfer(entry: Any) -> Transfer:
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
    out_dtype = _type_of("out_dtype", entry["out_dtype"])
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
    return Transfer(
        levels,
        values.reshape(*grid, size),
        Output(low, high, out_dtype),
        _type_of("in_dtype", entry["in_dtype"]),
        chroma,
        _unpack_details(entry["details"]),
        Flag()("identity", entry["identity"]),
    )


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


def _type_name(dtype: DType | None) -> str | None:
    return None if dtype is None else dtype.name


def _type_of(name: str, value: Any) -> DType | None:
    return None if value is None else pixel_type(np.dtype(_TYPE_NAMES(name, value)), name)


def pack_distribution(tones: Distribution) -> dict[str, Any]:
    return {
        "levels": tuple(tones.levels),
        "counts": tones.counts,
        "gathered": {kind: tuple(sums) for kind, sums in (tones.gathered or {}).items()},
        "origin": tones.origin and tuple(tones.origin),
        "fine": tones.fine and pack_distribution(tones.fine),
    }


def unpack_distribution(state: dict[str, Any]) -> Distribution:
    return Distribution(
        Levels(*state["levels"]),
        state["counts"],
        {kind: Gathered(*sums) for kind, sums in state["gathered"].items()},
        origin=state["origin"] and Origin(*state["origin"]),
        fine=state["fine"] and unpack_distribution(state["fine"]),
    )
