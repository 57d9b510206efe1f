"""What is served of torchvision.

Its public functions stay, since they are the keys to its kernels. The kernels for tensors are
replaced, of both its first interface and v2. Pillow's images reach Pillow's functions.
"""

import sys
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import torch
from torch import Tensor

from .. import _vision
from .._arrays import is_number
from .._tensors import TYPES
from .samples import noise
from .stand_in import Function, Replacement
from .torch_images import images_of


def _are_sound(image: Tensor, *numbers: Any) -> bool:
    return image.shape[-3] in (1, 3) and all(is_number(n) and 0 <= n < 1e6 for n in numbers)


class _Kernels:
    """Each has the arguments of its original. The two interfaces name the image differently."""

    def __init__(self, originals: dict[str, Function], is_v2: bool) -> None:
        self._originals, self._is_v2 = originals, is_v2

    def equalize(self, image: Tensor, /) -> Tensor | None:
        is_taken = self._is_v2 or (image.ndim <= 4 and _are_sound(image))
        return _vision.equalized(image) if is_taken else None

    def autocontrast(self, image: Tensor, /) -> Tensor | None:
        if not _are_sound(image):
            return None
        if image.is_floating_point():
            return _vision.stretched_floats(image)
        return _vision.stretched_bytes(image, self._originals["autocontrast"])

    def adjust_gamma(self, image: Tensor, /, gamma: Any, gain: Any = 1) -> Tensor | None:
        if not _are_sound(image, gamma, gain):
            return None
        return _vision.raised_bytes(image, gamma, gain, self._is_v2)

    def adjust_brightness(self, image: Tensor, /, brightness_factor: Any) -> Tensor | None:
        return self._by_level("adjust_brightness", image, brightness_factor)

    def adjust_contrast(self, image: Tensor, /, contrast_factor: Any) -> Tensor | None:
        if not _are_sound(image, contrast_factor):
            return None
        return _vision.contrasted(image, float(contrast_factor), self._is_v2)

    def solarize(self, image: Tensor, /, threshold: Any) -> Tensor | None:
        return self._by_level("solarize", image, threshold)

    def _by_level(self, name: str, image: Tensor, number: Any) -> Tensor | None:
        if not _are_sound(image, number):
            return None
        return _vision.by_level(image, lambda ramp: self._originals[name](ramp, number))


class _Terms(NamedTuple):
    fewest: int  # bytes, as for `images_of`
    probes: list[tuple[float, ...]]  # the arguments that follow the image
    has_floats: bool = False  # in v2. For the others, we have no way that is exact and faster.


# `posterize` is left alone: it is a single operation, which no table beats.
_SERVED = {
    "equalize": _Terms(0, [()], has_floats=True),
    "autocontrast": _Terms(120_000, [()], has_floats=True),
    "adjust_gamma": _Terms(16_000, [(0.6,), (1, 1), (2.2, 1.3)]),
    "adjust_brightness": _Terms(100_000, [(0.7,), (1.3,)]),
    "adjust_contrast": _Terms(120_000, [(0.7,), (1.3,)]),
    "solarize": _Terms(45_000, [(100,)]),
}


def replacements(module: Any) -> list[Replacement]:
    is_v2 = ".v2." in module.__name__
    attributes = {name: f"{name}_image" if is_v2 else name for name in _SERVED}
    kernels = _Kernels({name: getattr(module, each) for name, each in attributes.items()}, is_v2)
    found = []
    for name, terms in _SERVED.items():
        dtypes = {*TYPES} if is_v2 and terms.has_floats else {torch.uint8}
        found.append(
            Replacement(
                f"torchvision.transforms.{'v2.' * is_v2}functional.{name}",
                module,
                attributes[name],
                images_of(dtypes, terms.fewest),
                getattr(kernels, name),
                partial(_probes, dtypes, terms.probes),
                torch.get_num_threads,
                torch.compiler.is_dynamo_compiling,
                partial(_register, getattr(module, name)) if is_v2 else None,
            )
        )
    return found


def _register(functional: Function, kernel: Function) -> None:
    """The kernel for a Video finds that for an image by its name."""
    registry = sys.modules["torchvision.transforms.v2.functional._utils"]
    kernels, wrapped = registry._KERNEL_REGISTRY[functional], registry._kernel_tv_tensor_wrapper
    kernels[Tensor], kernels[registry.tv_tensors.Image] = kernel, wrapped(kernel)


def _probes(
    dtypes: set[torch.dtype], arguments: list[tuple[float, ...]]
) -> Iterator[tuple[Any, ...]]:
    for dtype in dtypes:
        grey, color = (noise(shape, TYPES[dtype]) for shape in ((2, 1, 31, 47), (61, 67, 3)))
        for image in (torch.from_numpy(grey), torch.from_numpy(color).permute(2, 0, 1)):
            yield from ((image, *each) for each in arguments)
