"""Weighted, thresholded histogram equalization (WTHE)."""

from typing import Annotated

import numpy as np

from .. import _core
from .._model.checks import Number
from .._model.histogram import Histogram
from .._model.types import Floats, Output
from .equalize import equalized
from .registry import method


@method("density")
def weighted_equalize(
    tones: Histogram,
    output: Output,
    exponent: Annotated[float, Number(0, 10)] = 0.5,
    upper: Annotated[float, Number(1e-6, 1)] = 0.5,
    lower: Annotated[float, Number(0)] = 0.025,
    *,
    max_slope: Annotated[float | None, Number(1, infinite=True)] = None,
) -> Floats:
    """Clamp the histogram between two thresholds, apply a power law to it, and equalize.

    Parameters
    ----------
    exponent
        Below 1, rare tones keep more of their contrast.
    upper
        The upper threshold, as a fraction of the tallest bin.
    lower
        The lower threshold, in multiples of the mean bin height; at most half the upper is used.
    max_slope
        The steepest the curve may be. None is no limit for one curve, and 3 for tiles; infinity is
        none for either.

    References
    ----------
    Q. Wang and R. Ward, "Fast Image/Video Contrast Enhancement Based on Weighted Thresholded
    Histogram Equalization", as Arici, Dikbas and Altunbasak describe it.

    Examples
    --------
    >>> tw.fit(tw.Histogram([1, 4, 9, 16]), "weighted_equalize", upper=1, lower=0).values
    array([0.3, 0.9, 1.8, 3. ])
    """
    shares = tones.shares
    ceiling = upper * shares.max(axis=-1, keepdims=True)
    floor = np.minimum(lower / tones.levels.size, ceiling / 2)
    between = ((shares - floor) / (ceiling - floor)).clip(0, 1)
    values = equalized(np.where(between > 0, between**exponent, 0), output)
    return _core.slope_limited(tones, values, output, max_slope)
