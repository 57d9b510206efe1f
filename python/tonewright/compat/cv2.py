"""OpenCV's `equalizeHist`, `LUT` and `createCLAHE`, bit for bit as on x86-64.

Each call goes straight to C++, which also checks the arrays: Python would
take longer than a small image does.
"""

from __future__ import annotations as _annotations

from collections.abc import Sequence as _Sequence

import numpy as _np

from .. import _core
from ._arrays import Array as _Array

__all__ = ["CLAHE", "LUT", "createCLAHE", "equalizeHist", "error"]


class error(ValueError, TypeError):
    """Raised where OpenCV raises `cv2.error`, and where it crashes."""


def equalizeHist(src: _Array, dst: _Array | None = None) -> _Array:
    """Equalize the histogram of an 8-bit grey image.

    Returns
    -------
    numpy.ndarray
        The result: `dst` if that has the right type and size, and otherwise a
        new array. An empty image gives None.
    """
    try:
        return _core.cv_equalize(src, dst)
    except ValueError as cause:
        raise error(*cause.args) from None


def LUT(src: _Array, lut: _Array, dst: _Array | None = None) -> _Array:
    """Look 8-bit or 16-bit samples up in a table of 256 or 65,536 entries.

    The table has one channel, or as many as `src`. Signed samples are read as
    unsigned, so -1 takes the last entry.

    Returns
    -------
    numpy.ndarray
        The result, in the table's type: `dst` if that has the right type and
        size, and otherwise a new array.
    """
    try:
        return _core.cv_lut(src, lut, dst)
    except ValueError as cause:
        raise error(*cause.args) from None


class CLAHE:
    """Contrast-limited adaptive histogram equalization; see `createCLAHE`.

    It holds only its settings, so threads may share it and it can be pickled.
    """

    def __init__(self) -> None:
        self._clip_limit = 40.0
        self._grid = (8, 8)
        self._shift = 0

    def apply(self, src: _Array, dst: _Array | None = None) -> _Array:
        """Equalize a uint8 or uint16 grey image.

        Returns
        -------
        numpy.ndarray
            The result: `dst` if that has the right type and size, and otherwise
            a new array.
        """
        columns, rows = self._grid
        try:
            return _core.cv_clahe(src, dst, self._clip_limit, columns, rows, self._shift)
        except ValueError as cause:
            raise error(*cause.args) from None

    def getClipLimit(self) -> float:
        return self._clip_limit

    def setClipLimit(self, clipLimit: float) -> None:
        """Set the tallest a bin may be, in mean bin heights.

        Zero or less means no limit.
        """
        if isinstance(clipLimit, bool) or not isinstance(clipLimit, _NUMBERS):
            raise TypeError(f"clipLimit must be a number, not {clipLimit!r}")
        self._clip_limit = float(clipLimit)

    def getTilesGridSize(self) -> tuple[int, int]:
        return self._grid

    def setTilesGridSize(self, tileGridSize: _Sequence[int]) -> None:
        """Set the number of tiles, as (columns, rows)."""
        try:
            columns, rows = tileGridSize
        except (TypeError, ValueError):
            raise TypeError(f"tileGridSize must be (columns, rows), not {tileGridSize!r}") from None
        self._grid = _integer(columns, "tileGridSize"), _integer(rows, "tileGridSize")

    def getBitShift(self) -> int:
        return self._shift

    def setBitShift(self, bitShift: int) -> None:
        """Set how many low bits of a pixel are dropped, and become zero."""
        self._shift = _integer(bitShift, "bitShift")

    def collectGarbage(self) -> None:
        """Do nothing: no buffer outlives `apply`."""


def createCLAHE(
    clipLimit: float | None = 40.0, tileGridSize: _Sequence[int] | None = (8, 8)
) -> CLAHE:
    """Make a `CLAHE` with a clip limit and a grid of (columns, rows) tiles.

    Returns
    -------
    CLAHE
        Call its `apply` on each image.
    """
    clahe = CLAHE()
    if clipLimit is not None:
        clahe.setClipLimit(clipLimit)
    if tileGridSize is not None:
        clahe.setTilesGridSize(tileGridSize)
    return clahe


_NUMBERS = (float, int, _np.floating, _np.integer)


def _integer(value: int, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, (int, _np.integer)):
        raise TypeError(f"{name} takes integers, not {value!r}")
    if not -(2**31) <= value < 2**31:
        raise error(f"{name} takes integers that fit in 32 bits, not {value}")
    return int(value)
