"""The low-complexity histogram modification algorithm."""

from typing import Annotated

import numpy as np

from .._model.checks import Number
from .._model.distribution import Distribution, Statistic
from .._model.types import Floats, Output
from .equalize import equalized
from .registry import method

# The mean difference, as a fraction of the range, that weighs 1 at strength 1; and the cap.
FULL_CONTRAST = 1 / 16
MAX_WEIGHT = 0.875
# The uniform term is never below this much of what it would be if every pixel passed the gate.
MIN_UNIFORM = 0.25
# The stretched ends hold at most this share of the pixels, and this fraction of the range.
END_SHARE = 0.01
END_WIDTH = 0.1


@method(
    "density",
    statistics=lambda params: [Statistic("difference_gate", threshold=params["threshold"])],
)
def gated_equalize(
    tones: Distribution,
    output: Output,
    strength: Annotated[float, Number(0, 1e6)] = 1.0,
    threshold: Annotated[float, Number(0, 1)] = 0.04,
    stretch: Annotated[float, Number(0, 1e6)] = 1.0,
) -> Floats:
    """Equalize gently, counting only pixels with local contrast, so flat areas stay calm.

    Parameters
    ----------
    strength
        Scales the weight of the histogram against a flat one. The weight also grows with the
        image's own contrast, up to a cap.
    threshold
        A pixel counts if it differs from the one two to its left by more than this fraction of
        the range.
    stretch
        How strongly the nearly empty ends of the range are compressed; 0 turns that off.

    References
    ----------
    T. Arici, S. Dikbas and Y. Altunbasak, "A Histogram Modification Framework and Its Application
    for Image Contrast Enhancement", section 4.

    Examples
    --------
    >>> sky = np.random.default_rng(0).normal(120, 2, (64, 64)).astype(np.uint8)
    >>> bool(tw.gated_equalize(sky).std() < 1.2 * sky.std())
    True
    """
    gated, differences = tones.statistic("difference_gate", "gated_equalize")
    pixels, fractions = tones.totals, tones.levels.fractions
    weight = np.minimum(strength * differences / pixels / FULL_CONTRAST, MAX_WEIGHT)
    uniform = np.maximum(gated.sum(axis=-1, keepdims=True), MIN_UNIFORM * pixels) / len(fractions)
    modified = weight * gated + (1 - weight) * uniform

    # A dark image gives up more of its bright end, and a bright one more of its dark end.
    cumulative = tones.cumulative
    brightness = 1 - cumulative[..., :-1].mean(axis=-1, keepdims=True)
    dark = (cumulative <= END_SHARE) & (fractions <= END_WIDTH)
    bright = (cumulative - tones.shares >= 1 - END_SHARE) & (fractions >= 1 - END_WIDTH)
    penalty = 2 * stretch * (brightness * dark + (1 - brightness) * bright)
    return equalized(modified / (1 + penalty), output)
