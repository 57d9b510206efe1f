"""OpenCV's contrast functions, bit for bit as in OpenCV 5 on x86-64.

Any other name comes from OpenCV itself, if that is installed.
"""

# Most checks of the arrays are in C++, since Python would take longer than a small image does.

from __future__ import annotations as _annotations

import sys as _sys
from collections.abc import Callable as _Callable
from collections.abc import Sequence as _Sequence
from functools import cache as _cache
from typing import Any as _Any

import numpy as _np

from .. import _core
from . import _opencv, _real
from ._arrays import Array as _Array

__all__ = [
    "CLAHE", "CV_8S", "CV_8U", "CV_16S", "CV_16U", "CV_32F", "CV_32S", "CV_64F", "LUT",
    "NORM_MINMAX", "calcHist", "convertScaleAbs", "createCLAHE", "equalizeHist", "error",
    "normalize",
]  # fmt: skip

CV_8U, CV_8S, CV_16U, CV_16S, CV_32S, CV_32F, CV_64F = range(len(_opencv.DEPTHS))
NORM_MINMAX = _opencv.NORM_MINMAX

_MATRICES = "numbers, and arrays of 8-bit or 16-bit integers, int32, float32 or float64"
_NORMALIZED = f"NORM_MINMAX, {_MATRICES}"
_HISTOGRAMS = "lists of one uint8, uint16 or float32 image, one channel, one size and one range"


class _IncludingOpenCV(type):
    """For `contextlib.suppress` and the like, OpenCV's errors are ours too."""

    def __subclasscheck__(cls, other: type) -> bool:
        real = getattr(_sys.modules.get("cv2"), "error", None) if cls is _Error else None
        return cls in other.__mro__ or real in other.__mro__


class error(ValueError, TypeError, metaclass=_IncludingOpenCV):
    """Raised where OpenCV raises `cv2.error`, and where it crashes.

    What is raised is also an instance of OpenCV's class, if that is imported.
    """

    # OpenCV keeps those of its last error in its class, where they would show through.
    code = -5  # StsBadArg
    file = func = ""
    line = 0
    msg = err = property(str)


# From here on, `__getattr__` gives it.
_Error = globals().pop("error")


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
        return _for_umat(cause, lambda real: real.equalizeHist(src, dst), src, dst)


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
        return _for_umat(cause, lambda real: real.LUT(src, lut, dst), src, lut, dst)


def convertScaleAbs(
    src: _Array, dst: _Array | None = None, alpha: float = 1, beta: float = 0
) -> _Array:
    """Give ``abs(alpha * src + beta)``, rounded to uint8, and saturated.

    Returns
    -------
    numpy.ndarray
        The result: `dst` if that has the right type and size, and otherwise a
        new array.
    """
    arguments = src, dst, alpha, beta
    return _ours_or_real("convertScaleAbs", _MATRICES, _opencv.scaled_magnitude, arguments)


def normalize(
    src: _Array,
    dst: _Array | None,
    alpha: float = 1,
    beta: float = 0,
    norm_type: int = _opencv.NORM_L2,
    dtype: int = -1,
    mask: _Array | None = None,
) -> _Array:
    """With `NORM_MINMAX`, stretch the samples to run from `alpha` to `beta`.

    `dtype` is the result's type, such as `CV_8U`, or -1 for that of `src`.
    Where `mask` is zero, pixels are neither measured nor written. Other norms
    go to OpenCV.

    Returns
    -------
    numpy.ndarray
        The result: `dst` if that has the right type and size, and otherwise a
        new array.
    """
    arguments = src, dst, alpha, beta, norm_type, dtype, mask
    return _ours_or_real("normalize", _NORMALIZED, _opencv.normalized, arguments)


def calcHist(
    images: _Sequence[_Array],
    channels: _Sequence[int],
    mask: _Array | None,
    histSize: _Sequence[int],
    ranges: _Sequence[float],
    hist: _Array | None = None,
    accumulate: bool = False,
) -> _Array:
    """Count one channel of one image in even bins.

    `ranges` has the lowest value, and the one just above the highest. Pixels
    where `mask` is zero are not counted. With `accumulate`, the counts are
    added to `hist`. Histograms of several dimensions go to OpenCV.

    Returns
    -------
    numpy.ndarray
        The counts as float32, along one axis as in OpenCV 5.
    """
    arguments = images, channels, mask, histSize, ranges, hist, accumulate
    return _ours_or_real("calcHist", _HISTOGRAMS, _histogram_into, arguments)


def _histogram_into(*arguments: _Any) -> _Array | None:
    *counted, hist, accumulate = arguments
    counts = _opencv.histogram(*counted)
    if counts is None or hist is None:
        return counts
    if not isinstance(hist, _np.ndarray) or (hist.shape, hist.dtype) != (counts.shape, "f4"):
        return None
    hist[...] = _np.rint(hist) + counts if accumulate else counts
    return hist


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
            return _for_umat(cause, lambda real: self._like_in(real).apply(src, dst), src, dst)

    def _like_in(self, real: _Any) -> _Any:
        clahe = real.createCLAHE(self._clip_limit, self._grid)
        if self._shift:
            clahe.setBitShift(self._shift)
        return clahe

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
        raise _error()(f"{name} takes integers that fit in 32 bits, not {value}")
    return int(value)


def _ours_or_real(
    name: str, covered: str, ours: _Callable[..., _Array | None], arguments: tuple[_Any, ...]
) -> _Array:
    try:
        result = ours(*arguments)
    except ValueError as cause:
        raise _error()(*cause.args) from None
    if result is None:
        result = _real.real_function("cv2", name, covered, _Error)(*arguments)
    return result


def _for_umat(cause: ValueError, call: _Callable[[_Any], _Array], *arrays: _Any) -> _Array:
    """Arrays that the kernels have refused may be OpenCV's own. Otherwise that is an error."""
    real = _sys.modules.get("cv2")
    if any(isinstance(each, getattr(real, "UMat", ())) for each in arrays):
        return call(real)
    raise _error()(*cause.args) from None


def _error() -> type[Exception]:
    """The class to raise. Until OpenCV is imported, nobody can be waiting for its error."""
    real = getattr(_sys.modules.get("cv2"), "error", _Error)
    return _Error if real is _Error else _error_like(real)


@_cache
def _error_like(real: type[Exception]) -> type[Exception]:
    def reduced(self: Exception) -> tuple[_Any, ...]:
        return _Error, self.args

    return type("error", (_Error, real), {"__module__": __name__, "__reduce__": reduced})


def __getattr__(name: str) -> _Any:
    if name != "error":
        return _real.real_name(name, "cv2")
    # `except cv2.error` asks for the name while it handles an exception. That may be OpenCV's own,
    # from a function that this module only passes on.
    real, handled = getattr(_sys.modules.get("cv2"), "error", _Error), _sys.exception()
    return real if isinstance(handled, real) and not isinstance(handled, _Error) else _Error


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
