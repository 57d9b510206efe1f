"""Histograms and global equalization."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np

from .._arrays import (
    Array,
    array_or_lazy,
    count_between,
    count_integers,
    integer_bounds,
    interpolate,
    look_up,
)
from .conventions import channels_of, float_type, type_range


def histogram(
    image: Array,
    nbins: int = 256,
    source_range: str = "image",
    normalize: bool = False,
    *,
    channel_axis: int | None = None,
) -> tuple[Array, Array]:
    """Count the pixels in each bin.

    Integers get a bin each, and other types `nbins`. The bins span the pixels,
    or with `source_range="dtype"` the range of the type. With `channel_axis`
    there is a row of counts for each channel, over the same bins. `normalize`
    makes each row sum to 1.

    Returns
    -------
    tuple of numpy.ndarray
        The counts, and the centres of their bins.
    """
    image = array_or_lazy(image)
    if isinstance(image, np.ndarray) or image.dtype.kind not in "ui":
        image = np.asarray(image)
    if channel_axis is None and image.ndim == 3 and image.shape[-1] < 4:
        warnings.warn(
            "This might be a color image. The histogram will be computed on the flattened image. "
            "You can instead apply this function to each color channel, or set channel_axis.",
            stacklevel=2,
        )
    if source_range not in ("image", "dtype"):
        raise ValueError(f"Incorrect value for `source_range` argument: {source_range}")
    channels = [image] if channel_axis is None else list(channels_of(image, channel_axis))
    span = type_range(image.dtype) if source_range == "dtype" else None
    if image.dtype.kind in "ui":
        counts, centres = _count_each_integer(image, channels, span)
    else:
        counts, centres = _count_in_bins(image, channels, nbins, span)
    if image.dtype == np.bool_ and channel_axis is not None and (span or image.any() > image.all()):
        centres[:] = 0.5  # The original's edges are then booleans too.
    if normalize:
        counts = counts / counts.sum(axis=1, keepdims=True)
    return counts[0] if channel_axis is None else counts, centres


def _count_each_integer(
    image: Array, channels: list[Array], span: tuple[int, int] | None
) -> tuple[Array, Array]:
    low, high = span or integer_bounds(image)
    rows = [count_integers(channel, low, high) for channel in channels]
    counts = rows[0][None] if len(rows) == 1 else np.stack(rows)
    if span is None and image.dtype == np.uint8 and isinstance(image, np.ndarray):
        occupied = np.nonzero(counts.any(axis=0))[0]
        low, high = int(occupied[0]), int(occupied[-1])
        counts = np.ascontiguousarray(counts[:, low : high + 1])
    return counts, np.arange(low, high + 1)


def _count_in_bins(
    image: Array, channels: list[Array], nbins: Any, span: tuple[int, int] | None
) -> tuple[Array, Array]:
    edges = np.histogram_bin_edges(image, nbins, span)
    if image.dtype == np.float16 and len(channels) == 1:
        # NumPy's own guess at a bin can be further off in float16 than it corrects for.
        counts = [np.histogram(image, nbins, span)[0]]
    else:
        counts = [count_between(channel, edges) for channel in channels]
    return np.array(counts), (edges[:-1] + edges[1:]) / 2


def cumulative_distribution(image: Array, nbins: int = 256) -> tuple[Array, Array]:
    """Sum up the bins of `histogram`.

    Returns
    -------
    tuple of numpy.ndarray
        The share of the pixels in or below each bin, and the centres of the
        bins.
    """
    image = np.asarray(image)
    counts, centres = histogram(image, nbins)
    sums = counts.cumsum()
    return (sums / float(sums[-1])).astype(float_type(image), copy=False), centres


def equalize_hist(image: Array, nbins: int = 256, mask: Array | None = None) -> Array:
    """Map each pixel to its `cumulative_distribution`.

    Only pixels where `mask` is true are counted, but all are mapped.

    Returns
    -------
    numpy.ndarray
        Floats within 0..1.
    """
    image = np.asarray(image)
    counted = image if mask is None else image[np.asarray(mask, dtype=bool)]
    shares, centres = cumulative_distribution(counted, nbins)
    if image.dtype.kind not in "ui":
        return interpolate(image, centres, shares)
    return look_up(image, shares, int(centres[0]))
