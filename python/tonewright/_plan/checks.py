"""Checks for what only Python takes. The library's own are `_core.Check`."""

import math
from typing import Any, Protocol

import numpy as np

from .._core import Check, Form
from .types import Array, Floats


class AnyCheck(Protocol):
    """Returns the value in a standard form, or raises an error that blames `name`."""

    def __call__(self, name: str, value: Any, /) -> Any: ...


def number(least: float = -math.inf, most: float = math.inf) -> Check:
    return Check(Form.number, least, most)


def integer(least: float = -math.inf, most: float = math.inf) -> Check:
    return Check(Form.integer, least, most)


INTERVAL = Check(Form.interval)


def refusal(name: str, allowed: str, value: object) -> str:
    shown = repr(value)
    if len(shown) > 60 or "\n" in shown:
        shown = f"this {type(value).__name__}"
    return f"{name} must be {allowed}, not {shown}"


def as_numbers(name: str, value: Any, allowed: str) -> Array:
    """`value` as an array of integers or floats, without a copy if it is one."""
    try:
        numbers = np.asarray(value)
    except ValueError:
        raise TypeError(refusal(name, allowed, value)) from None
    if numbers.dtype.kind not in "uif":
        raise TypeError(refusal(name, allowed, value))
    return numbers


def finite_numbers(name: str, value: Any, allowed: str, ndim: int = 1) -> Floats:
    """A copy, of at least one number."""
    numbers = as_numbers(name, value, allowed).astype(np.float64)
    if numbers.ndim != ndim or numbers.size == 0 or not np.isfinite(numbers).all():
        raise ValueError(refusal(name, allowed, value))
    return numbers
