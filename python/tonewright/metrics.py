"""Measures of contrast, and of what an enhancement did."""

from ._metrics.local import local_contrast_ratio
from ._metrics.quality import ambe, eme, entropy
from ._metrics.tone import contrast, contrast_gain, tone_distortion

__all__ = [
    "ambe",
    "contrast",
    "contrast_gain",
    "eme",
    "entropy",
    "local_contrast_ratio",
    "tone_distortion",
]
