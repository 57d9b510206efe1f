"""What a sheet shows of one picture."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from .._api.curve import AnyCurve
from .._api.histogram import Histogram
from .._plan.types import Array, Range


class Column(NamedTuple):
    title: str
    image: Array
    # How to read the image: channels and missing pixels.
    options: dict[str, Any]
    shown_range: Range
    histograms: Sequence[Histogram]
    scores: dict[str, float]
    curve: AnyCurve | None = None
