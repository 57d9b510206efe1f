"""What several methods make of one page: the numbers, and the pictures to go with them."""

import time
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import metrics
from .._api.enhance import enhance
from .._io.errors import UnsuitableError, needs_extra
from .._plan.types import Array, Floats, nominal_range
from .._plot.showing import Shown
from ..metrics._fidelity import psnr_of, samples_of, ssim_of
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


def fractions_of(shown: Shown) -> Floats:
    """From 0 for black to 1 for white. An original is not stretched, as it is for the eye."""
    image, reading = shown.image, shown.reading
    low, high = shown.range
    if shown.is_stretched:
        least, most = nominal_range(image.dtype, reading.get("bits"))
        low, high = min(low, least), max(high, most)
    return (samples_of(image, metric_arguments({**reading, "bits": None})) - low) / (high - low)


def trials_of(
    pixels: Array, options: dict[str, Any], calls: Calls, truth: Shown | None
) -> list[Trial]:
    """The original comes first."""
    original = Shown(pixels, options)
    before, wanted = fractions_of(original), None if truth is None else fractions_of(truth)
    if wanted is not None and wanted.shape != before.shape:
        raise UnsuitableError("differs from its reference in size or in its channels")

    def trial(title: str, shown: Shown, seconds: float | None) -> Trial:
        image, reading, after = shown.image, shown.reading, fractions_of(shown)
        comparing = {**reading, "bits": original.reading.get("bits")}
        scores = {
            "method": title,
            "entropy": metrics.entropy(image, **reading),
            "eme": finite(metrics.eme(image, **reading)),
            "contrast": finite(metrics.contrast(image, **reading)),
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
