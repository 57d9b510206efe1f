"""A linear program, built from arrays and solved for one objective after another."""

from contextlib import suppress
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._plan.types import Array, Floats
from .highs import FREE, LARGEST_COST, Answer, Arrays, Highs, StoppedError


class UndecidedError(Exception):
    """The engine could prove no answer, so the program is one for HiGHS."""


class Program:
    """Solved by the engine, unless `by_highs` or some variables are whole."""

    def __init__(self, by_highs: bool, presolve: bool) -> None:
        self._by_highs, self._presolve = by_highs, presolve
        none = np.zeros(0)
        self._whole = np.zeros(0, np.int32)
        self._arrays = Arrays(
            none, none, none, none, none, np.zeros(1, np.int32), self._whole, none
        )
        self._answer = Answer(none, none, none, none)
        self._held = np.zeros(0, np.intp)

    @property
    def solution(self) -> Floats:
        return self._answer.values

    def add_columns(self, shape: tuple[int, ...], low: ArrayLike, high: ArrayLike) -> Array:
        """New variables, with finite bounds; returns their numbers."""
        columns = len(self._arrays.low) + np.arange(np.prod(shape), dtype=np.int32)
        self._append(low=_flat(low, shape), high=_flat(high, shape))
        return np.reshape(columns, shape)

    def add_rows(self, low: ArrayLike, high: ArrayLike, *terms: tuple[ArrayLike, Array]) -> None:
        """Bound sums of terms, each some coefficients and their columns.

        A term's last axis is summed over. The other axes, and the bounds, broadcast to the rows.
        """
        pairs = [np.broadcast_arrays(*term) for term in terms]
        shape = np.broadcast_shapes(*(columns.shape[:-1] for _, columns in pairs))
        count, width = int(np.prod(shape)), len(self._arrays.low)
        if count == 0:
            return
        values, columns = (
            np.concatenate([np.broadcast_to(x, (*shape, x.shape[-1])) for x in side], axis=-1)
            for side in zip(*pairs, strict=True)
        )
        cells = columns + width * np.arange(count).reshape(*shape, 1)
        # No solver takes a column that a row names twice.
        cells, merged = np.unique(cells[values != 0], return_inverse=True)
        ends = np.searchsorted(cells, width * np.arange(1, count + 1))
        self._append(
            row_low=_flat(low, shape),
            row_high=_flat(high, shape),
            starts=(len(self._arrays.entries) + ends).astype(np.int32),
            indices=(cells % width).astype(np.int32),
            entries=np.bincount(merged, values[values != 0]),
        )

    def add_sizes(self, target: ArrayLike, *terms: tuple[ArrayLike, Array]) -> Array:
        """Two variables for each sum of terms, together at least its distance from `target`."""
        shape = np.broadcast_shapes(*(columns.shape[:-1] for _, columns in terms))
        # No variable is negative.
        most = sum((np.abs(each) * self._arrays.high[at]).sum(axis=-1) for each, at in terms)
        beyond = np.broadcast_to(most + np.abs(target) + 1, shape)
        sizes = self.add_columns((*shape, 2), 0, beyond[..., None])
        self.add_rows(target, target, ([-1, 1], sizes), *terms)
        return sizes

    def fix(self, columns: Array, values: Floats) -> None:
        self._arrays.low[columns] = self._arrays.high[columns] = values

    def make_whole(self, columns: Array) -> None:
        self._whole, self._by_highs = columns.ravel(), True

    def minimise(self, *terms: tuple[ArrayLike, Array], within: float = 0.0) -> bool:
        """Solve, and say if there is a solution. Whole variables may end `within` this of it."""
        costs = np.zeros(len(self._arrays.low))
        for coefficients, columns in terms:
            costs[columns] = coefficients
        largest = np.abs(costs).max() or 1.0
        if not np.isfinite(largest):
            # HiGHS would never return, whatever its time limit.
            raise ValueError("the weights of the levels must be finite")
        self._arrays = self._arrays._replace(costs=costs / largest * LARGEST_COST)
        if self._by_highs:
            answer = self._highs.minimise(
                self._arrays, self._whole, within / largest * LARGEST_COST
            )
        else:
            answer = self._by_engine()
        self._answer = answer or self._answer
        return answer is not None

    def refine(self, *terms: tuple[ArrayLike, Array], within: float = 0.0) -> bool:
        """Choose among the optima. False if HiGHS cannot, and the last one then stands."""
        with suppress(StoppedError):
            if self.minimise(*terms, within=within):
                return True
        if not self._by_highs:
            raise UndecidedError
        return False

    def keep_optimal(self) -> Array:
        """Allow only the optima of the last objective. Returns which columns a price holds."""
        costs, _, _, row_low, row_high, starts, indices, entries = self._arrays
        values, settled, priced, priced_rows = self._answer
        if self._whole.size:
            self.add_rows(-np.inf, costs @ values + FREE, (costs, np.arange(len(costs))))
            return np.zeros(len(costs), bool)
        # The optima are the solutions in which whatever has a price stays at its bound.
        self.fix(settled, values[settled])
        held = priced.copy()
        held[self._held] = True
        self._held = np.flatnonzero(held)
        rows = np.repeat(np.arange(len(row_low)), np.diff(starts))
        sums = np.bincount(rows, entries * values[indices], len(row_low)).clip(row_low, row_high)
        row_low[priced_rows] = row_high[priced_rows] = sums[priced_rows]
        return held

    @cached_property
    def _highs(self) -> Highs:
        return Highs(self._presolve)

    def _by_engine(self) -> Answer | None:
        if (found := _core.minimise(*self._arrays)) is None:
            return None
        if np.isnan(found[0]).any():
            raise UndecidedError
        return Answer(*found)

    def _append(self, **more: Array) -> None:
        joined = {name: np.r_[getattr(self._arrays, name), new] for name, new in more.items()}
        self._arrays = self._arrays._replace(**joined)


def _flat(values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    return np.broadcast_to(np.asarray(values, np.float64), shape).ravel()
