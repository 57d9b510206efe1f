"""What is served of kornia.

Its public functions stay, with their checks. What they and its augmentations call is replaced.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import torch
from torch import Tensor

from .. import _kornia
from .._tensors import is_plain
from .samples import noise
from .stand_in import Replacement
from .torch_images import images_of

# kornia counts in float32, which holds whole numbers and their quotients up to about here.
_MOST_PIXELS = 16_000_000
_is_floats = images_of({torch.float32, torch.float64})


def replacements(module: Any) -> list[Replacement]:
    name, attribute, serve, probes = (
        ("equalize", "_scale_channel_batched", _equalize, _probes)
        if module.__name__ == "kornia.enhance.adjust"
        else ("equalize_clahe", "_equalize_clahe", _equalize_clahe, _tiled_probes)
    )
    found = f"kornia.enhance.{name}", module, attribute, _is_floats, serve, probes
    return [Replacement(*found, torch.get_num_threads, torch.compiler.is_dynamo_compiling)]


def _is_batch(images: Tensor) -> bool:
    return images.ndim == 4 and images.shape[2] * images.shape[3] <= _MOST_PIXELS


def _equalize(input: Any) -> Tensor | None:
    return _kornia.equalized(input) if _is_batch(input) else None


def _equalize_clahe(
    input: Any, clip_limit: Any, grid_size: Any, slow_and_differentiable: Any
) -> Tensor | None:
    if slow_and_differentiable is not False or not _is_batch(input):
        return None
    # With smaller tiles, the layout of kornia's result depends on their size.
    if input.shape[2] < 4 * grid_size[0] or input.shape[3] < 4 * grid_size[1]:
        return None
    if type(clip_limit) is float:
        return _kornia.equalized_in_tiles(input, np.array([clip_limit]), grid_size)
    if clip_limit.shape == input.shape[:1] and is_plain(clip_limit[None]):
        return _kornia.equalized_in_tiles(input, np.array(clip_limit.tolist(), float), grid_size)
    return None


def _probes() -> Iterator[tuple[Any, ...]]:
    for dtype in ("f4", "f8"):
        yield (torch.from_numpy(noise((2, 3, 37, 53), dtype)),)
        yield (torch.from_numpy(noise((1, 1, 37, 53)).astype(dtype) / 255),)


def _tiled_probes() -> Iterator[tuple[Any, ...]]:
    for (images,) in _probes():
        yield images, 2.0, (2, 3), False
        yield images, torch.full(images.shape[:1], 3.5), (4, 3), False
