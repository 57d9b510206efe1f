"""Which tensors are served."""

from collections.abc import Callable, Collection
from typing import Any

import torch
from torch import Tensor

from .._tensors import is_plain, is_watched


def images_of(dtypes: Collection[torch.dtype], fewest: int = 0) -> Callable[[Any], bool]:
    """PyTorch is as quick with `fewest` bytes for each of its threads."""

    def wants(image: Any) -> bool:
        # Unlike the number of samples, this is no operation that a trace would record.
        if type(image) is not Tensor or image.dtype not in dtypes or image.nbytes <= fewest:
            return False
        return image.nbytes > fewest * torch.get_num_threads() and _is_served(image)

    return wants


def _is_served(image: Tensor) -> bool:
    """Its channels must be first or last in memory, so that its result's layout is known."""
    if is_watched() or not is_plain(image) or image.ndim < 3:
        return False
    if torch.get_default_dtype() is not torch.float32 or image.data_ptr() == 0:
        return False
    if image.is_contiguous():
        return True
    *batch, channel, row, column = image.stride()
    is_ordered = channel > row > column > 0 or row > column > channel > 0
    return is_ordered and len(batch) <= 1 and all(each > max(channel, row) for each in batch)
