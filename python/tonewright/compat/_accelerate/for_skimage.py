"""What is served of `skimage.exposure`.

That is integers of 8 and 16 bits, which gain from tables, and floats where they gain much. Calls in
which the original may warn, or wrap around, are left to it.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from .. import skimage as ours
from .._arrays import Array, is_number
from .samples import noise
from .stand_in import Function, Replacement

_UNSIGNED = frozenset(map(np.dtype, ("u1", "u2")))
_INTEGERS = _UNSIGNED | {np.dtype("i2")}
_FLOATS = frozenset(map(np.dtype, ("f4", "f8")))
_RANGES = ("image", "dtype", "uint8", "uint10", "uint12", "uint14", "uint16", "float32", "float64")
_RANGE_TYPES = (np.uint8, np.uint16, np.float32, np.float64, float)
# The original is done with fewer before a table is made, or the levels are counted.
_FEWEST_BYTES, _FEWEST_WORDS = 16_384, 262_144


def _is_image(image: Any, dtypes: frozenset[Any], is_tabled: bool = True) -> bool:
    """Whether its axes are in the order of their memory, as those of our results are."""
    if type(image) is not np.ndarray or image.dtype not in dtypes or image.ndim < 2:
        return False
    fewest = _FEWEST_WORDS if image.itemsize == 2 and is_tabled else _FEWEST_BYTES
    if image.size < fewest:
        return False
    steps = [abs(step) for step, n in zip(image.strides, image.shape, strict=True) if n > 1]
    return 0 not in steps and steps == sorted(steps, reverse=True)


def _are_within(low: float, high: float, *numbers: Any) -> bool:
    """NumPy's narrower numbers would change the type that the arithmetic is done in."""
    return all(isinstance(each, int | float) and low <= each <= high for each in numbers)


def _is_like_color(image: Array) -> bool:
    """The original warns of those that it takes for one."""
    return image.ndim == 3 and image.shape[2] < 4


def _adjust_gamma(image: Any, gamma: Any = 1, gain: Any = 1) -> bool:
    if not (_is_image(image, _UNSIGNED) and _are_within(0, 1e3, gamma)):
        return False
    return _are_within(0, 1e3 if image.itemsize == 1 else 1, gain)


def _adjust_log(image: Any, gain: Any = 1, inv: Any = False) -> bool:
    return _is_image(image, _UNSIGNED) and _are_within(0, 1, gain)


def _adjust_sigmoid(image: Any, cutoff: Any = 0.5, gain: Any = 10, inv: Any = False) -> bool:
    is_mild = _are_within(-1, 2, cutoff) and _are_within(-300, 300, gain)
    return is_mild and _is_image(image, _UNSIGNED)


def _is_range(given: Any) -> bool:
    if type(given) in (tuple, list):
        return len(given) == 2 and all(is_number(end) and abs(float(end)) < 1e30 for end in given)
    return given in _RANGES if type(given) is str else any(given is each for each in _RANGE_TYPES)


def _rescale_intensity(image: Any, in_range: Any = "image", out_range: Any = "dtype") -> bool:
    if not (_is_image(image, _INTEGERS) and _is_range(in_range) and _is_range(out_range)):
        return False
    # The original takes the output's range to have negative values if the input's has.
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
    if not (_is_image(image, _UNSIGNED) and type(source_range) is str and type(nbins) is int):
        return False
    return not _is_like_color(image) if channel_axis is None else type(channel_axis) is int


def _cumulative_distribution(image: Any, nbins: Any = 256) -> bool:
    return _histogram(image, nbins)


def _equalize_hist(image: Any, nbins: Any = 256, mask: Any = None) -> bool:
    if not (_is_image(image, _UNSIGNED, is_tabled=False) and type(nbins) is int):
        return False
    if mask is None:
        return not _is_like_color(image)
    return type(mask) is np.ndarray and mask.shape == image.shape


def _equalize_adapthist(
    image: Any, kernel_size: Any = None, clip_limit: Any = 0.01, nbins: Any = 256
) -> bool:
    if not (_is_image(image, _UNSIGNED | _FLOATS, is_tabled=False) and image.ndim <= 3):
        return False
    sizes = kernel_size if type(kernel_size) in (tuple, list) else [kernel_size]
    is_sized = kernel_size is None or all(is_number(size) and size >= 2 for size in sizes)
    if not (is_sized and _are_within(0, 1e3, clip_limit) and type(nbins) is int):
        return False
    # NaN fails this too.
    return 2 <= nbins <= 2**14 and (image.dtype.kind == "u" or image.min() >= 0)


def _match_histograms(image: Any, reference: Any, *, channel_axis: Any = None) -> bool:
    if not (_is_image(image, _UNSIGNED) and type(reference) is np.ndarray):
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
    is_grey = _is_image(image, _UNSIGNED) and not (image.ndim == 3 and image.shape[2] in (3, 4))
    return is_grey and _are_within(0, 100, fraction_threshold, lower_percentile, upper_percentile)


# For each function: whether it covers a call, and the arguments that follow the image in its probes.
_SERVED: dict[str, tuple[Function, list[tuple[Any, ...]]]] = {
    "adjust_gamma": (_adjust_gamma, [(0.6,), (2.2, 0.9)]),
    "adjust_log": (_adjust_log, [(), (0.8, True)]),
    "adjust_sigmoid": (_adjust_sigmoid, [(), (0.3, 7, True)]),
    "cumulative_distribution": (_cumulative_distribution, [()]),
    "equalize_adapthist": (_equalize_adapthist, [((31, 50), 0.02)]),
    "equalize_hist": (_equalize_hist, [()]),
    "histogram": (_histogram, [(), (256, "dtype", True)]),
    "is_low_contrast": (_is_low_contrast, [(), (0.9,)]),
    "match_histograms": (_match_histograms, []),
    "rescale_intensity": (_rescale_intensity, [(), ((30, 190), "uint12"), ("dtype", (-1, 1))]),
}


def replacements(exposure: Any) -> list[Replacement]:
    return [
        Replacement(
            f"skimage.exposure.{name}",
            *(exposure, name, partial(_serve, covers, getattr(ours, name)), partial(_probes, name)),
        )
        for name, (covers, _) in _SERVED.items()
    ]


def _serve(covers: Function, function: Function, /, *args: Any, **kwargs: Any) -> Any:
    if not covers(*args, **kwargs):
        return None
    # NumPy's warnings must come from the original, and only for the values that the image has.
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        return function(*args, **kwargs)


def _probes(name: str) -> Iterator[tuple[Any, ...]]:
    others = [noise((512, 512), "u2")]
    if name == "equalize_adapthist":
        others = [noise((129, 131), "u2"), noise((75, 77, 3)), noise((75, 77, 3), "f4")]
    for image in (noise((129, 131)), *others):
        if name == "match_histograms":
            yield image, noise((40, 50), image.dtype) // 2
        yield from ((image, *arguments) for arguments in _SERVED[name][1])
