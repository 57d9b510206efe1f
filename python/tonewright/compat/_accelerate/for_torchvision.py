"""What is served of torchvision.

Its public functions stay, since they are the keys to its kernels. The kernels for tensors are
replaced, of both its first interface and v2. Pillow's images reach Pillow's functions.
"""

import sys
from collections.abc import Iterator
from functools import partial
from typing import Any

import torch
from torch import Tensor

from .. import _vision
from .._arrays import is_number
from .._tensors import is_plain, is_watched
from .samples import noise
from .stand_in import Function, Replacement

# Making a table takes PyTorch as long as so many samples do.
_FEWEST_SAMPLES = 30_000


def is_image(image: Any, fewest: int = 1) -> bool:
    """Whether its channels are first or last in memory, so that its result's layout is known."""
    if not (is_plain(image) and image.ndim >= 3 and image.numel() >= fewest):
        return False
    if torch.get_default_dtype() is not torch.float32 or image.data_ptr() == 0:
        return False
    if image.is_contiguous():
        return True
    *batch, channel, row, column = image.stride()
    is_ordered = channel > row > column > 0 or row > column > channel > 0
    return is_ordered and len(batch) <= 1 and all(each > max(channel, row) for each in batch)


class _Kernels:
    """Each has the arguments of its original, by position or by name."""

    def __init__(self, originals: dict[str, Function], is_v2: bool) -> None:
        self._originals, self._is_v2 = originals, is_v2

    def _is_bytes(self, image: Any, *numbers: Any) -> bool:
        """Whether a table pays, and all the arguments are sound."""
        return (
            is_image(image, _FEWEST_SAMPLES)
            and image.dtype is torch.uint8
            and image.shape[-3] in (1, 3)
            and all(is_number(each) and 0 <= each < 1e6 for each in numbers)
        )

    def equalize(self, image: Any, /) -> Tensor | None:
        if not is_image(image):
            return None
        is_taken = image.dtype is torch.uint8 and image.ndim <= 4 and image.shape[-3] in (1, 3)
        return _vision.equalized(image) if is_taken or self._is_v2 else None

    def autocontrast(self, image: Any, /) -> Tensor | None:
        if self._is_bytes(image):
            return _vision.stretched_bytes(image, self._originals["autocontrast"])
        if self._is_v2 and is_image(image) and image.is_floating_point():
            return _vision.stretched_floats(image) if image.shape[-3] in (1, 3) else None
        return None

    def adjust_gamma(self, image: Any, /, gamma: Any, gain: Any = 1) -> Tensor | None:
        if not self._is_bytes(image, gamma, gain):
            return None
        return _vision.raised_bytes(image, gamma, gain, self._is_v2)

    def adjust_brightness(self, image: Any, /, brightness_factor: Any) -> Tensor | None:
        return self._by_level("adjust_brightness", image, brightness_factor)

    def adjust_contrast(self, image: Any, /, contrast_factor: Any) -> Tensor | None:
        if not self._is_bytes(image, contrast_factor):
            return None
        return _vision.contrasted(image, float(contrast_factor), self._is_v2)

    def solarize(self, image: Any, /, threshold: Any) -> Tensor | None:
        return self._by_level("solarize", image, threshold)

    def _by_level(self, name: str, image: Any, number: Any) -> Tensor | None:
        if not self._is_bytes(image, number):
            return None
        return _vision.by_level(image, lambda ramp: self._originals[name](ramp, number))


# For each kernel, the arguments that follow the image in its probes. `posterize` is left alone: it
# is a single operation, which no table beats.
_PROBES: dict[str, list[tuple[float, ...]]] = {
    "equalize": [()],
    "autocontrast": [()],
    "adjust_gamma": [(0.6,), (1, 1), (2.2, 1.3)],
    "adjust_brightness": [(0.7,), (1.3,)],
    "adjust_contrast": [(0.7,), (1.3,)],
    "solarize": [(100,)],
}


def replacements(module: Any) -> list[Replacement]:
    is_v2 = ".v2." in module.__name__
    public = f"torchvision.transforms.{'v2.' * is_v2}functional"
    attributes = {name: f"{name}_image" if is_v2 else name for name in _PROBES}
    kernels = _Kernels({name: getattr(module, each) for name, each in attributes.items()}, is_v2)
    return [
        Replacement(
            f"{public}.{name}",
            *(module, attribute, getattr(kernels, name), partial(_probes, _PROBES[name])),
            threads=torch.get_num_threads,
            is_watched=is_watched,
            register=partial(_register, getattr(module, name)) if is_v2 else None,
        )
        for name, attribute in attributes.items()
    ]


def _register(functional: Function, kernel: Function) -> None:
    """The kernel for a Video finds that for an image by its name."""
    registry = sys.modules["torchvision.transforms.v2.functional._utils"]
    kernels, wrapped = registry._KERNEL_REGISTRY[functional], registry._kernel_tv_tensor_wrapper
    kernels[Tensor], kernels[registry.tv_tensors.Image] = kernel, wrapped(kernel)


def _probes(arguments: list[tuple[float, ...]]) -> Iterator[tuple[Any, ...]]:
    images = [
        torch.from_numpy(noise((2, 1, 101, 151))),
        torch.from_numpy(noise((101, 107, 3))).permute(2, 0, 1),
        torch.from_numpy(noise((3, 31, 47), "f4")),
    ]
    return ((image, *each) for image in images for each in arguments)
