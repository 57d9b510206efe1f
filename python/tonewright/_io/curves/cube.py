"""The 1-D form of Adobe's Cube LUT, which video and photo editors read.

Its numbers are fractions of white. A comment in our own files adds the types and ranges that the
curve was fitted for, so that it loads in those units again.
"""

import math
import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from ..._core import Curve, CurveSet, Levels, dtype_named
from ..._plan.checks import INTERVAL
from ..._plan.types import DType, Floats, Range, as_stored, nominal_range

_TypedRange: TypeAlias = tuple[DType | None, Range]

SUFFIX = ".cube"
# The most that the format allows, and one for each 16-bit value.
_MAX_SIZE = 65536
# Fractions of the output range.
_MOST_MERGED, _LEVEL_RISE = 0.03, 0.002
_FEW_ROWS = 1024
# A rise that is narrower than this fraction of its tone, or of a tiny one, is a threshold.
_JUMP, _TINY = 1e-5, 1e-30
_DIGITS = 10
# What those digits tell of a 16-bit value. Rounding to it brings exact halves back.
_LEVEL_DIGITS = 5
_FITTED = "# Fitted to map {} from {!r} to {!r} onto {} from {!r} to {!r}"
_FITTED_PATTERN = re.compile(re.sub(r"\{.*?\}", r"(\\S+)", _FITTED))
_NO_TYPE = "levels"
_BY_CHANNEL = "# Each channel has its own curve."
# Each with how many numbers follow it. The last is DaVinci Resolve's.
_KEYWORDS = {"LUT_1D_SIZE": 1, "DOMAIN_MIN": 3, "DOMAIN_MAX": 3, "LUT_1D_INPUT_RANGE": 2}


def is_cube(text: str) -> bool:
    return re.search(r"(?m)(^|\r)[ \t]*LUT_[13]D_SIZE\s", text) is not None


def text_of(fitted: CurveSet) -> str:
    curves = fitted.curves
    if fitted.grid:
        raise ValueError("a .cube file cannot hold a grid; use .json")
    if len(curves) not in (1, 3):
        raise ValueError(f"a .cube file holds 1 or 3 curves, not {len(curves)}; use .json")
    curves = [curve.mixed(in_full=True) for curve in curves]
    in_dtype, out_dtype = fitted.in_dtype, fitted.out_dtype
    ends, out_ends = _hull([c.levels.range for c in curves]), _hull([c.out_range for c in curves])
    black, white = _unit_range(in_dtype, ends)
    out_black, out_white = _unit_range(out_dtype, out_ends)
    is_float = in_dtype is not None and in_dtype.kind == "f"
    low, high = _domain(curves, ends) if is_float else (black, white)
    if _are_crowded(curves, low, high):
        raise ValueError("the even rows of a .cube file are too coarse for this curve; use .json")
    size = _MAX_SIZE if is_float else math.ceil(high - low) + 1
    size = curves[0].levels.size if in_dtype is None else size
    inputs = np.linspace(low, high, min(size, _MAX_SIZE))
    columns = np.array([np.interp(inputs, c.levels.positions, c.values) for c in curves])
    rows = np.broadcast_to((columns.T - out_black) / (out_white - out_black), (len(inputs), 3))
    lines = [
        'TITLE "Tonewright curve"',
        f"# 0 to 1 stands for {black:g} to {white:g} in, and {out_black:g} to {out_white:g} out.",
    ]
    if not fitted.is_relative:
        names = [_NO_TYPE if each is None else each.name for each in (in_dtype, out_dtype)]
        lines.append(_FITTED.format(names[0], *ends, names[1], *out_ends))
    lines += [_BY_CHANNEL] * (len(curves) > 1)
    lines.append(f"LUT_1D_SIZE {len(rows)}")
    # Some programs do not know these keywords, so they appear only where they are needed.
    if (low, high) != (black, white):
        lines += [f"DOMAIN_MIN{f' {low!r}' * 3}", f"DOMAIN_MAX{f' {high!r}' * 3}"]
    # Floats may have a range of any size, and the decimals are for one of 1.
    digits = _DIGITS + max(0, -math.floor(math.log10(out_ends[1] - out_ends[0])))
    row = " ".join([f"%.{digits}f"] * 3)
    return "\n".join([*lines, *(row % tuple(each) for each in rows.tolist()), ""])


def _are_crowded(curves: Sequence[Curve], low: float, high: float) -> bool:
    """Whether tones that a curve sets well apart fall between two rows. One jump does no harm."""
    for curve in curves:
        rows = (curve.levels.positions[1:].clip(low, high) - low) // ((high - low) / _MAX_SIZE)
        starts = np.flatnonzero(np.diff(rows, prepend=-1))
        steps = np.abs(np.diff(curve.values))
        merged = np.add.reduceat(steps, starts) - np.maximum.reduceat(steps, starts)
        if merged.max() > _MOST_MERGED * (curve.out_range[1] - curve.out_range[0]):
            return True
    return False


def _domain(curves: Sequence[Curve], ends: Range) -> Range:
    """For floats. The rows go where the curves rise, if that would otherwise get only a few."""
    low, high = _hull([_rising_part(curve) for curve in curves])
    is_narrow = (high - low) * _MAX_SIZE < (ends[1] - ends[0]) * _FEW_ROWS
    is_jump = high - low <= _JUMP * max(-low, high, _TINY)
    return (low, high) if (is_narrow or _are_crowded(curves, *ends)) and not is_jump else ends


def _rising_part(curve: Curve) -> Range:
    """Without the ends where it is all but level, as it is on the way to a hot pixel."""
    positions, rise = curve.levels.positions, np.abs(np.diff(curve.values)).cumsum()
    first, last = np.searchsorted(rise, [_LEVEL_RISE * rise[-1], (1 - _LEVEL_RISE) * rise[-1]])
    return positions[first], positions[last + 1]


def curves_in(text: str) -> CurveSet:
    """One curve if red, green and blue are treated alike, and otherwise three."""
    keywords, rows = _parsed(text)
    low, high = keywords.get("LUT_1D_INPUT_RANGE", (0.0, 1.0))
    lows, highs = keywords.get("DOMAIN_MIN", [low] * 3), keywords.get("DOMAIN_MAX", [high] * 3)
    domains = [INTERVAL("its domain", each) for each in zip(lows, highs, strict=True)]
    is_linked = len(set(domains)) == 1 and bool((rows == rows[:, :1]).all())
    is_linked &= _BY_CHANNEL not in text
    fitted = _FITTED_PATTERN.search(text)
    # Without our comment, its numbers are fractions of any white.
    types: tuple[DType | None, DType | None] = np.dtype(np.float64), None
    if fitted:
        inputs, outputs = _typed_range(*fitted.groups()[:3]), _typed_range(*fitted.groups()[3:])
        types = inputs[0], outputs[0]
    curves = []
    for domain, column in zip(domains[: 1 if is_linked else 3], rows.T, strict=False):
        curve = Curve(Levels(domain[0], domain[1], len(column)), column, (0.0, 1.0))
        curves.append(_as_fitted(curve, inputs, outputs) if fitted else curve)
    return CurveSet(curves, *types, *(("linked", None) if is_linked else ("channels", 3)))


def _parsed(text: str) -> tuple[dict[str, list[float]], Floats]:
    keywords: dict[str, list[float]] = {}
    rows = []
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        first, *others = words = line.partition("#")[0].split() or ["TITLE"]
        if first == "LUT_3D_SIZE":
            raise ValueError("it is a 3-D LUT, and only 1-D LUTs are curves")
        if first in _KEYWORDS:
            keywords[first] = _numbers(others, _KEYWORDS[first], number)
        elif re.fullmatch(r"LUT_\w+", first):
            raise ValueError(f"line {number} has {first}, which is not supported")
        elif first != "TITLE":
            rows.append(_numbers(words, 3, number))
    if "LUT_1D_SIZE" not in keywords:
        raise ValueError("it has no LUT_1D_SIZE")
    (size,) = keywords["LUT_1D_SIZE"]
    if len(rows) != size or size < 2:
        raise ValueError(f"it has {len(rows)} rows, and its LUT_1D_SIZE is {size:g}")
    return keywords, np.array(rows)


def _numbers(words: list[str], count: int, line: int) -> list[float]:
    try:
        numbers = [float(word) for word in words]
    except ValueError:
        numbers = []
    if len(numbers) != count or not all(map(math.isfinite, numbers)):
        wanted = "one number" if count == 1 else f"{count} numbers"
        raise ValueError(f"line {line} must have {wanted}, not {' '.join(words)[:60]!r}")
    return numbers


def _as_fitted(curve: Curve, inputs: _TypedRange, outputs: _TypedRange) -> Curve:
    """In the units of the comment, and without the rows beyond the fitted range."""
    (in_dtype, ends), (out_dtype, out_ends) = inputs, outputs
    black, white = _unit_range(in_dtype, ends)
    low, high = (black + end * (white - black) for end in curve.levels.range)
    positions = Levels(low, high, curve.levels.size).positions
    first = min(max(int(np.searchsorted(positions, ends[0], "right")) - 1, 0), len(positions) - 2)
    last = min(max(int(np.searchsorted(positions, ends[1])), first + 1), len(positions) - 1)
    levels = Levels(float(positions[first]), float(positions[last]), last - first + 1)
    black, white = _unit_range(out_dtype, out_ends)
    values = black + curve.values[first : last + 1] * (white - black)
    if (out_dtype is None or out_dtype.kind != "f") and out_ends[1] - out_ends[0] > 1:
        values = values.round(_LEVEL_DIGITS)
    return Curve(levels, values if out_dtype is None else values.clip(*out_ends), out_ends)


def _typed_range(name: str, low: str, high: str) -> _TypedRange:
    ends = INTERVAL("the fitted range", (float(low), float(high)))
    if name == _NO_TYPE:
        return None, ends
    known = dtype_named("the fitted type", name)
    if any(as_stored(round(end), known) is None for end in ends):
        raise ValueError(f"the fitted range must lie within {known}")
    return known, ends


def _hull(ranges: Sequence[Range]) -> Range:
    return float(min(low for low, _ in ranges)), float(max(high for _, high in ranges))


def _unit_range(dtype: DType | None, own: Range) -> Range:
    """The pixel values that other programs call 0 and 1."""
    if dtype is not None and (dtype.kind == "f" or dtype.itemsize <= 2):
        return nominal_range(dtype)
    return own
