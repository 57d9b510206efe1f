"""What several methods make of one page: the numbers, and the pictures to go with them."""

import time
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import metrics
from .._api.enhance import enhance
from .._io.errors import UnsuitableError, needs_extra
from .._plan.types import Array, Floats, Range
from .._plot.showing import Shown
from ..metrics._fidelity import psnr_of, samples_of, scale_of, ssim_of
from ..metrics._planes import metric_arguments
from .measures import finite
from .tables import Record

# By title, a method's name and its options.
Calls: TypeAlias = Mapping[str, tuple[str, dict[str, Any]]]
ORIGINAL = "original"
# Equal images would have infinity, of which there is no mean.
_HIGHEST_PSNR = 100.0


class Trial(NamedTuple):
    scores: Record
    shown: Shown


def _samples_and_scale(shown: Shown) -> tuple[Floats, Range]:
    samples = samples_of(shown.image, metric_arguments(_without_bits(shown.reading)))
    return samples, scale_of(shown.image, samples, shown.reading.get("bits"))


def _fractions(samples: Floats, scale: Any) -> Floats:
    """`scale` has black and white, or a pair of them for each band."""
    black, white = np.transpose(scale)
    fractions: Floats = ((samples - black) / (white - black)).clip(0, 1)
    return fractions


def trials_of(
    pixels: Array, options: dict[str, Any], calls: Calls, truth: Shown | None
) -> list[Trial]:
    """The original comes first."""
    original, wanted = Shown(pixels, options), None
    samples, scale = _samples_and_scale(original)
    if truth is not None:
        true_samples, true_scale = _samples_and_scale(truth)
        if true_samples.shape != samples.shape:
            raise UnsuitableError("differs from its reference in size or in its channels")
        wanted = _fractions(true_samples, true_scale)
        scale = true_scale if pixels.dtype.kind == truth.image.dtype.kind == "f" else scale
    before = _fractions(samples, options.get("in_range", scale))

    # The contrast is of one histogram, so bands that have no luma share theirs.
    color = "linked" if len(original.histograms) > 1 else None

    def trial(title: str, shown: Shown, seconds: float | None) -> Trial:
        image, reading = shown.image, shown.reading
        after = before if shown is original else _fractions(*_samples_and_scale(shown))
        comparing = {**reading, "bits": original.reading.get("bits")}
        scores = {
            "method": title,
            "entropy": metrics.entropy(image, **reading),
            "eme": finite(metrics.eme(image, **reading)),
            "contrast": finite(metrics.contrast(image, color=color, **reading)),
            "ambe": finite(metrics.ambe(pixels, image, **comparing)),
            "local_contrast_ratio": finite(
                metrics.local_contrast_ratio(pixels, image, **_without_bits(reading))
            ),
            "moved": 255 * float(np.nanmean(np.abs(after - before))),
            "ms": None if seconds is None else 1000 * seconds,
        }
        if wanted is not None:
            with needs_extra("cli"):
                scores["psnr"] = min(psnr_of(wanted, after), _HIGHEST_PSNR)
                scores["ssim"] = ssim_of(wanted, after)
        return Trial(scores, shown)

    trials = [trial(ORIGINAL, original, None)]
    for title, (name, own) in calls.items():
        start = time.perf_counter()
        result = enhance(pixels, name, **own)
        seconds = time.perf_counter() - start
        trials.append(trial(title, Shown(pixels, own, result), seconds))
    return trials


def _without_bits(reading: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in reading.items() if name != "bits"}
