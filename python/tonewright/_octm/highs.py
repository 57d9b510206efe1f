"""A program as arrays, and its solution by HiGHS."""

from typing import Any, NamedTuple

import numpy as np

from .._plan.types import Array, Floats
from .running import run

SECONDS_ALLOWED = 300.0
# HiGHS's tolerances are absolute, so objectives are scaled to have this largest cost.
LARGEST_COST = 1e3
# A price below this is a rounding error.
FREE = 1e-6
_OPTIONS = {
    "output_flag": False,
    "small_matrix_value": 1e-12,
    # Primal or dual, whichever the last solution is a start for.
    "simplex_strategy": 0,
    "mip_rel_gap": 1e-6,
}


class StoppedError(RuntimeError):
    """HiGHS neither found an optimum nor proved that there is none."""


class Arrays(NamedTuple):
    costs: Floats
    low: Floats
    high: Floats
    row_low: Floats
    row_high: Floats
    # The matrix by rows, with one more start than there are rows.
    starts: Array
    indices: Array
    entries: Floats


class Answer(NamedTuple):
    values: Floats
    # Whether each column is known to be the same in every optimum.
    settled: Array
    # Whether each column, and each row, is held at a bound by a price.
    priced: Array
    priced_rows: Array


class Highs:
    """Follows one program as it grows, so that each solution starts from the last."""

    def __init__(self, presolve: bool) -> None:
        import highspy

        self._highspy = highspy
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        options = {"time_limit": SECONDS_ALLOWED, "presolve": "on" if presolve else "off"}
        for name, value in (_OPTIONS | options).items():
            self._highs.setOptionValue(name, value)
        self._row_bounds = np.zeros((0, 2))

    def minimise(self, arrays: Arrays, whole: Array, within: float) -> Answer | None:
        """The columns `whole` are integers, and may end `within` this of the optimum."""
        highs, statuses = self._highs, self._highspy.HighsModelStatus
        self._catch_up(arrays)
        if whole.size:
            kinds = np.full(whole.size, int(self._highspy.HighsVarType.kInteger), np.uint8)
            self._check(highs.changeColsIntegrality(whole.size, whole, kinds))
        highs.setOptionValue("mip_abs_gap", within)
        run(highs)
        status = highs.getModelStatus()
        # No objective here is unbounded.
        if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
            return None
        if status != statuses.kOptimal:
            raise StoppedError(
                f"HiGHS found no optimum ({highs.modelStatusToString(status)}); "
                "use fewer constraints, or fewer blocks at a time"
            )
        found = highs.getSolution()
        priced, rows = (np.abs(prices) > FREE for prices in (found.col_dual, found.row_dual))
        return Answer(np.array(found.col_value), priced, priced, rows)

    def _catch_up(self, arrays: Arrays) -> None:
        costs, low, high, row_low, row_high, starts, indices, entries = arrays
        highs, every = self._highs, np.arange(len(costs), dtype=np.int32)
        columns, rows = highs.getNumCol(), highs.getNumRow()
        self._check(highs.addVars(len(costs) - columns, low[columns:], high[columns:]))
        self._check(highs.changeColsBounds(len(costs), every, low, high))
        self._check(highs.changeColsCost(len(costs), every, costs))
        bounds = np.stack([row_low, row_high], axis=-1)
        for row in np.flatnonzero((bounds[:rows] != self._row_bounds).any(axis=1)).tolist():
            highs.changeRowBounds(row, *bounds[row])
        self._row_bounds = bounds
        if rows < len(bounds):
            first = starts[rows]
            matrix = len(entries) - first, starts[rows:-1] - first, indices[first:], entries[first:]
            self._check(highs.addRows(len(bounds) - rows, row_low[rows:], row_high[rows:], *matrix))

    def _check(self, status: Any) -> None:
        if status == self._highspy.HighsStatus.kError:
            raise ValueError("HiGHS refused the constraints; their numbers may be too large")
