"""What is served of OpenCV 4 and 5.

Floats are not scaled here: OpenCV does that as fast, and versions differ in what becomes of NaN.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ... import _core
from .. import _opencv
from .._arrays import Array
from .samples import noise
from .stand_in import Replacement

_BYTES = np.dtype("u1")
_ENTRIES = frozenset(_opencv.DEPTHS)
# With results under this, nothing overflows. Versions differ in what they do then.
_LARGEST = 2.0**30
# Of the results of `normalize`. Writing wider ones is most of the work, and as quick in OpenCV.
_WIDEST_DEPTH = _opencv.DEPTHS.index(np.dtype("i2"))
_MOST_BINS = 1024  # For more, too, OpenCV is as quick.


def _images_of(types: str, fewest: int) -> Callable[[Any], bool]:
    """With fewer samples, OpenCV is as quick. Versions differ in the shapes of other arrays."""
    dtypes = frozenset(map(np.dtype, types.split()))

    def wants(src: Any) -> bool:
        is_large = type(src) is np.ndarray and src.size >= fewest
        return is_large and src.dtype in dtypes and 2 <= src.ndim <= 3

    return wants


_is_equalized, _is_looked_up = _images_of("u1", 4096), _images_of("u1 u2", 4096)
_is_tiled, _is_counted = _images_of("u1 u2", 1), _images_of("u1 u2 f4", 8192)
_is_scaled = _images_of("u1 u2 i2", 30_000)


def _suits(src: Array, dst: Any) -> bool:
    """Other overlaps have no defined result."""
    if dst is None or dst is src:
        return True
    is_matrix = type(dst) is np.ndarray and dst.dtype in _ENTRIES
    return is_matrix and dst.shape == src.shape and not np.may_share_memory(src, dst)


def _equalize(src: Array, dst: Any = None) -> Array | None:
    return _core.cv_equalize(src, dst) if _suits(src, dst) else None


class _Kernels:
    """Those that depend on the version or the state of OpenCV."""

    def __init__(self, cv2: Any) -> None:
        self._is_new = int(cv2.__version__.partition(".")[0]) >= 5
        self._has_shifts = hasattr(cv2.CLAHE, "getBitShift")
        # Without its optimizations, it does not fuse multiply and add.
        self._fuses = cv2.useOptimized
        self._threads = cv2.getNumThreads

    def _keeps_up(self, src: Array, shared_from: int, each: int) -> bool:
        """From so many samples on, OpenCV uses all its threads. We need more for `each` of them."""
        return src.size < shared_from or (count := self._threads()) < 2 or src.size >= count * each

    def wants_equalized(self, src: Any) -> bool:
        return _is_equalized(src) and self._keeps_up(src, 640 * 480, 100_000)

    def wants_looked_up(self, src: Any) -> bool:
        return _is_looked_up(src) and self._keeps_up(src, 2**18, 100_000 * src.itemsize)

    def wants_counted(self, images: Any) -> bool:
        image = images[0]
        if not _is_counted(image):
            return False
        if image.ndim == 2:
            return self._keeps_up(image, 2**17, 200_000)
        # Picking one channel out costs us more than it does OpenCV.
        return bool(image.size >= 800_000 * self._threads())

    def look_up(self, src: Array, lut: Any, dst: Any = None) -> Array | None:
        if not (type(lut) is np.ndarray and lut.dtype in _ENTRIES and lut.ndim <= 3):
            return None
        if not (lut.flags.c_contiguous and (self._is_new or src.itemsize == 1)):
            return None
        is_apart = dst is None or (_suits(src, dst) and not np.may_share_memory(lut, dst))
        return _core.cv_lut(src, lut, dst) if is_apart else None

    def clahe(self, clahe: Any, /, src: Any, dst: Any = None) -> Array | None:
        if not (_is_tiled(src) and _suits(src, dst)):
            return None
        if self._threads() > 2 and not self._keeps_up(src, 0, 25_000 // src.itemsize):
            return None
        limit, (columns, rows) = clahe.getClipLimit(), clahe.getTilesGridSize()
        # With a greater limit, OpenCV's count of pixels for each bin may overflow.
        if not limit * src.size < _LARGEST * 64 or src.shape[0] < rows or src.shape[1] < columns:
            return None
        shift = clahe.getBitShift() if self._has_shifts else 0
        return _core.cv_clahe(src, dst, limit, columns, rows, shift)

    def scale(self, src: Array, dst: Any = None, alpha: Any = 1, beta: Any = 0) -> Array | None:
        if abs(float(alpha)) * 65536 + abs(float(beta)) < _LARGEST and _suits(src, dst):
            return _opencv.scaled_magnitude(src, dst, alpha, beta) if self._fuses() else None
        return None

    def normalize(
        self,
        src: Array,
        dst: Any,
        alpha: Any = 1,
        beta: Any = 0,
        norm_type: Any = _opencv.NORM_L2,
        dtype: Any = -1,
        mask: Any = None,
    ) -> Array | None:
        if norm_type != _opencv.NORM_MINMAX or mask is not None or dtype > _WIDEST_DEPTH:
            return None
        if abs(float(alpha)) + abs(float(beta)) < _LARGEST and _suits(src, dst) and self._fuses():
            return _opencv.normalized(src, dst, alpha, beta, norm_type, dtype, None)
        return None

    def count(
        self,
        images: Any,
        channels: Any,
        mask: Any,
        histSize: Any,
        ranges: Any,
        hist: Any = None,
        accumulate: Any = False,
    ) -> Array | None:
        if hist is not None or accumulate is not False or histSize[0] > _MOST_BINS:
            return None
        # Under a mask, OpenCV puts NaN in a bin, and versions differ in which.
        if mask is not None and (images[0].dtype.kind == "f" or mask.dtype != _BYTES):
            return None
        counts = _opencv.histogram(images, channels, mask, histSize, ranges, self._is_new)
        return counts if self._is_new or counts is None else counts.reshape(-1, 1).copy()


def replacements(cv2: Any) -> list[Replacement]:
    def clahe_probes() -> Iterator[tuple[Any, ...]]:
        yield cv2.createCLAHE(2.0, (8, 8)), noise((96, 128))
        yield cv2.createCLAHE(0.0, (5, 3)), noise((91, 117))
        # At 16 bits, a fused blend moves many pixels.
        yield cv2.createCLAHE(40.0, (2, 2)), noise((90, 110), "u2")

    kernels, threads = _Kernels(cv2), cv2.getNumThreads
    found: list[tuple[Any, ...]] = [
        ("cv2.equalizeHist", cv2, kernels.wants_equalized, _equalize, _equalizing_probes),
        ("cv2.LUT", cv2, kernels.wants_looked_up, kernels.look_up, _table_probes),
        ("cv2.CLAHE.apply", cv2.CLAHE, bool, kernels.clahe, clahe_probes),
        ("cv2.convertScaleAbs", cv2, _is_scaled, kernels.scale, _scaling_probes),
        ("cv2.normalize", cv2, _is_scaled, kernels.normalize, _normalizing_probes),
        ("cv2.calcHist", cv2, kernels.wants_counted, kernels.count, _counting_probes),
    ]
    return [
        Replacement(name, owner, name.rpartition(".")[2], wants, serve, probes, threads)
        for name, owner, wants, serve, probes in found
    ]


def _equalizing_probes() -> list[tuple[Any, ...]]:
    # The last has results that round half-way.
    ties = np.arange(7, dtype=np.uint8)[None]
    return [(noise((37, 53)),), (np.full((3, 4), 9, np.uint8),), (ties,)]


def _table_probes() -> list[tuple[Any, ...]]:
    return [
        (noise((9, 70)), noise((256,))),
        (noise((9, 70, 1)), noise((256,), "f4")),
        (noise((9, 70, 3)), noise((1, 256, 3), "u2")),
        (noise((9, 70), "u2"), np.arange(65536).astype(np.uint8)),
    ]


def _scaling_probes() -> Iterator[tuple[Any, ...]]:
    """With such factors, many results are half-way, and fusing decides how they round."""
    levels = np.arange(256, dtype=np.uint8).reshape(8, 32)
    for alpha, beta in ((1.1, 0), (0.1, 0.4), (1.3, -170), (-0.7, 60)):
        yield levels, None, alpha, beta
        yield levels.reshape(-1, 8)[:, :7], None, alpha, beta  # Rows shorter than a vector.
        yield noise((20, 99), "i2"), None, alpha / 100, beta


def _normalizing_probes() -> Iterator[tuple[Any, ...]]:
    for source in ("u1", "u2", "i2"):
        for depth in range(_WIDEST_DEPTH + 1):
            top = 120 if depth < 2 else 30000
            yield noise((40, 99), source), None, 3, top, _opencv.NORM_MINMAX, depth


def _counting_probes() -> Iterator[tuple[Any, ...]]:
    words = np.arange(65536, dtype=np.uint16).reshape(256, 256)
    for image, top in ((words.astype(np.uint8), 256), (words, 65536), (words / np.float32(9), 7e3)):
        for mask in (None, noise(words.shape) & 1):
            yield [image], [0], mask, [256], [0, top]
            yield [image], [0], mask, [1000], [top / 3.01, top / 1.01]
    yield [noise((99, 70, 3))], [1], None, [49], [20, 216]
