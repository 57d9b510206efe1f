"""What is to be done to each file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from .._api.curve import AnyCurve, curves_of
from .._core import CurveSet
from .._io import Page
from .._io.errors import UnsuitableError
from .._plan.method import Method
from .._plan.types import DType

PER_PIXEL = ("mask", "importance", "delta")


@dataclass(frozen=True)
class Recipe:
    """A method or a fitted curve with its options. With neither, pages are only looked at."""

    options: Mapping[str, Any]
    method: Method | None = None
    curve: AnyCurve | None = None
    pages: Literal["shared", "separate", "volume"] | None = (
        None  # By default, as the file has them.
    )
    # Whether curves for each channel are in JSON, which does not name their colours.
    numbers_curves: bool = False

    @property
    def has_curve(self) -> bool:
        if self.method is None:
            return self.curve is not None
        return not self.method.is_spatial and self.options.get("window") is None

    @property
    def grid(self) -> Any:
        if self.curve is not None:
            return self.curve._set.grid
        return self.options.get("grid", self.method and self.method.grid)

    @property
    def color(self) -> str | None:
        """How red, green and blue are treated."""
        source = self.method if self.curve is None else self.curve._set
        return self.options.get("color") or (None if source is None else source.color)

    @property
    def amount(self) -> float:
        mix = self.curve._set.curves[0].mix if self.curve else None
        return float(self.options.get("amount", 1) * (mix.amount if mix else 1))

    @property
    def counts_bands(self) -> bool:
        """Whether the options or curves tell bands by their place in the file."""
        has_ranges = _is_several(self.options.get("in_range"))
        has_curves = self.numbers_curves and self.color == "channels"
        return has_ranges or has_curves or "channel_order" in self.options

    @property
    def minds_orientation(self) -> bool:
        """Whether the user has said something about places, which they see upright."""
        uneven = isinstance(self.grid, list | tuple) and len(self.grid) > 0
        uneven |= isinstance(self.options.get("window"), list)
        return uneven or any(isinstance(self.options.get(n), np.ndarray) for n in PER_PIXEL)

    @property
    def out_dtype(self) -> DType | None:
        """The type that the user asked for."""
        wanted = self.options.get("out_dtype")
        return None if wanted is None else np.dtype(np.dtype(wanted).name)

    @property
    def curve_dtype(self) -> DType | None:
        """The type that the curve converts to, if it was fitted to convert."""
        if self.curve is None:
            return None
        own = self.curve._set
        converts = own.in_dtype is not None and own.out_dtype != own.in_dtype
        return own.out_dtype if converts else None

    @property
    def parts_stains(self) -> bool:
        """Whether each channel of a hyperstack gets a curve of its own."""
        return self.options.get("color") in (None, "channels")

    def for_page(self, page: Page) -> "Recipe":
        """With the curve and range of this page's channel, where each has its own."""
        if page.stain is None or not self.parts_stains:
            return self
        curve, options = self.curve, dict(self.options)
        if curve is not None and len(curve._set) > 1:
            whole = curve._set
            own = _of_stain(whole.curves, page.stain, "curves")
            curve = curves_of(CurveSet([own], whole.in_dtype, whole.out_dtype, whole.color, 1))
        if _is_several(options.get("in_range")):
            options["in_range"] = _of_stain(options["in_range"], page.stain, "pairs in --in-range")
        return replace(self, curve=curve, options=options)


def _of_stain(choices: Sequence[Any], stain: int, name: str) -> Any:
    if stain >= len(choices):
        raise UnsuitableError(f"it has a channel {stain + 1}, but there are {len(choices)} {name}")
    return choices[stain]


def _is_several(in_range: Any) -> bool:
    return in_range is not None and isinstance(in_range[0], tuple)
