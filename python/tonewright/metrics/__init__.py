"""Measures of contrast, and of what an enhancement did."""

from ._fidelity import psnr, ssim
from ._local import local_contrast_ratio
from ._quality import ambe, eme, entropy
from ._tone import contrast, contrast_gain, tone_distortion

__all__ = [
    "ambe",
    "contrast",
    "contrast_gain",
    "eme",
    "entropy",
    "local_contrast_ratio",
    "psnr",
    "ssim",
    "tone_distortion",
]
