"""The tone functions of `torchvision.transforms.v2.functional`.

They take CPU tensors of shape (..., C, H, W), of uint8, float32 or float64.
Bytes are the original's bit for bit, and floats to rounding. Any other call,
and any other name, goes to torchvision itself, if that is installed.
"""

from __future__ import annotations as _annotations

import sys as _sys
from collections.abc import Callable as _Callable
from typing import Any as _Any

import torch as _torch
from torch import Tensor as _Tensor

from .. import _core
from .._api.enhance import enhance as _enhance
from . import _real, _tensors, _vision
from ._arrays import is_number as _is_number

__all__ = [
    "adjust_brightness",
    "adjust_contrast",
    "adjust_gamma",
    "autocontrast",
    "equalize",
    "posterize",
    "solarize",
]

_ORIGINAL = "torchvision.transforms.v2.functional"


def equalize(inpt: _Tensor) -> _Tensor:
    """Equalize each channel of each image, at 256 levels.

    Returns
    -------
    torch.Tensor
        The result, with the input's type and shape.
    """
    return _dispatch("equalize", _equalize, inpt)


def _equalize(image: _Tensor) -> _Tensor | None:
    result = _vision.equalized(image)
    if result is None:
        # torchvision turns floats into bytes whatever their range.
        levels = _vision.equalized(image.mul(_vision.TO_BYTES).byte())
        return None if levels is None else levels.to(image.dtype).mul_(1 / 255)
    return result


def autocontrast(inpt: _Tensor) -> _Tensor:
    """Stretch each channel of each image to run from black to white.

    Returns
    -------
    torch.Tensor
        The result, with the input's type and shape.
    """
    return _dispatch("autocontrast", _autocontrast, inpt)


def _autocontrast(image: _Tensor) -> _Tensor:
    _check_channels(image)
    if image.dtype is _torch.uint8:
        return _vision.stretched_bytes(image, _stretched)
    result = _vision.stretched_floats(image)
    return _stretched(image) if result is None else result


def _stretched(image: _Tensor) -> _Tensor:
    tones = image if image.is_floating_point() else image.float()
    low, high = tones.amin((-2, -1), keepdim=True), tones.amax((-2, -1), keepdim=True)
    is_flat, white = low == high, _white(image)
    step = ((high - low) * (1 / white)).masked_fill_(is_flat, 1)
    return ((tones - low.masked_fill_(is_flat, 0)) / step).clamp_(0, white).to(image.dtype)


def adjust_gamma(inpt: _Tensor, gamma: float, gain: float = 1) -> _Tensor:
    """Give ``gain * inpt ** gamma``, on a scale of 0..1.

    Returns
    -------
    torch.Tensor
        The result, with the input's type and shape.
    """
    return _dispatch("adjust_gamma", _adjust_gamma, inpt, gamma, gain)


def _adjust_gamma(image: _Tensor, gamma: float, gain: float) -> _Tensor:
    _check_sign("gamma", gamma)
    is_bytes, is_usual = image.dtype is _torch.uint8, 0 < gamma < 1e3 and 0 <= gain < 1e6
    if (
        is_bytes
        and is_usual
        and (result := _vision.raised_bytes(image, gamma, gain, is_v2=True)) is not None
    ):
        return result
    powers = _raised_floats(image, gamma) if image.dtype is _torch.float32 and is_usual else None
    if powers is None:
        powers = (_vision.shares_of(image, is_v2=True) if is_bytes else image).pow(gamma)
    if gain != 1:
        powers.mul_(gain).clamp_(0, 1)
    return powers.mul_(_vision.TO_BYTES).byte() if is_bytes else powers


def _raised_floats(image: _Tensor, gamma: float) -> _Tensor | None:
    """Our `gamma` is as precise as float32, but clips its input to 0..1."""
    result = _tensors.blank_like(image)
    source = image if image.stride() == result.stride() else result.copy_(image)
    # Each sample is treated alike, so they are taken as one row, in the order of their memory.
    row = (1, image.numel()), (0, 1)
    samples, out = (_tensors.planes_of(each.as_strided(*row)) for each in (source, result))
    low, high = _core.bounds_of_planes(samples)[0]
    if not (low >= 0 and high <= 1):
        return None
    _enhance(samples[0, ..., 0], "gamma", gamma=gamma, in_range=(0, 1), out=out[0, ..., 0])
    return result


def adjust_brightness(inpt: _Tensor, brightness_factor: float) -> _Tensor:
    """Scale the distance from black. A factor of 1 changes nothing.

    Returns
    -------
    torch.Tensor
        The result, with the input's type and shape.
    """
    return _dispatch("adjust_brightness", _adjust_brightness, inpt, brightness_factor)


def _adjust_brightness(image: _Tensor, factor: float) -> _Tensor:
    _check_sign("brightness_factor", factor)
    _check_channels(image)
    return _vision.by_level(image, lambda x: x.mul(factor).clamp_(0, _white(x)).to(x.dtype))


def adjust_contrast(inpt: _Tensor, contrast_factor: float) -> _Tensor:
    """Scale the distance from each image's mean grey. 1 changes nothing.

    Returns
    -------
    torch.Tensor
        The result, with the input's type and shape.
    """
    return _dispatch("adjust_contrast", _adjust_contrast, inpt, contrast_factor)


def _adjust_contrast(image: _Tensor, factor: float) -> _Tensor:
    _check_sign("contrast_factor", factor)
    _check_channels(image)
    return _vision.contrasted(image, float(factor), is_v2=True)


def posterize(inpt: _Tensor, bits: int) -> _Tensor:
    """Keep the highest `bits` of each sample, from 0 to 8.

    Returns
    -------
    torch.Tensor
        The result, with the input's type and shape.
    """
    return _dispatch("posterize", _posterize, inpt, bits)


def _posterize(image: _Tensor, bits: int) -> _Tensor:
    if not isinstance(bits, int) or not 0 <= bits <= 8:
        raise TypeError(f"bits must be an integer from 0 to 8, not {bits!r}")
    if image.dtype is _torch.uint8:
        # No table is as quick as this.
        return image if bits == 8 else image.bitwise_and(256 - (256 >> bits))
    count = 1 << bits
    return (image * count).floor_().clamp_(0, count - 1).mul_(1 / count)


def solarize(inpt: _Tensor, threshold: float) -> _Tensor:
    """Invert the samples from `threshold` up.

    Returns
    -------
    torch.Tensor
        The result, with the input's type and shape.
    """
    return _dispatch("solarize", _solarize, inpt, threshold)


def _solarize(image: _Tensor, threshold: float) -> _Tensor:
    white = _white(image)
    if threshold > white:
        raise TypeError(f"threshold must be at most {white} for {image.dtype}, not {threshold}")
    return _vision.by_level(image, lambda x: _torch.where(x >= threshold, white - x, x))


def _white(image: _Tensor) -> int:
    return 1 if image.is_floating_point() else 255


def _check_sign(name: str, value: float) -> None:
    if value < 0:
        raise ValueError(f"{name} must not be negative, but is {value}")


def _check_channels(image: _Tensor) -> None:
    if image.shape[-3] not in (1, 3):
        raise TypeError(f"an image must have 1 or 3 channels, not {image.shape[-3]}")


def _dispatch(name: str, ours: _Callable[..., _Any], inpt: _Any, *numbers: _Any) -> _Tensor:
    if not _tensors.is_watched() and all(map(_is_number, numbers)):
        kinds = _sys.modules.get("torchvision.tv_tensors")
        is_wrapped = kinds is not None and type(inpt) in (kinds.Image, kinds.Video)
        image = inpt.as_subclass(_Tensor) if is_wrapped else inpt
        if _tensors.is_plain(image):
            result: _Tensor = image
            if image.numel():
                result = ours(image, *numbers)
            else:  # Its arguments are checked all the same.
                ours(image.new_zeros([max(length, 1) for length in image.shape]), *numbers)
            return result.as_subclass(type(inpt)) if is_wrapped else result
    theirs: _Tensor = _real.real_function(_ORIGINAL, name, _tensors.COVERED)(inpt, *numbers)
    return theirs


def __getattr__(name: str) -> _Any:
    return _real.real_name(name, _ORIGINAL)
