"""`equalize` and `equalize_clahe` of `kornia.enhance` 0.10, with the same results.

They take CPU tensors of shape (..., C, H, W) or (H, W), of float32 or float64
from 0 to 1. Any other call, and any other name, goes to kornia itself, if that
is installed.
"""

from __future__ import annotations as _annotations

from typing import Any as _Any

import numpy as _np
from torch import Tensor as _Tensor

from . import _kornia, _real, _tensors

__all__ = ["equalize", "equalize_clahe"]

_ORIGINAL = "kornia.enhance"
_COVERED = "CPU tensors of float32 or float64 from 0 to 1 that need no gradients"
_TILED = f"{_COVERED}, a float clip_limit, and a tuple of fewer tiles than there are pixels"


def equalize(input: _Tensor) -> _Tensor:
    """Equalize each channel of each image, at 256 levels.

    Returns
    -------
    torch.Tensor
        The result, with the input's type and shape.
    """
    result = None
    if not _tensors.is_watched() and _kornia.is_covered(input):
        result = _kornia.equalized(input)
    if result is None:
        result = _real.real_function(_ORIGINAL, "equalize", _COVERED, ValueError)(input)
    return result


def equalize_clahe(
    input: _Tensor,
    clip_limit: float = 40.0,
    grid_size: tuple[int, int] = (8, 8),
    slow_and_differentiable: bool = False,
) -> _Tensor:
    """Equalize each of (rows, columns) tiles, with a limit on contrast.

    No bin may be taller than `clip_limit` mean bins. Zero means no limit.

    Returns
    -------
    torch.Tensor
        The result, with the input's type and shape.
    """
    is_plain = not _tensors.is_watched() and _kornia.is_covered(input)
    if is_plain and isinstance(clip_limit, float) and not slow_and_differentiable:
        images = input.reshape(-1, *(1, *input.shape)[-3:])
        result = _kornia.equalized_in_tiles(images, _np.array([clip_limit]), grid_size)
        if result is not None:
            return result.reshape(input.shape)
    real = _real.real_function(_ORIGINAL, "equalize_clahe", _TILED, ValueError)
    theirs: _Tensor = real(input, clip_limit, grid_size, slow_and_differentiable)
    return theirs


def __getattr__(name: str) -> _Any:
    return _real.real_name(name, _ORIGINAL)
