"""A sample of a training pipeline: images together with their masks, boxes and labels."""

import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np


def _instance_of(value: Any, module: str, *names: str) -> bool:
    kinds = sys.modules.get(module)
    return isinstance(value, tuple(getattr(kinds, name, ()) for name in names))


def _is_typed(value: Any, *names: str) -> bool:
    return _instance_of(value, "torchvision.tv_tensors", *names)


def is_video(value: Any) -> bool:
    return _is_typed(value, "Video")


def is_annotation(value: Any) -> bool:
    """Whether torchvision's type for it says that it holds no tones."""
    return _is_typed(value, "TVTensor") and not _is_typed(value, "Image", "Video")


def _is_picture(value: Any) -> bool:
    return _is_typed(value, "Image", "Video") or _instance_of(value, "PIL.Image", "Image")


def _is_tensor(value: Any) -> bool:
    return _instance_of(value, "torch", "Tensor")


def _parts_of(sample: Any) -> Iterator[Any]:
    if isinstance(sample, Mapping | list | tuple):
        for each in sample.values() if isinstance(sample, Mapping) else sample:
            yield from _parts_of(each)
    else:
        yield sample


def is_sample(value: Any, has_axes: bool) -> bool:
    """A list or a tuple is one if it holds images that do not stack up to a single array.

    Pillow's images do that only where the axes of the stack are given.
    """
    if not isinstance(value, list | tuple):
        return isinstance(value, Mapping)
    if not any(map(_may_be_image, _parts_of(value[:_LOOKED_AT]))):
        return False
    for each in _parts_of(value):
        if _is_typed(each, "TVTensor") or (_is_picture(each) and not has_axes):
            return True
    forms = {(_is_tensor(each), getattr(each, "shape", getattr(each, "size", 0))) for each in value}
    return len(forms) > 1 or isinstance(value[0], Mapping)


def _may_be_image(part: Any) -> bool:
    return _is_tensor(part) or _is_picture(part) or (isinstance(part, np.ndarray) and part.ndim > 1)


_LOOKED_AT = 8  # A long list is rows of numbers.


def with_images_mapped(sample: Any, function: Callable[[Any], Any]) -> Any:
    """By torchvision's rule: each Image, Video and Pillow image, or else the first plain array."""
    parts = [*_parts_of(sample)]
    chosen = [number for number, each in enumerate(parts) if _is_picture(each)] or [
        number
        for number, each in enumerate(parts)
        if (_is_tensor(each) or isinstance(each, np.ndarray)) and not is_annotation(each)
    ][:1]
    for number in chosen:
        parts[number] = function(parts[number])
    return _rebuilt(sample, iter(parts))


def _rebuilt(sample: Any, parts: Iterator[Any]) -> Any:
    if isinstance(sample, Mapping):
        result = sample.copy() if isinstance(sample, dict) else {}
        result.update({key: _rebuilt(each, parts) for key, each in sample.items()})
        return result
    if isinstance(sample, list | tuple):
        return getattr(sample, "_make", type(sample))([_rebuilt(each, parts) for each in sample])
    return next(parts)
