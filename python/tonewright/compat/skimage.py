"""The functions of `skimage.exposure` 0.26, with the same results."""

from typing import Any as _Any

from . import _real
from ._exposure.adaptive import equalize_adapthist
from ._exposure.curves import adjust_gamma, adjust_log, adjust_sigmoid, rescale_intensity
from ._exposure.histograms import cumulative_distribution, equalize_hist, histogram
from ._exposure.ranks import is_low_contrast, match_histograms

__all__ = [
    "adjust_gamma",
    "adjust_log",
    "adjust_sigmoid",
    "cumulative_distribution",
    "equalize_adapthist",
    "equalize_hist",
    "histogram",
    "is_low_contrast",
    "match_histograms",
    "rescale_intensity",
]


def __getattr__(name: str) -> _Any:
    return _real.real_name(name, "skimage.exposure")
