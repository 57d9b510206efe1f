"""An image as one plane of real tones, for measures that need more than a histogram."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._core import InputRange
from .._plan.arguments import Arguments
from .._plan.arrays import as_array
from .._plan.method import Signature
from .._plan.options import SHARED
from .._plan.pixels import BGR_LUMA, Pixels
from .._plan.types import Array, DType, Floats

READING = ("mask", "nodata", "channel_axis", "color", "channel_order", "luma")
_METRIC = Signature("this metric", without=[*SHARED.keys() - {*READING, "bits"}])


class Tones(NamedTuple):
    # NaN where a pixel is invalid.
    values: Floats
    dtype: DType
    low: float
    high: float


def metric_arguments(given: Mapping[str, Any]) -> Arguments:
    return Arguments(_METRIC, {**given})


def pixels_of(array: Array, arguments: Arguments) -> Pixels:
    return Pixels(arguments.plan(array.shape, array.dtype), arguments.inputs(array))


def tones_of(image: Any, name: str, given: Mapping[str, Any]) -> Tones:
    """Grey as it is, colour as luma, and other bands as their mean."""
    arguments, array = metric_arguments(given), as_array(image, name)
    viewed = pixels_of(array, arguments.replace(bits=None))
    plane = viewed.groups[0][0]
    planes = [plane] if plane < 0 else range(viewed.plan.bands)
    everywhere = (slice(None),) * 3
    values: Floats = np.mean([plane_tones(viewed, each, everywhere) for each in planes], axis=0)
    if np.isnan(values).all():
        raise ValueError(f"{name} has no valid pixels")
    extent = float(np.nanmin(values)), float(np.nanmax(values))
    low, high = InputRange(
        viewed.dtype, None, arguments.settings.get("bits"), extent
    ).enclosing_range()
    space = [n for axis, n in enumerate(array.shape) if axis != viewed.plan.channel_axis]
    return Tones(values.reshape(space), viewed.dtype, low, high)


def plane_tones(image: Pixels, plane: int, region: tuple[slice, ...]) -> Floats:
    """A channel or the luma, with NaN for the pixels that take no part."""
    if plane >= 0:
        return image.samples((*region, plane))
    # Whole numbers, so that integer colours of equal luma come out equal.
    weights = [round(10_000 * each) for each in image.plan.luma_weights]
    weights = weights[::-1] if plane == BGR_LUMA else weights
    first, second, third = (w * image.samples((*region, c)) for c, w in enumerate(weights))
    return (first + second + third) / sum(weights)
