# Written by `make stubs` from the declarations in _methods/. Do not edit.
from collections.abc import Sequence
from typing import Any, Literal

from numpy.typing import ArrayLike, DTypeLike, NDArray

import tonewright

__all__ = ['clahe', 'equalize']

def clahe(image: ArrayLike, clip_limit: float = 2.0, *, grid: int | Sequence[int] | None = 8, window: int | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb') -> NDArray[Any]:
    """Equalize each tile, with a limit on how much contrast it may gain.

    Each bin is cut at the limit, and the excess is spread evenly over all bins.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    clip_limit
        The tallest a bin may be, in multiples of the mean bin height.
    """

def equalize(image: ArrayLike, *, grid: int | Sequence[int] | None = None, window: int | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb') -> NDArray[Any]:
    """Flatten the histogram: each tone goes to the share of pixels at or below it.

    This is the textbook ``floor((L - 1) * cdf + 0.5)``. `tonewright.compat.cv2` has OpenCV's
    variant, which sends the darkest tone to 0.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    """
