"""torchvision's functions for plain tensors that are not empty.

For uint8, a `Formula` of PyTorch's own operations is worked out for just the 256 levels. So each
table rounds as the installed PyTorch would round the whole image.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
import torch
from torch import Tensor

from .. import _core
from ._arrays import BYTES, equalizing_tables
from ._tensors import blank_like, counts_of, levels_of, looked_up, planes_of

Formula: TypeAlias = Callable[[Tensor], Tensor]

# Floats from 0 to 1 become bytes by this factor, and are truncated.
TO_BYTES = 256 - 1e-3
_LUMA = 0.2989, 0.587, 0.114


def _ramp() -> Tensor:
    """An image of each level. It is made anew, since a tensor remembers the mode it was made in."""
    return torch.from_numpy(BYTES.astype(np.uint8).reshape(1, 1, 256))


def _by_tables(image: Tensor, tables: Tensor) -> Tensor:
    return looked_up(planes_of(image), tables.numpy(), blank_like(image))


def by_level(image: Tensor, formula: Formula) -> Tensor:
    """For a formula of each sample alone."""
    return _by_tables(image, formula(_ramp())) if image.dtype is torch.uint8 else formula(image)


def equalized(image: Tensor) -> Tensor | None:
    """None for floats beyond 0..1."""
    planes = planes_of(image)
    levels = levels_of(planes, TO_BYTES)
    if levels is None:
        return None
    tables = equalizing_tables(counts_of(levels))[0]
    if planes.dtype.kind == "f":
        tables = tables * planes.dtype.type(1 / 255)
    return looked_up(levels, tables, blank_like(image, keeps_layout=False))


def stretched_bytes(image: Tensor, autocontrast: Formula) -> Tensor:
    """Each plane is stretched as a ramp with the same ends is."""
    bounds = _core.bounds_of_planes(planes_of(image)).astype(np.uint8)
    ramps = np.minimum(np.maximum(BYTES.astype(np.uint8), bounds[:, :1]), bounds[:, 1:])
    return _by_tables(image, autocontrast(torch.from_numpy(ramps[:, None, None])))


def stretched_floats(image: Tensor) -> Tensor | None:
    """As v2's autocontrast. None unless all are finite."""
    result = blank_like(image)
    return result if _core.stretch_planes(planes_of(image), planes_of(result)) else None


def shares_of(image: Tensor, is_v2: bool) -> Tensor:
    """Bytes as floats from 0 to 1."""
    return image.float().mul_(1 / 255) if is_v2 else image.float().div_(255)


def raised_bytes(image: Tensor, gamma: float, gain: float, is_v2: bool) -> Tensor | None:
    """None for the rare gamma with which a level's result depends on where in the image it is.

    PyTorch's power function rounds differently in a vector, and for the few samples left over.
    """
    shares = shares_of(_ramp(), is_v2)
    one_by_one = torch.from_numpy(shares.numpy().repeat(2))[::2]
    powers = np.array([shares.pow(gamma).numpy()[0, 0], one_by_one.pow(gamma).numpy()])
    gained = np.minimum(np.maximum(powers * np.float32(gain), 0), 1)
    first, second = (gained * np.float32(TO_BYTES)).astype(np.uint8)
    if first.tobytes() != second.tobytes():
        return None
    return looked_up(planes_of(image), first, blank_like(image))


def contrasted(image: Tensor, factor: float, is_v2: bool) -> Tensor:
    """The mean is left to PyTorch, since it depends on the order in which that adds."""
    is_bytes = image.dtype is torch.uint8
    mean = _grey(image, is_v2).mean(dim=(-3, -2, -1), keepdim=True)
    scaled = (_ramp().expand(*image.shape[:-2], 1, 256) if is_bytes else image).mul(factor)
    blended = scaled.add_(mean, alpha=1 - factor) if is_v2 else scaled.add_(mean * (1 - factor))
    return _by_tables(image, blended.clamp_(0, 255).byte()) if is_bytes else blended.clamp_(0, 1)


def _grey(image: Tensor, is_v2: bool) -> Tensor:
    is_bytes = image.dtype is torch.uint8
    if image.shape[-3] == 1:
        return image.float() if is_bytes else image
    planes = image.unbind(-3)
    grey = planes[0].mul(_LUMA[0])
    for plane, weight in zip(planes[1:], _LUMA[1:], strict=True):
        grey.add_(plane, alpha=weight) if is_v2 else grey.add_(plane * weight)
    return (grey.floor_() if is_bytes else grey).unsqueeze(-3)
