"""The measures by which Arici, Dikbas and Altunbasak compare methods."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._api.enhance import histogram
from .._plan.arrays import as_array
from .._plan.checks import integer
from .._plan.depths import warn_if_narrow
from .._plan.types import Floats
from ._planes import metric_arguments, tones_of


def ambe(before: ArrayLike, after: ArrayLike, **options: Any) -> float:
    """Measure how far the mean moved: the absolute mean brightness error.

    Colour is measured by its luma.

    Parameters
    ----------
    before, after
        Images of the same shape. If their types differ, `after` is scaled to
        the range of `before`, and `bits` describes only `before`.
    **options
        `mask`, `nodata`, `bits`, `channel_axis`, `color`, `channel_order` and
        `luma`, as for the methods.

    Returns
    -------
    float
        The distance between the means, in the units of `before`.

    Examples
    --------
    >>> before = np.array([[10, 20]], np.uint8)
    >>> tw.metrics.ambe(before, before + 5)
    5.0
    """
    old, after = tones_of(before, "before", options), as_array(after, "after")
    same_type = after.dtype.name == old.dtype.name
    new = tones_of(after, "after", options if same_type else {**options, "bits": None})
    if old.values.shape != new.values.shape:
        raise ValueError(f"before has shape {old.values.shape}, but after has {new.values.shape}")
    mean = float(np.nanmean(new.values))
    if not same_type:
        warn_if_narrow("ambe", as_array(before), options, takes_in_range=False)
        mean = old.low + (mean - new.low) * (old.high - old.low) / (new.high - new.low)
    return abs(mean - float(np.nanmean(old.values)))


def entropy(image: ArrayLike, **options: Any) -> float:
    """Measure the entropy of the histogram, which falls when tones merge.

    Integers are counted value by value, and floats in about 8,000 bins.

    Parameters
    ----------
    image
        The image to measure.
    **options
        `mask`, `nodata`, `bits`, `channel_axis`, `color`, `channel_order` and
        `luma`, as for the methods.

    Returns
    -------
    float
        The entropy in bits. For channels that are treated separately, it is the
        mean of theirs.

    Examples
    --------
    >>> tw.metrics.entropy(np.array([[0, 0, 7, 9]], np.uint8))
    1.5
    """
    metric_arguments(options)
    found = histogram(image, **options)
    channels = [each.counts for each in (found if isinstance(found, tuple) else [found])]
    shares = [counts[counts > 0] / counts.sum() for counts in channels if counts.any()]
    if not shares:
        raise ValueError("image has no valid pixels")
    return float(np.mean([-(each * np.log2(each)).sum() for each in shares])) + 0.0


def eme(image: ArrayLike, block: int = 8, **options: Any) -> float:
    """Measure local contrast by EME, the "measure of enhancement".

    Tones are scaled to 1..256, so that black causes no division by zero and
    every depth scores alike.

    Parameters
    ----------
    image
        The image to measure.
    block
        The side of a square block, in pixels. Blocks at the far edges may be
        smaller.
    **options
        `mask`, `nodata`, `bits`, `channel_axis`, `color`, `channel_order` and
        `luma`, as for the methods.

    Returns
    -------
    float
        The mean over the blocks of ``20 ln(brightest / darkest)``.

    Examples
    --------
    >>> round(tw.metrics.eme(np.array([[9, 99]], np.uint8)), 2)
    46.05
    """
    block = integer(1, 2**31)("block", block)
    tones = tones_of(image, "image", options)
    warn_if_narrow("eme", as_array(image), options, takes_in_range=False)

    def per_block(extreme: np.ufunc) -> Floats:
        values = tones.values
        for axis in range(-min(2, values.ndim), 0):
            values = extreme.reduceat(values, np.arange(0, values.shape[axis], block), axis=axis)
        return 1 + 255 * (values - tones.low) / (tones.high - tones.low)

    return float(np.nanmean(20 * np.log(per_block(np.fmax) / per_block(np.fmin))))
