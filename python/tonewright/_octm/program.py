"""A linear program in HiGHS, built from arrays and solved for one objective after another."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._model.types import Array, Floats

SECONDS_ALLOWED = 300.0
# HiGHS's tolerances are absolute, so objectives are scaled to have this largest cost.
_LARGEST_COST = 1e3
# A price below this is a rounding error.
_FREE = 1e-6
_OPTIONS = {
    "output_flag": False,
    "small_matrix_value": 1e-12,
    # Primal or dual, whichever the last solution is a start for.
    "simplex_strategy": 0,
    "mip_rel_gap": 1e-6,
}


class Program:
    def __init__(self, presolve: bool) -> None:
        import highspy

        self._highspy = highspy
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        options = {"time_limit": SECONDS_ALLOWED, "presolve": "on" if presolve else "off"}
        for name, value in (_OPTIONS | options).items():
            self._highs.setOptionValue(name, value)
        self._costs = self.solution = np.zeros(0)
        self._fixed = np.zeros(0, np.int32)
        self._whole = False

    def add_columns(self, shape: tuple[int, ...], low: ArrayLike, high: ArrayLike) -> Array:
        """New variables; returns their numbers."""
        columns = self._highs.getNumCol() + np.arange(np.prod(shape), dtype=np.int32)
        self._check(self._highs.addVars(columns.size, _flat(low, shape), _flat(high, shape)))
        return np.reshape(columns, shape)

    def add_rows(self, low: ArrayLike, high: ArrayLike, *terms: tuple[ArrayLike, Array]) -> None:
        """Bound sums of terms, each some coefficients and their columns.

        A term's last axis is summed over. The other axes, and the bounds, broadcast to the rows.
        """
        pairs = [np.broadcast_arrays(*term) for term in terms]
        shape = np.broadcast_shapes(*(columns.shape[:-1] for _, columns in pairs))
        count, width = int(np.prod(shape)), self._highs.getNumCol()
        if count == 0:
            return
        values, columns = (
            np.concatenate([np.broadcast_to(x, (*shape, x.shape[-1])) for x in side], axis=-1)
            for side in zip(*pairs, strict=True)
        )
        cells = columns + width * np.arange(count).reshape(*shape, 1)
        # HiGHS refuses a column that a row names twice.
        cells, merged = np.unique(cells[values != 0], return_inverse=True)
        entries = np.bincount(merged, values[values != 0])
        starts = np.searchsorted(cells, width * np.arange(count)).astype(np.int32)
        matrix = len(cells), starts, (cells % width).astype(np.int32), entries
        self._check(self._highs.addRows(count, _flat(low, shape), _flat(high, shape), *matrix))

    def add_sizes(self, target: ArrayLike, *terms: tuple[ArrayLike, Array]) -> Array:
        """Two variables for each sum of terms, together at least its distance from `target`."""
        shape = np.broadcast_shapes(*(columns.shape[:-1] for _, columns in terms))
        sizes = self.add_columns((*shape, 2), 0, np.inf)
        self.add_rows(target, target, ([-1, 1], sizes), *terms)
        return sizes

    def fix(self, columns: Array, values: Floats) -> None:
        flat = values.ravel()
        self._check(self._highs.changeColsBounds(flat.size, columns.ravel(), flat, flat))

    def make_whole(self, columns: Array) -> None:
        kinds = np.full(columns.size, int(self._highspy.HighsVarType.kInteger), np.uint8)
        self._check(self._highs.changeColsIntegrality(columns.size, columns.ravel(), kinds))
        self._whole = True

    def minimise(self, *terms: tuple[ArrayLike, Array], within: float = 0.0) -> bool:
        """Solve, and say if there is a solution. Whole variables may end `within` this of it."""
        costs = np.zeros(self._highs.getNumCol())
        for coefficients, columns in terms:
            costs[columns] = coefficients
        largest = np.abs(costs).max() or 1.0
        self._costs = costs / largest * _LARGEST_COST
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), self._costs)
        self._highs.setOptionValue("mip_abs_gap", within / largest * _LARGEST_COST)
        self._highs.run()
        status, statuses = self._highs.getModelStatus(), self._highspy.HighsModelStatus
        # No objective here is unbounded.
        if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
            return False
        if status != statuses.kOptimal:
            raise RuntimeError(
                f"HiGHS found no optimum ({self._highs.modelStatusToString(status)}); "
                "use fewer constraints, or fewer blocks at a time"
            )
        self.solution = np.array(self._highs.getSolution().col_value)
        return True

    def refine(self, *terms: tuple[ArrayLike, Array], within: float = 0.0) -> None:
        """Solve a program that is known to have a solution."""
        if not self.minimise(*terms, within=within):
            raise RuntimeError("HiGHS lost the optimum while choosing among equally good curves")

    def keep_optimal(self) -> Array:
        """Allow only the optima of the last objective. Returns which columns are now fixed."""
        if self._whole:
            best = self._costs @ self.solution
            self.add_rows(-np.inf, best + _FREE, (self._costs, np.arange(len(self._costs))))
            return np.zeros(len(self._costs), bool)
        # The optima are the solutions in which whatever has a price stays at its bound.
        found = self._highs.getSolution()
        fixed: Array = np.abs(found.col_dual) > _FREE
        fixed[self._fixed] = True
        self._fixed = np.flatnonzero(fixed).astype(np.int32)
        self.fix(self._fixed, self.solution[fixed])
        sums = np.array(found.row_value)
        for row in np.flatnonzero(np.abs(found.row_dual) > _FREE).tolist():
            self._highs.changeRowBounds(row, sums[row], sums[row])
        return fixed

    def _check(self, status: Any) -> None:
        if status == self._highspy.HighsStatus.kError:
            raise ValueError("HiGHS refused the constraints; their numbers may be too large")


def _flat(values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    return np.broadcast_to(np.asarray(values, np.float64), shape).ravel()
