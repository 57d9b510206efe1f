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
    """Equalize, but leave rare tones their contrast.

    The histogram is first clamped between two thresholds, and raised to a
    power.

    Parameters
    ----------
    exponent
        Below 1, rare tones keep more of their contrast.
    upper
        The upper threshold, as a fraction of the tallest bin.
    lower
        The lower threshold, in multiples of the mean bin height. It is limited
        to half of the upper one.
    max_slope
        The steepest the curve may be. By default one curve has no limit, and
        tiles have a limit of 3. Infinity removes that too.

    References
    ----------
    Q. Wang and R. Ward, "Fast Image/Video Contrast Enhancement Based on
    Weighted Thresholded Histogram Equalization", as Arici, Dikbas and
    Altunbasak describe it.

    Examples
    --------
    Beside a large background, `equalize` nearly merges three rare tones. This
    keeps them apart:

    >>> image = np.array([[50] * 97 + [100, 150, 200]], np.uint8)
    >>> tw.equalize(image)[0, -3:]
    array([250, 252, 255], dtype=uint8)
    >>> tw.weighted_equalize(image)[0, -3:]
    array([204, 229, 255], dtype=uint8)
    """
    shares = tones.shares
    ceiling = upper * shares.max(axis=-1, keepdims=True)
    floor = np.minimum(lower / tones.levels.size, ceiling / 2)
    between = ((shares - floor) / (ceiling - floor)).clip(0, 1)
    values = equalized(np.where(between > 0, between**exponent, 0), output)
    return _core.slope_limited(tones, values, output, max_slope)
