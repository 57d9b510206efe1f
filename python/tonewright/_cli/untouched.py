"""Pixels that are not enhanced must still look the same when the file's white changes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._io import OutputType, Page
from .._plan.types import Array, Range, nominal_range
from .recipe import Recipe


def with_untouched_rescaled(
    bands: Array, page: Page, recipe: Recipe, options: Mapping[str, Any], output: OutputType
) -> Array:
    """`bands` are what a call with these `options` made of the page."""
    ranges = _ranges(page, recipe, options, output)
    if ranges is None or (untouched := _untouched(page, recipe, options)) is None:
        return bands
    (black, white), (low, high) = ranges
    values = (page.bands.astype(np.float64) - black) * ((high - low) / (white - black)) + low
    if output.dtype.kind != "f":
        values = np.floor(values + 0.5).clip(*output.value_range)
    return np.where(untouched, values.astype(output.dtype), bands)


def _ranges(
    page: Page, recipe: Recipe, options: Mapping[str, Any], output: OutputType
) -> tuple[Range, Range] | None:
    """Black and white before and after. None if the library has left those pixels right."""
    dtype, bits = page.pixels.dtype, options.get("bits")
    before = nominal_range(dtype, bits) if bits else page.value_range or nominal_range(dtype)
    after = output.black_and_white
    if output.dtype != dtype:
        # The library goes by the range that it is given, and otherwise by the pixels it counts.
        has_white = page.value_range is not None or dtype == np.uint16
        if bits or "in_range" in options or not has_white:
            return None
        low, high = sorted(recipe.options.get("out_range") or after)
        return before, (low, high)
    if dtype.kind == "f" or before == after:
        return None
    if output.white is None and _keeps_depth(page, recipe, options):
        return None
    return before, after


def _keeps_depth(page: Page, recipe: Recipe, options: Mapping[str, Any]) -> bool:
    """Whether the pixels that are enhanced stay in the old range, though the file has a wider."""
    if "bits" in options or (recipe.amount < 1 and "in_range" not in options):
        return True
    if recipe.curve is None or (curve := recipe.curve._set).is_relative:
        return False
    # A curve that was fitted for another type fills this one.
    is_scaled = curve.out_dtype is not None and curve.out_dtype != page.pixels.dtype
    return curve.curves[0].out_range[1] <= page.white and not is_scaled


def _untouched(page: Page, recipe: Recipe, options: Mapping[str, Any]) -> Array | None:
    """The samples that are not missing, and yet are left alone."""
    untouched: Array | None = None
    if (mask := options.get("mask")) is not None:
        untouched = ~mask[..., None] if page.bands.ndim == 3 else ~mask
    if page.nodata is None:
        return untouched
    missing = page.missing
    if page.bands.shape[2:] == (3,) and options.get("color", recipe.color) == "luminance":
        spoilt: Any = missing.any(axis=2, keepdims=True)  # Such a pixel has no luma.
        untouched = spoilt if untouched is None else untouched | spoilt
    return None if untouched is None else untouched & ~missing
