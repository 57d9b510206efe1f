"""How near an image is to a reference."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import InputRange
from .._plan.arguments import Arguments
from .._plan.arrays import as_array
from .._plan.depths import warn_if_narrow
from .._plan.method import Signature
from .._plan.options import SHARED
from .._plan.types import Array, Floats, Range
from ._planes import pixels_of

_OPTIONS = {"mask", "nodata", "bits", "channel_axis"}
_COMPARING = Signature("this metric", without=[*SHARED.keys() - _OPTIONS])
# The side of scikit-image's window.
SSIM_WINDOW = 7
_OVERSHOOT = 0.1


def psnr(reference: ArrayLike, image: ArrayLike, **options: Any) -> float:
    """Measure the peak signal-to-noise ratio: how near an image is to a reference.

    All channels but alpha count. The peak is the range of the type: 0 to 1 for
    floats, or more if much of the reference is beyond that.

    Parameters
    ----------
    reference, image
        Images of the same shape. Floats share a scale. Other types that differ
        each have their own, and `bits` describes only `reference`.
    **options
        `mask`, `nodata`, `bits` and `channel_axis`, as for the methods. A pixel
        counts if it is valid in both.

    Returns
    -------
    float
        The ratio in decibels. Higher is nearer, and equal images give infinity.

    Examples
    --------
    >>> reference = np.array([[10, 20]], np.uint8)
    >>> round(tw.metrics.psnr(reference, reference + 5), 2)
    34.15
    """
    return psnr_of(*_pair("psnr", reference, image, options))


def ssim(reference: ArrayLike, image: ArrayLike, **options: Any) -> float:
    """Measure the structural similarity of an image to a reference.

    It is scikit-image's `structural_similarity` with its defaults, and needs
    that package. Each channel, and each slice of a volume, is taken by itself.

    Parameters
    ----------
    reference, image
        Images of the same shape, at least 7 pixels high and wide. Their scales
        are as for `psnr`.
    **options
        `mask`, `nodata`, `bits` and `channel_axis`, as for the methods. A
        window counts if all its pixels are valid in both.

    Returns
    -------
    float
        At most 1, which equal images give.

    References
    ----------
    Z. Wang, A. Bovik, H. Sheikh and E. Simoncelli, "Image Quality Assessment:
    From Error Visibility to Structural Similarity".

    Examples
    --------
    >>> reference = np.arange(100, dtype=np.uint8).reshape(10, 10)
    >>> round(tw.metrics.ssim(reference, reference // 2), 2)
    0.65
    """
    similarity = ssim_of(*_pair("ssim", reference, image, options))
    if similarity is None:
        raise ValueError(f"ssim needs a square of {SSIM_WINDOW} x {SSIM_WINDOW} valid pixels")
    return similarity


def _pair(name: str, reference: Any, image: Any, options: dict[str, Any]) -> tuple[Floats, Floats]:
    first, second = as_array(reference, "reference"), as_array(image)
    if first.shape != second.shape:
        raise ValueError(f"reference has shape {first.shape}, but image has {second.shape}")
    arguments = Arguments(_COMPARING, options)
    bits, reading = arguments.settings.get("bits"), arguments.replace(bits=None)
    old, new = (samples_of(each, reading) for each in (first, second))
    scale = scale_of(first, old, bits)
    is_alike = first.dtype.name == second.dtype.name or first.dtype.kind == second.dtype.kind == "f"
    # `bits` would describe both, if they are alike.
    widest = second if is_alike and np.nanmax(new, initial=0) > np.nanmax(old) else first
    warn_if_narrow(name, widest, options, takes_in_range=False)
    own = scale if is_alike else scale_of(second, new, None)
    return (old - scale[0]) / (scale[1] - scale[0]), (new - own[0]) / (own[1] - own[0])


def samples_of(array: Array, arguments: Arguments) -> Floats:
    """By slice, row, column and band, with NaN for those that are not valid."""
    pixels = pixels_of(array, arguments)
    return pixels.samples(np.s_[..., : pixels.plan.bands])


def scale_of(array: Array, samples: Floats, bits: int | None) -> Range:
    """Black and white as in a viewer: the type's, unless floats lie mostly beyond 0..1."""
    if np.isnan(samples).all():
        raise ValueError("the images have no valid pixels")
    low, high = float(np.nanmin(samples)), float(np.nanmax(samples))
    if array.dtype.kind == "f":
        least, most = np.nanpercentile(samples, (1, 99))
        is_unit = least >= -_OVERSHOOT and most <= 1 + _OVERSHOOT
        # A hot pixel must not make all others equal.
        reach = max(most, 1) - min(least, 0)
        low, high = (0, 1) if is_unit else (max(low, least - reach), min(high, most + reach))
    return InputRange(array.dtype, None, bits, (low, high)).enclosing_range()


def psnr_of(reference: Floats, image: Floats) -> float:
    """Of samples from 0 to 1."""
    squares = (reference - image) ** 2
    if np.isnan(squares).all():
        raise ValueError("the images have no valid pixels in common")
    with np.errstate(divide="ignore"):
        return float(-10 * np.log10(np.nanmean(squares)))


def ssim_of(reference: Floats, image: Floats) -> float | None:
    """Of samples from 0 to 1. None if no window is valid."""
    try:
        from scipy.ndimage import minimum_filter
        from skimage.metrics import structural_similarity
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            "ssim needs scikit-image; run pip install scikit-image", name=error.name
        ) from error

    total, windows = 0.0, 0
    for slice_number, band in np.ndindex(len(image), image.shape[-1]):
        old, new = (each[slice_number, ..., band] for each in (reference, image))
        is_whole = minimum_filter(~np.isnan(old - new), SSIM_WINDOW, mode="constant")
        if is_whole.any():
            _, similarities = structural_similarity(  # type: ignore[no-untyped-call]
                np.nan_to_num(old), np.nan_to_num(new), data_range=1, full=True
            )
            total += float(similarities[is_whole].sum())
            windows += int(is_whole.sum())
    return total / windows if windows else None
