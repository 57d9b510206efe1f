"""An image as one plane of real tones, for measures that need more than a histogram."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._model.distribution import Origin
from .._model.resolution import enclosing_range
from .._model.types import DType, Floats
from .._pixels.image import Image, as_array
from .._pixels.layout import BGR_LUMA, layout_of
from .._pixels.options import parse_options

_OPTIONS = ("mask", "nodata", "bits", "channel_axis", "channel_order")
_LUMA = (0.299, 0.587, 0.114)


class Tones(NamedTuple):
    # NaN where a pixel is invalid.
    values: Floats
    dtype: DType
    low: float
    high: float


def tones_of(image: Any, name: str, given: Mapping[str, Any]) -> Tones:
    """Grey as it is, colour as luma, and other bands as their mean."""
    options = parse_options(given, "this metric", _OPTIONS)
    array = as_array(image, name)
    layout = layout_of(array.shape, options)
    viewed = Image(array, layout, options)
    weights = _LUMA if layout.bands == 3 else (1 / layout.bands,) * layout.bands
    values = np.zeros(viewed.pixels.shape[:3])
    for band, weight in enumerate(weights[::-1] if layout.groups[0] == (BGR_LUMA,) else weights):
        samples = viewed.pixels[..., band].astype(np.float64)
        samples[np.isinf(samples) | (samples == viewed.nodata)] = np.nan
        if viewed.mask is not None:
            samples[viewed.mask[..., band] == 0] = np.nan
        if viewed.hidden is not None:
            samples[viewed.hidden[..., band]] = np.nan
        values += weight * samples
    if np.isnan(values).all():
        raise ValueError(f"{name} has no valid pixels")
    extent = float(np.nanmin(values)), float(np.nanmax(values))
    low, high = enclosing_range(Origin(viewed.dtype, bits=options.bits, extent=extent))
    return Tones(values.reshape(layout.space), viewed.dtype, low, high)
