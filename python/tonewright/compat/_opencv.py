"""Which calls of OpenCV's `normalize`, `convertScaleAbs` and `calcHist` the kernels cover.

Each function takes the original's arguments, and returns None if they do not.
"""

from typing import Any

import numpy as np

from .. import _core
from ._arrays import Array, is_integer, is_number

NORM_L2, NORM_MINMAX = 4, 32
# In the order of OpenCV's numbers for them.
DEPTHS = [np.dtype(code) for code in ("u1", "i1", "u2", "i2", "i4", "f4", "f8")]
_SCALED = frozenset(DEPTHS)
_COUNTED = frozenset(map(np.dtype, ("u1", "u2", "f4")))
_LISTS = (list, tuple)


def _is_matrix(src: Any, dst: Any) -> bool:
    return (
        isinstance(src, np.ndarray)
        and src.dtype in _SCALED
        and src.ndim > 0
        and (dst is None or isinstance(dst, np.ndarray))
    )


def scaled_magnitude(src: Any, dst: Any, alpha: Any, beta: Any) -> Array | None:
    if _is_matrix(src, dst) and is_number(alpha) and is_number(beta):
        return _core.cv_scale_magnitude(src, dst, alpha, beta)
    return None


def normalized(
    src: Any, dst: Any, alpha: Any, beta: Any, norm_type: Any, dtype: Any, mask: Any
) -> Array | None:
    if not (is_integer(norm_type) and norm_type == NORM_MINMAX and _is_matrix(src, dst)):
        return None
    if not (is_number(alpha) and is_number(beta) and is_integer(dtype) and dtype < len(DEPTHS)):
        return None
    depth = src.dtype if dtype < 0 else DEPTHS[dtype]
    if mask is None:
        return _core.cv_normalize(src, dst, alpha, beta, depth)
    if not (_is_mask(mask) and mask.shape == src.shape and src.ndim == 2):
        return None
    if dst is None or (dst.shape, dst.dtype) != (src.shape, depth):
        dst = np.zeros(src.shape, depth)
    chosen = mask != 0
    dst[chosen] = _core.cv_normalize(src[chosen], None, alpha, beta, depth)
    result: Array = dst
    return result


def _is_mask(mask: Any) -> bool:
    return isinstance(mask, np.ndarray) and mask.dtype.char in "B?"


def histogram(
    images: Any, channels: Any, mask: Any, sizes: Any, ranges: Any, has_single_words: bool = True
) -> Array | None:
    """`has_single_words` is whether 16-bit samples are binned as from OpenCV 5 on."""
    if not (type(images) in _LISTS and type(channels) in _LISTS):
        return None
    if not (type(sizes) in _LISTS and type(ranges) in _LISTS):
        return None
    if not (len(images) == len(channels) == len(sizes) == 1 and len(ranges) == 2):
        return None
    (image,), (channel,), (bins,), (low, high) = images, channels, sizes, ranges
    if not (isinstance(image, np.ndarray) and image.dtype in _COUNTED and image.size):
        return None
    if not (is_integer(channel) and is_integer(bins) and is_number(low) and is_number(high)):
        return None
    if mask is not None and not _is_mask(mask):
        return None
    return _core.cv_histogram(image, channel, mask, bins, low, high, has_single_words)
