"""Functions of the pixels' ranks: percentiles and histogram matching."""

from __future__ import annotations

import numpy as np

from .._arrays import Array, count_integers, integer_bounds, is_short_integer, look_up, saturate
from .conventions import as_float, channels_of, float_type, type_range

_LUMINANCE = (0.2125, 0.7154, 0.0721)


def is_low_contrast(
    image: Array,
    fraction_threshold: float = 0.05,
    lower_percentile: float = 1,
    upper_percentile: float = 99,
    method: str = "linear",
) -> bool | np.bool_:
    """Tell whether an image uses little of its type's range.

    Colour is judged by its luminance, over white if it has alpha. A boolean
    image has low contrast if it is constant. `method` has no effect.

    Returns
    -------
    bool
        Whether the two percentiles lie closer than `fraction_threshold` of that
        range.
    """
    image = np.asarray(image)
    if image.dtype.kind == "b":
        return bool(image.min() == image.max())
    if image.ndim == 3 and image.shape[2] in (3, 4):
        image = _luminance(image)
    low, high = type_range(image.dtype)
    darker, brighter = _percentiles(image, (lower_percentile, upper_percentile))
    return np.bool_((brighter - darker) / (high - low) < fraction_threshold)


def _luminance(image: Array) -> Array:
    color = as_float(image).astype(float_type(image), copy=False)
    if image.shape[2] == 4:
        alpha = color[..., 3:]
        color = ((1 - alpha) + alpha * color[..., :3]).clip(0, 1)
    return np.asarray(color @ np.array(_LUMINANCE, color.dtype))


def _percentiles(image: Array, percents: tuple[float, ...]) -> list[float]:
    """As `np.percentile`, by counting or by one selection for each."""
    if not all(0 <= percent <= 100 for percent in percents):
        raise ValueError("Percentiles must be in the range [0, 100]")
    if not image.size:
        raise IndexError("an empty image has no percentiles")
    last = image.size - 1
    positions = [last * (float(percent) / 100) for percent in percents]
    ranks = [(int(position), min(int(position) + 1, last)) for position in positions]
    low, high = integer_bounds(image) if is_short_integer(image) else (0, image.size)
    if high - low < image.size:
        pairs = (
            count_integers(image, low, high).cumsum().searchsorted(ranks, "right") + low
        ).tolist()
    else:
        values, pairs = image.flatten(), []
        for rank, following in ranks:
            values.partition(rank)
            # NaN sorts last and spreads to the minimum, so it spoils every percentile.
            pairs.append((values[rank].item(), values[following:].min().item()))
    return [_between(a, b, at % 1) for (a, b), at in zip(pairs, positions, strict=True)]


def _between(below: float, above: float, share: float) -> float:
    gap = above - below
    return below + gap * share if share < 0.5 else above - gap * (1 - share)


def match_histograms(image: Array, reference: Array, *, channel_axis: int | None = None) -> Array:
    """Give each pixel the value with the same cumulative share in `reference`.

    With `channel_axis` each channel is matched on its own.

    Returns
    -------
    numpy.ndarray
        Floats, except that with `channel_axis` an integer image keeps its type.
    """
    image, reference = np.asarray(image), np.asarray(reference)
    if image.ndim != reference.ndim:
        raise ValueError("Image and reference must have the same number of channels.")
    if channel_axis is None:
        return _match(image, reference, float_type(image))
    channels, models = channels_of(image, channel_axis), channels_of(reference, channel_axis)
    if len(channels) != len(models):
        raise ValueError("Number of channels in the input image and reference image must match!")
    result = np.empty(image.shape, float_type(image) if image.dtype.kind == "f" else image.dtype)
    matched = channels_of(result, channel_axis)
    for index, (channel, model) in enumerate(zip(channels, models, strict=True)):
        matched[index] = _match(np.asarray(channel), np.asarray(model), image.dtype.type)
    return result


def _match(image: Array, reference: Array, dtype: type[np.generic]) -> Array:
    if image.dtype.kind == "u" and reference.dtype.kind == "f":
        raise TypeError("an unsigned image needs a reference of integers")
    tones, shares = _distribution(reference)
    if image.dtype.kind == "u" and tones.size and tones[0] < 0:
        raise ValueError("an unsigned image needs a reference with no negative values")

    def matched(sums: Array) -> Array:
        return saturate(np.interp(sums / image.size, shares, tones), dtype)

    if bounds := _countable_bounds(image):
        return look_up(image, matched(count_integers(image, *bounds).cumsum()), bounds[0])
    values = image.ravel()
    order = values.argsort()
    sums = _run_ends(values[order])
    result = np.empty(image.size, dtype)
    counts = sums.copy()
    counts[1:] -= sums[:-1]
    result[order] = matched(sums).repeat(counts)
    return result.reshape(image.shape)


def _countable_bounds(image: Array) -> tuple[int, int] | None:
    """The range of an integer image, if counting it is quicker than sorting it."""
    if image.dtype.kind not in "ui" or not image.size:
        return None
    low, high = integer_bounds(image)
    return (low, high) if high - low < max(256, 4 * image.size) else None


def _distribution(image: Array) -> tuple[Array, Array]:
    """The values that occur, and the share of the pixels up to each."""
    if bounds := _countable_bounds(image):
        counts = count_integers(image, *bounds)
        occupied = counts.nonzero()[0]
        return occupied + float(bounds[0]), counts[occupied].cumsum() / image.size
    values = np.sort(image, axis=None)
    sums = _run_ends(values)
    return values[sums - 1], sums / image.size


def _run_ends(ordered: Array) -> Array:
    """Where each run of equal values ends. All NaNs make one run."""
    ends = np.ones(ordered.size, bool)
    np.not_equal(ordered[:-1], ordered[1:], out=ends[:-1])
    if ordered.size and ordered[-1] != ordered[-1]:
        ends[ordered.searchsorted(ordered[-1]) : -1] = False
    return ends.nonzero()[0] + 1
