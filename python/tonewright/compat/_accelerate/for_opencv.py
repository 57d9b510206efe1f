"""What is served of OpenCV 4 and 5."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ... import _core
from .. import _opencv
from .._arrays import Array
from .samples import noise
from .stand_in import Replacement

_BYTES = np.dtype("u1")
_UNSIGNED = frozenset(map(np.dtype, ("u1", "u2")))
_SHORT = frozenset(map(np.dtype, ("u1", "u2", "i2")))
_ENTRIES = frozenset(_opencv.DEPTHS)
# With results under this, nothing overflows, and versions differ in what they do then.
_LARGEST = 2.0**30


def _is_image(src: Any, dst: Any) -> bool:
    """Versions differ in the shapes of other arrays, and overlaps have no defined result."""
    return (
        type(src) is np.ndarray
        and 2 <= src.ndim <= 3
        and src.size > 0
        and (dst is None or dst is src or _is_apart(src, dst))
    )


def _is_apart(src: Array, dst: Any) -> bool:
    return type(dst) is np.ndarray and dst.shape == src.shape and not np.may_share_memory(src, dst)


def replacements(cv2: Any) -> list[Replacement]:
    is_new = int(cv2.__version__.partition(".")[0]) >= 5
    # Without its optimizations, OpenCV does not fuse multiply and add.
    fuses = cv2.useOptimized
    looked_up = _UNSIGNED if is_new else {_BYTES}

    def equalize(src: Any, dst: Any = None) -> Array | None:
        return _core.cv_equalize(src, dst) if _is_image(src, dst) else None

    def look_up(src: Any, lut: Any, dst: Any = None) -> Array | None:
        if _is_image(src, dst) and src.dtype in looked_up and type(lut) is np.ndarray:
            is_plain = lut.dtype in _ENTRIES and lut.ndim <= 3 and lut.flags.c_contiguous
            if is_plain and (dst is None or not np.may_share_memory(lut, dst)):
                return _core.cv_lut(src, lut, dst)
        return None

    def clahe(self: Any, src: Any, dst: Any = None) -> Array | None:
        if not (_is_image(src, dst) and src.dtype in _UNSIGNED):
            return None
        limit, (columns, rows) = self.getClipLimit(), self.getTilesGridSize()
        # With a greater limit, OpenCV's count of pixels for each bin may overflow.
        if not limit * src.size < _LARGEST * 64 or src.shape[0] < rows or src.shape[1] < columns:
            return None
        shift = self.getBitShift() if has_shifts else 0
        return _core.cv_clahe(src, dst, limit, columns, rows, shift)

    def scale(src: Any, dst: Any = None, alpha: Any = 1, beta: Any = 0) -> Array | None:
        if _is_image(src, dst) and src.dtype in _SHORT and fuses():
            if abs(float(alpha)) * 65536 + abs(float(beta)) < _LARGEST:
                return _opencv.scaled_magnitude(src, dst, alpha, beta)
        return None

    def normalize(
        src: Any,
        dst: Any,
        alpha: Any = 1,
        beta: Any = 0,
        norm_type: Any = _opencv.NORM_L2,
        dtype: Any = -1,
        mask: Any = None,
    ) -> Array | None:
        if mask is None and _is_image(src, dst) and src.dtype in _SHORT and fuses():
            if -_LARGEST < alpha < _LARGEST > beta > -_LARGEST:
                return _opencv.normalized(src, dst, alpha, beta, norm_type, dtype, None)
        return None

    def count(
        images: Any,
        channels: Any,
        mask: Any,
        histSize: Any,
        ranges: Any,
        hist: Any = None,
        accumulate: Any = False,
    ) -> Array | None:
        if hist is not None or accumulate is not False:
            return None
        image = images[0]
        # Under a mask, OpenCV puts NaN in a bin, and versions differ in which.
        if mask is not None and not (image.dtype in _UNSIGNED and mask.dtype == _BYTES):
            return None
        if not _is_image(image, None) or image.size < _FEWEST_TO_COUNT:
            return None
        counts = _opencv.histogram(images, channels, mask, histSize, ranges, is_new)
        return counts if is_new or counts is None else counts.reshape(-1, 1).copy()

    def clahe_probes() -> Iterator[tuple[Any, ...]]:
        yield cv2.createCLAHE(2.0, (8, 8)), noise((96, 128))
        yield cv2.createCLAHE(0.0, (5, 3)), noise((91, 117))
        # At 16 bits, a fused blend moves many pixels.
        yield cv2.createCLAHE(40.0, (2, 2)), noise((90, 110), "u2")

    has_shifts = hasattr(cv2.CLAHE, "getBitShift")
    served = [
        (cv2, "equalizeHist", equalize, _equalizing_probes),
        (cv2, "LUT", look_up, _table_probes),
        (cv2.CLAHE, "apply", clahe, clahe_probes),
        (cv2, "convertScaleAbs", scale, _scaling_probes),
        (cv2, "normalize", normalize, _normalizing_probes),
        (cv2, "calcHist", count, _counting_probes),
    ]
    return [
        Replacement(
            f"cv2.{name}" if owner is cv2 else f"cv2.CLAHE.{name}",
            *(owner, name, serve, probes),
            threads=cv2.getNumThreads,
        )
        for owner, name, serve, probes in served
    ]


_FEWEST_TO_COUNT = 1


def _equalizing_probes() -> list[tuple[Any, ...]]:
    # The last has counts that round half-way.
    ties = np.arange(0, 253, 36, np.uint8).repeat(2).reshape(2, -1)[:, :7]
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
        for depth in range(len(_opencv.DEPTHS)):
            top = 120 if depth < 2 else 30000
            yield noise((40, 99), source), None, 3, top, _opencv.NORM_MINMAX, depth
        yield noise((9, 7), source), None, 0.1, 1, _opencv.NORM_MINMAX, 5


def _counting_probes() -> Iterator[tuple[Any, ...]]:
    words = np.arange(65536, dtype=np.uint16).reshape(256, 256)
    for image, top in ((words.astype(np.uint8), 256), (words, 65536), (words / np.float32(9), 7e3)):
        for mask in (None, noise(words.shape) & 1):
            yield [image], [0], mask, [256], [0, top]
            yield [image], [0], mask, [1000], [top / 3.01, top / 1.01]
    yield [noise((99, 70, 3))], [1], None, [49], [20, 216]
