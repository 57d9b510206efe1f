"""An original and a result as they are to be read and shown."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._api.enhance import histogram
from .._api.histogram import Histogram
from .._plan.arguments import Arguments
from .._plan.method import Signature
from .._plan.pixels import Pixels
from .._plan.types import Array, Range, nominal_range

_INPUT_OPTIONS = ("mask", "nodata", "bits", "channel_axis", "channel_order", "luma")


class Shown:
    """`options` are those of the call that takes `original`, and gives `result` if there is one."""

    def __init__(
        self, original: Array, options: Mapping[str, Any], result: Array | None = None
    ) -> None:
        self.image = original if result is None else result
        # How to read the image: channels and missing pixels.
        self.reading = {name: options[name] for name in _INPUT_OPTIONS if name in options}
        given = options.get("in_range" if result is None else "out_range")
        if result is not None and (result.dtype.name != original.dtype.name or given is not None):
            self.reading.pop("bits", None)
        found = histogram(self.image, color=options.get("color"), **self.reading)
        self.histograms: tuple[Histogram, ...] = found if isinstance(found, tuple) else (found,)
        # A deep original is stretched, and floats that are left as they were may lie anywhere.
        if given is None and (result is None or result.dtype.kind == "f"):
            given = [each.in_range for each in self.histograms]
        ends = np.asarray(
            nominal_range(self.image.dtype, self.reading.get("bits")) if given is None else given
        )
        self.range: Range = float(ends.min()), float(ends.max())

    def preview(self, side: int) -> Array:
        """RGBA bytes: the middle slice, and the first three bands or the first. Gaps are clear."""
        arguments = Arguments(Signature("plot"), {**self.reading, "mask": None, "color": None})
        plan = arguments.plan(self.image.shape, self.image.dtype)
        pixels = Pixels(plan, arguments.inputs(self.image))
        slices, height, width, _ = pixels.values.shape
        step = math.ceil(max(height, width) / side)
        bands = [0, 0, 0] if plan.bands < 3 else [0, 1, 2]
        if plan.is_bgr:
            bands.reverse()
        part = np.s_[slices // 2, ::step, ::step]
        samples = pixels.values[part][..., bands].astype(np.float64)
        gaps = np.isnan(samples) | (samples == plan.nodata)
        if pixels.hidden is not None:
            gaps |= pixels.hidden[part][..., bands]
        low, high = self.range
        colors = (np.where(gaps, low, samples).clip(low, high) - low) / (high - low)
        rgba: Array = np.rint(255 * np.dstack([colors, ~gaps.all(axis=2)]))
        return rgba.astype(np.uint8)
