"""The user's own constraints."""

from __future__ import annotations

import copy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import MAX_LEVELS
from .._plan.checks import as_numbers, finite_numbers
from .._plan.types import Floats


class LinearConstraint:
    """A limit of your own for `octm` and `joint_octm`.

    It requires that ``low <= coefficients @ curve(at) <= high``.

    Parameters
    ----------
    coefficients
        One for each position; or a matrix, with a row for each constraint.
    low, high
        The bounds, in the output's units: a number, or one for each row. At
        least one is needed.
    at
        The positions, in the image's own units. By default they are spread
        evenly from the lowest level to the highest, so 256 coefficients are one
        for each level of an 8-bit image.

    Examples
    --------
    Keep level 128 where it is, and levels 10 and 30 at least 25 apart:

    >>> pinned = tw.LinearConstraint([1], 128, 128, at=[128])
    >>> apart = tw.LinearConstraint([-1, 1], low=25, at=[10, 30])
    >>> counts = tw.Histogram(np.arange(256))
    >>> curve = tw.fit(counts, "octm", constraints=[pinned, apart])
    >>> int(curve.table[128]), round(curve.values[30] - curve.values[10])
    (128, 25)
    """

    __module__ = "tonewright"

    def __init__(
        self,
        coefficients: ArrayLike,
        low: ArrayLike | None = None,
        high: ArrayLike | None = None,
        *,
        at: ArrayLike | None = None,
    ) -> None:
        allowed = "a row or a matrix of finite numbers"
        matrix = np.atleast_2d(as_numbers("coefficients", coefficients, allowed))
        if matrix.size > MAX_LEVELS:
            raise ValueError(f"coefficients has {matrix.size} entries; the limit is {MAX_LEVELS}")
        self._coefficients: Floats = finite_numbers("coefficients", matrix, allowed, ndim=2)
        rows, positions = matrix.shape
        if low is None and high is None:
            raise ValueError("a LinearConstraint needs low, high or both")
        self._low = _bounds("low", low, -np.inf, rows)
        self._high = _bounds("high", high, np.inf, rows)
        if (self._low > self._high).any():
            raise ValueError("low must not be above high")
        self._at: Floats | None = (
            None if at is None else finite_numbers("at", at, "a row of positions")
        )
        if self._at is None and positions < 2:
            raise ValueError("a single coefficient needs its position: pass at")
        if self._at is not None and len(self._at) != positions:
            raise ValueError(
                f"at must have a position for each of {positions} coefficients, not {len(self._at)}"
            )

    def _negated(self) -> LinearConstraint:
        """For negated tones."""
        negated = copy.copy(self)
        negated._at = None if self._at is None else -self._at
        return negated

    def __repr__(self) -> str:
        rows, positions = self._coefficients.shape
        return f"<LinearConstraint of {rows} x {positions} coefficients>"


def _bounds(name: str, given: ArrayLike | None, unbounded: float, rows: int) -> Floats:
    allowed = f"a number, or one for each of {rows} rows"
    bounds = as_numbers(name, unbounded if given is None else given, allowed).astype(np.float64)
    if bounds.shape not in ((), (rows,)) or not (np.isfinite(bounds) | (bounds == unbounded)).all():
        raise ValueError(f"{name} must be {allowed}")
    return np.broadcast_to(bounds, rows)


def as_constraints(name: str, value: Any) -> tuple[LinearConstraint, ...] | None:
    listed = tuple(value) if isinstance(value, list | tuple) else (value,)
    if not all(isinstance(each, LinearConstraint) for each in listed):
        raise TypeError(f"{name} must be a tonewright.LinearConstraint or a list of them")
    return listed or None
