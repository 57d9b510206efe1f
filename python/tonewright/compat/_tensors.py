"""Counting and mapping the planes of PyTorch's tensors, whose last axes are (C, H, W)."""

from types import SimpleNamespace
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.autograd import forward_ad

from .. import _core
from ._arrays import Array

TYPES: dict[torch.dtype, np.dtype[Any]] = {
    torch.uint8: np.dtype("u1"),
    torch.float32: np.dtype("f4"),
    torch.float64: np.dtype("f8"),
}
COVERED = "CPU tensors of uint8, float32 or float64 that need no gradients, outside any compiler"


def is_watched() -> bool:
    """Whether PyTorch records or changes each operation, and so must see them all."""
    return (
        torch.compiler.is_compiling()
        or torch._C._is_tracing()
        or torch._C._is_torch_function_mode_enabled()
        or torch._C._len_torch_dispatch_stack() > 0
        or torch._C._are_functorch_transforms_active()
        or forward_ad._current_level >= 0
    )


def is_plain(tensor: Any) -> bool:
    """Whether it is an image whose memory holds its values, and nothing more is asked of it."""
    return (
        type(tensor) is Tensor
        and tensor.dtype in TYPES
        and tensor.is_cpu
        and tensor.layout is torch.strided
        and not (tensor.requires_grad or tensor.is_nested or tensor.is_neg())
        and tensor.ndim >= 2
    )


def planes_of(tensor: Tensor) -> Array:
    """As slices, rows, columns and channels. It is a copy if several batch axes cannot be joined.

    `Tensor.numpy` would forbid the tensor to grow afterwards.
    """
    dtype = TYPES[tensor.dtype]
    interface = {
        "data": (tensor.data_ptr(), False),
        "shape": tuple(tensor.shape),
        "strides": tuple([step * dtype.itemsize for step in tensor.stride()]),
        "typestr": dtype.str,
        "version": 3,
    }
    array = np.asarray(SimpleNamespace(__array_interface__=interface, owner=tensor))
    return array.reshape(-1, *(1, *array.shape)[-3:]).transpose(0, 2, 3, 1)


def blank_like(tensor: Tensor, keeps_layout: bool = True) -> Tensor:
    """One whose planes can be written to."""
    kept = keeps_layout and tensor.ndim <= 4
    layout = torch.preserve_format if kept else torch.contiguous_format
    return torch.empty_like(tensor, memory_format=layout)


def levels_of(planes: Array, factor: float) -> Array | None:
    """Floats times `factor`, as bytes that lie plane by plane. None if any is not 0..1."""
    if planes.dtype == np.uint8:
        return planes
    count, height, width, channels = planes.shape
    levels = np.empty((count, channels, height, width), np.uint8).transpose(0, 2, 3, 1)
    return levels if _core.quantize_planes(planes, factor, levels) else None


def counts_of(levels: Array) -> Array:
    """256 for each plane."""
    return _core.count_planes(levels, levels.shape[3]).reshape(-1, 256)


def looked_up(levels: Array, tables: Array, result: Tensor) -> Tensor:
    """By a table for each plane, or one for all."""
    _core.look_up_planes(levels, np.ascontiguousarray(tables), levels.shape[3], planes_of(result))
    return result
