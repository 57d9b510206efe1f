"""Context-free contrast and tone distortion, from chapter 2 of Zhao's thesis."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._api.curve import Curve
from .._api.enhance import histogram
from .._api.histogram import Histogram
from .._api.sums import recount
from .._plan.types import Floats


def contrast(image: ArrayLike | Histogram, **options: Any) -> float:
    """Measure how far apart the tones of an image are.

    Pixels of the darkest tone add nothing. Integers are counted value by value,
    and floats in about 8,000 bins.

    Parameters
    ----------
    image
        An image or a `Histogram`.
    **options
        Those of `histogram`, except `grid` and `batch_axis`.

    Returns
    -------
    float
        The mean distance from a pixel's tone down to the next tone that occurs,
        in the image's own units.

    Examples
    --------
    >>> tw.metrics.contrast(np.array([[0, 10, 10, 50]], np.uint8))
    15.0
    """
    tones, shares = _occupied(_measured(image, options))
    return float(shares[1:] @ np.diff(tones))


def contrast_gain(image: ArrayLike | Histogram, curve: Curve | ArrayLike, **options: Any) -> float:
    """Measure how much contrast a curve gives an image.

    This is what `octm` maximises. The lowest level has no slope up to it, so a
    curve that changes nothing scores 1 minus the share of black pixels.

    Parameters
    ----------
    image
        An image or a `Histogram`.
    curve
        A `Curve` or a lookup table.
    **options
        Those of `histogram`, except `grid` and `batch_axis`.

    Returns
    -------
    float
        The mean, over all pixels, of the curve's slope up to the pixel's tone.
        2 means twice the contrast.

    Examples
    --------
    >>> tw.metrics.contrast_gain(tw.Histogram([1, 2, 1]), [0, 2, 2])
    1.0
    """
    measured = _measured(image, options)
    own = _adapted(_curve_set(curve), measured)
    tones, shares = _occupied(measured)
    levels = own.levels
    # The curve is level beyond its last knot.
    counts = recount(levels, tones, np.where(tones <= levels.high, shares, 0))
    slopes = np.diff(own.values) / (own.out_range[1] - own.out_range[0]) / np.diff(levels.fractions)
    return float(counts[1:] @ slopes)


def tone_distortion(
    image: ArrayLike | Histogram, curve: Curve | ArrayLike, **options: Any
) -> float:
    """Measure how badly a curve merges the tones of an image.

    A curve for an integer output is rounded first.

    Parameters
    ----------
    image
        An image or a `Histogram`.
    curve
        A `Curve` or a lookup table.
    **options
        Those of `histogram`, except `grid` and `batch_axis`.

    Returns
    -------
    float
        The greatest distance between two tones that occur and are merged, in
        the image's own units.

    Examples
    --------
    Levels 1 and 3 both become 2:

    >>> counts = tw.Histogram([1, 1, 0, 1, 1])
    >>> tw.metrics.tone_distortion(counts, [0, 2, 2, 2, 4])
    2.0
    """
    measured = _measured(image, options)
    fitted = _curve_set(curve)
    own = _adapted(fitted, measured)
    tones, _ = _occupied(measured)
    results = np.interp(tones, own.levels.positions, own.values)
    if fitted.out_dtype is None or fitted.out_dtype.kind != "f":
        results = np.floor(results + 0.5)
    _, darkest, merged_into = np.unique(results, return_index=True, return_inverse=True)
    return float((tones - tones[darkest[merged_into]]).max())


def _measured(image: ArrayLike | Histogram, options: dict[str, Any]) -> _core.Histogram:
    if isinstance(image, Histogram) and options:
        raise TypeError(f"a Histogram is already counted, so it takes no {', '.join(options)}")
    if options.get("batch_axis") is not None:
        raise TypeError("this measure is of one image, so it has no option 'batch_axis'")
    found = image if isinstance(image, Histogram) else histogram(image, **options)
    if not isinstance(found, Histogram):
        raise ValueError("image has a histogram for each channel; pass one, or color='linked'")
    if found._histogram.grid:
        raise ValueError("this measure is of one histogram, not of a grid")
    if not found.counts.any():
        raise ValueError("image has no valid pixels")
    return found._histogram


def _occupied(measured: _core.Histogram) -> tuple[Floats, Floats]:
    counts = measured.counts
    return measured.levels.positions[counts > 0], counts[counts > 0] / counts.sum(dtype=np.float64)


def _curve_set(curve: Any) -> _core.CurveSet:
    if isinstance(curve, list | tuple | np.ndarray) and np.ndim(curve) == 1:
        curve = Curve(curve)
    if not isinstance(curve, Curve):
        raise TypeError(f"curve must be one Curve or a 1-D table, not this {type(curve).__name__}")
    return curve._set


def _adapted(fitted: _core.CurveSet, measured: _core.Histogram) -> _core.Curve:
    """The curve with its levels where calling it on the image would put them."""
    (own,) = fitted.curves
    if (input_range := measured.input_range) is None:
        return own.mixed(in_full=True)
    applied, mix = fitted.adapted_to(input_range), own.mix
    if mix is not None and applied.mix is not None:
        mix = _core.Mix(mix.amount, applied.mix.in_range, mix.out_range, mix.inverts)
    # A Cube LUT that was cut to 0..1 has other levels, and so other values.
    values = own.values if own.levels.size == applied.levels.size else applied.values
    return _core.Curve(applied.levels, values, own.out_range, mix=mix).mixed(in_full=True)
