"""What is served of `skimage.exposure`.

That is integers of 8 and 16 bits, which gain from tables, and floats where they gain much. Calls in
which the original may warn, or wrap around, are left to it.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from .. import skimage as ours
from .._arrays import Array, is_number
from .samples import noise
from .stand_in import Function, Replacement

_RANGES = ("image", "dtype", "uint8", "uint10", "uint12", "uint14", "uint16", "float32", "float64")
_RANGE_TYPES = (np.uint8, np.uint16, np.float32, np.float64, float)


def _images_of(**fewest: int) -> Callable[[Any], bool]:
    """Of these types. With fewer samples, the original is done before a table is made."""
    by_type = {np.dtype(name): count for name, count in fewest.items()}

    def wants(image: Any) -> bool:
        if type(image) is not np.ndarray or image.size < by_type.get(image.dtype, math.inf):
            return False
        if image.flags.c_contiguous:
            return image.ndim > 1
        # Its axes must be in the order of their memory, as those of our results are.
        steps = [abs(step) for step, n in zip(image.strides, image.shape, strict=True) if n > 1]
        return image.ndim > 1 and 0 not in steps and steps == sorted(steps, reverse=True)

    return wants


_TABLED = _images_of(uint8=8192, uint16=150_000)
_COUNTED = _images_of(uint8=20_000, uint16=250_000)
_RESCALED = _images_of(uint8=16_384, uint16=200_000, int16=200_000)
_EQUALIZED = _images_of(uint8=4096, uint16=4096)
_TILED = _images_of(uint8=1024, uint16=1024, float32=1024, float64=1024)


def _are_within(low: float, high: float, *numbers: Any) -> bool:
    """NumPy's narrower numbers would change the type that the arithmetic is done in."""
    return all(isinstance(each, int | float) and low <= each <= high for each in numbers)


def _is_like_color(image: Array) -> bool:
    """The original warns of those that it takes for one."""
    return image.ndim == 3 and image.shape[2] < 4


def _adjust_gamma(image: Any, gamma: Any = 1, gain: Any = 1) -> bool:
    return _are_within(0, 1e3, gamma) and _are_within(0, 1e3 if image.itemsize == 1 else 1, gain)


def _adjust_log(image: Any, gain: Any = 1, inv: Any = False) -> bool:
    return _are_within(0, 1, gain)


def _adjust_sigmoid(image: Any, cutoff: Any = 0.5, gain: Any = 10, inv: Any = False) -> bool:
    return _are_within(-1, 2, cutoff) and _are_within(-300, 300, gain)


def _is_range(given: Any) -> bool:
    if type(given) in (tuple, list):
        return len(given) == 2 and all(is_number(end) and abs(float(end)) < 1e30 for end in given)
    return given in _RANGES if type(given) is str else any(given is each for each in _RANGE_TYPES)


def _rescale_intensity(image: Any, in_range: Any = "image", out_range: Any = "dtype") -> bool:
    if not (_is_range(in_range) and _is_range(out_range)):
        return False
    is_paired = type(in_range) in (tuple, list)
    return not is_paired or float(in_range[0]) < float(in_range[1])


def _histogram(
    image: Any,
    nbins: Any = 256,
    source_range: Any = "image",
    normalize: Any = False,
    *,
    channel_axis: Any = None,
) -> bool:
    if not (type(source_range) is str and type(nbins) is int):
        return False
    return not _is_like_color(image) if channel_axis is None else type(channel_axis) is int


def _cumulative_distribution(image: Any, nbins: Any = 256) -> bool:
    return _histogram(image, nbins)


def _equalize_hist(image: Any, nbins: Any = 256, mask: Any = None) -> bool:
    if type(nbins) is not int:
        return False
    if mask is None:
        return not _is_like_color(image)
    return type(mask) is np.ndarray and mask.shape == image.shape


def _equalize_adapthist(
    image: Any, kernel_size: Any = None, clip_limit: Any = 0.01, nbins: Any = 256
) -> bool:
    sizes = kernel_size if type(kernel_size) in (tuple, list) else [kernel_size]
    is_sized = kernel_size is None or all(is_number(size) and size >= 2 for size in sizes)
    if not (
        image.ndim <= 3 and is_sized and _are_within(0, 1e3, clip_limit) and type(nbins) is int
    ):
        return False
    # NaN fails this too.
    return 2 <= nbins <= 2**14 and (image.dtype.kind == "u" or image.min() >= 0)


def _match_histograms(image: Any, reference: Any, *, channel_axis: Any = None) -> bool:
    if type(reference) is not np.ndarray:
        return False
    is_last = channel_axis is None or (type(channel_axis) is int and channel_axis in (-1, 2))
    is_alike = reference.dtype == image.dtype and reference.size > 0
    return is_alike and is_last and (channel_axis is None or image.ndim == 3)


def _is_low_contrast(
    image: Any,
    fraction_threshold: Any = 0.05,
    lower_percentile: Any = 1,
    upper_percentile: Any = 99,
    method: Any = "linear",
) -> bool:
    is_grey = not (image.ndim == 3 and image.shape[2] in (3, 4))
    return is_grey and _are_within(0, 100, fraction_threshold, lower_percentile, upper_percentile)


# For each function: the images that it wants, whether it covers the rest of a call, and the
# arguments that follow the image in its probes.
_SERVED: dict[str, tuple[Function, Function, list[tuple[Any, ...]]]] = {
    "adjust_gamma": (_TABLED, _adjust_gamma, [(0.6,), (2.2, 0.9)]),
    "adjust_log": (_TABLED, _adjust_log, [(), (0.8, True)]),
    "adjust_sigmoid": (_TABLED, _adjust_sigmoid, [(), (0.3, 7, True)]),
    "cumulative_distribution": (_COUNTED, _cumulative_distribution, [()]),
    "equalize_adapthist": (_TILED, _equalize_adapthist, [((31, 50), 0.02)]),
    "equalize_hist": (_EQUALIZED, _equalize_hist, [()]),
    "histogram": (_COUNTED, _histogram, [(), (256, "dtype", True)]),
    "is_low_contrast": (_TABLED, _is_low_contrast, [(), (0.9,)]),
    "match_histograms": (_COUNTED, _match_histograms, []),
    "rescale_intensity": (
        _RESCALED,
        _rescale_intensity,
        [(), ((30, 190), "uint12"), ("dtype", (-1, 1))],
    ),
}


def replacements(exposure: Any) -> list[Replacement]:
    return [
        Replacement(
            f"skimage.exposure.{name}",
            exposure,
            name,
            wants,
            partial(_serve, covers, getattr(ours, name)),
            partial(_probes, name, arguments),
        )
        for name, (wants, covers, arguments) in _SERVED.items()
    ]


def _serve(covers: Function, function: Function, /, *args: Any, **kwargs: Any) -> Any:
    if not covers(*args, **kwargs):
        return None
    # NumPy's warnings must come from the original, and only for the values that the image has.
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        return function(*args, **kwargs)


def _probes(name: str, arguments: list[tuple[Any, ...]]) -> Iterator[tuple[Any, ...]]:
    # Enough pixels for their levels, so that they go through tables.
    images = [noise((99, 101)), noise((99, 101), "u2") // 16 + 9000]
    if name == "equalize_adapthist":
        images += [noise((75, 77, 3)), noise((75, 77, 3), "f4")]
    for image in images:
        if name == "match_histograms":
            yield image, noise((40, 50), image.dtype) // 2
        yield from ((image, *each) for each in arguments)
