"""An image as one plane of real tones, for measures that need more than a histogram."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._core import enclosing_range
from .._model.histogram import Origin
from .._model.types import DType, Floats
from .._pixels.image import Image, as_array
from .._pixels.layout import BGR_LUMA, layout_of
from .._pixels.options import Options, parse_options

_OPTIONS = ("mask", "nodata", "bits", "channel_axis", "color", "channel_order")
# Whole numbers, so that integer colours of equal luma come out equal.
_LUMA_WEIGHTS = (299, 587, 114)


class Tones(NamedTuple):
    # NaN where a pixel is invalid.
    values: Floats
    dtype: DType
    low: float
    high: float


def metric_options(given: Mapping[str, Any]) -> Options:
    return parse_options(given, "this metric", _OPTIONS)


def tones_of(image: Any, name: str, given: Mapping[str, Any]) -> Tones:
    """Grey as it is, colour as luma, and other bands as their mean."""
    options = metric_options(given)
    array = as_array(image, name)
    layout = layout_of(array.shape, options)
    viewed = Image(array, layout, options)
    plane = layout.groups[0][0]
    planes = [plane] if plane < 0 else range(layout.bands)
    everywhere = (slice(None),) * 3
    values: Floats = np.mean([plane_tones(viewed, each, everywhere) for each in planes], axis=0)
    if np.isnan(values).all():
        raise ValueError(f"{name} has no valid pixels")
    extent = float(np.nanmin(values)), float(np.nanmax(values))
    low, high = enclosing_range(Origin(viewed.dtype, bits=options.bits, extent=extent))
    return Tones(values.reshape(layout.space), viewed.dtype, low, high)


def plane_tones(image: Image, plane: int, region: tuple[slice, ...]) -> Floats:
    """A channel or the luma, with NaN for the pixels that take no part."""
    if plane >= 0:
        return image.samples((*region, plane))
    weights = _LUMA_WEIGHTS[::-1] if plane == BGR_LUMA else _LUMA_WEIGHTS
    first, second, third = (w * image.samples((*region, c)) for c, w in enumerate(weights))
    return (first + second + third) / sum(weights)
