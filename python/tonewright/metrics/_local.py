"""Measures that compare neighbouring pixels before and after."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._plan.arguments import Arguments
from .._plan.arrays import as_array
from .._plan.method import Signature
from .._plan.options import SHARED
from ._planes import READING, pixels_of, plane_tones

_COMPARING = Signature("local_contrast_ratio", without=[*SHARED.keys() - READING])
# Lumas this close, relative to their size, differ only by rounding.
_LUMA_NOISE = 4
_BAND_PIXELS = 2**16


def local_contrast_ratio(before: ArrayLike, after: ArrayLike, **options: Any) -> float:
    """Measure by what mean factor the differences between neighbours grew.

    The mean is over the pairs of 4-neighbours (6 in a volume) that differ in
    `before` and are valid and finite in both images. A difference that changes
    sign counts as negative. Values are compared as they are, so both images
    must be in the same units. Colour is compared by luma.

    Parameters
    ----------
    before, after
        Images of the same shape.
    **options
        `mask`, `nodata`, `channel_axis`, `color`, `channel_order` and `luma`,
        as for the methods.

    Returns
    -------
    float
        1 for an unchanged image, and NaN if no pair differs.

    References
    ----------
    K. Subr, A. Majumder and S. Irani, "Greedy Algorithm for Local Contrast
    Enhancement of Images", equation 1.

    Examples
    --------
    >>> tw.metrics.local_contrast_ratio([[0, 10, 10, 20]], [[0, 20, 20, 30]])
    1.5
    """
    arguments = Arguments(_COMPARING, options)
    first, second = as_array(before, "before"), as_array(after, "after")
    if first.shape != second.shape:
        raise ValueError(f"after must have the shape of before, {first.shape}, not {second.shape}")
    old, new = pixels_of(first, arguments), pixels_of(second, arguments)
    total, pairs = 0.0, 0
    for plane in (plane for group in old.groups for plane in group):
        noise = _LUMA_NOISE * np.finfo(old.dtype).eps if plane < 0 and old.dtype.kind == "f" else 0
        for here, there in _neighbours(old.values.shape[:3]):
            tones = plane_tones(old, plane, here)
            steps = plane_tones(old, plane, there) - tones
            new_steps = plane_tones(new, plane, there) - plane_tones(new, plane, here)
            counted = (np.abs(steps) > noise * np.abs(tones)) & ~np.isnan(new_steps)
            total += float((new_steps[counted] / steps[counted]).sum())
            pairs += int(np.count_nonzero(counted))
    return total / pairs if pairs else float("nan")


def _neighbours(shape: tuple[int, ...]) -> Iterator[tuple[tuple[slice, ...], tuple[slice, ...]]]:
    """Each pixel and the next along each axis, a band of rows at a time."""
    rows = max(1, _BAND_PIXELS // max(1, shape[0] * shape[2]))
    for step in np.eye(3, dtype=int).tolist():
        depth, height, width = (length - ahead for length, ahead in zip(shape, step, strict=True))
        for top in range(0, height if min(depth, width) > 0 else 0, rows):
            here = slice(0, depth), slice(top, min(top + rows, height)), slice(0, width)
            there = (slice(s.start + n, s.stop + n) for s, n in zip(here, step, strict=True))
            yield here, tuple(there)
