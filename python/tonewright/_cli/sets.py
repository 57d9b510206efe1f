"""Curves for a set of files: one that they share, or those that even out a time lapse."""

import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._api.curve import AnyCurve, curves_of
from .._api.enhance import fit, histogram
from .._api.histogram import Histogram
from .._api.video.exposure import evening_curves
from .._core import SHAPING, CurveSet
from .._io import Document
from .._io.errors import FileError, ReportableError, UnsuitableError, blame
from .._plan.method import Method
from .batch import Batch
from .calls import call_arguments
from .errors import UsageError
from .pages import prepared
from .recipe import Recipe

_COUNTING_OPTIONS = (
    "mask",
    "nodata",
    "in_range",
    "bits",
    "channel_axis",
    "color",
    "channel_order",
    "luma",
    "sample",
)
# One for each channel, or one for all. Those of a hyperstack are apart, under their numbers.
_Histograms = dict[int | None, tuple[Histogram, ...]]


def require_curve(recipe: Recipe) -> Method:
    assert recipe.method is not None
    if not recipe.has_curve:
        cause = "--window" if recipe.options.get("window") else recipe.method.name
        raise UsageError(f"{cause} treats each pixel by its neighbours, so there is no one curve")
    return recipe.method


def fit_set(batch: Batch, paths: Sequence[Path], recipe: Recipe) -> tuple[AnyCurve, list[Path]]:
    """The curve for all pages of the files that can be used, and those files."""
    method = require_curve(recipe)
    if len(paths) == 1:
        with blame(paths[0], "cannot fit"), batch.reading(paths[0]) as document:
            document = prepared(document, recipe, upright=bool(recipe.grid))
            if len(document.images) > 1:
                return _fit_counts(_count(document, recipe), recipe), [*paths]
            # With the pixels at hand, methods that look at more than counts work too.
            pixels, options = call_arguments(document, document.images, recipe)
            return fit(pixels, method.name, **options), [*paths]

    def count(path: Path) -> _Histograms:
        with batch.reading(path) as document:
            return _count(prepared(document, recipe, upright=bool(recipe.grid)), recipe)

    total: _Histograms = {}
    used: list[Path] = []
    for path, counts in batch.each("count", count, paths):
        try:
            with blame(path, f"cannot share a curve with {used[0] if used else path}"):
                total = _added(total, counts)
            used.append(path)
        except FileError as error:
            batch.fail(error)
    if not used:
        raise ReportableError("there is no image to fit a curve to")
    try:
        return _fit_counts(total, recipe), used
    except (TypeError, ValueError) as error:
        raise ReportableError(f"cannot fit one curve to several images: {error}") from None


def fit_series(
    batch: Batch, paths: Sequence[Path], recipe: Recipe, window: int
) -> dict[Path, AnyCurve]:
    """The curve for each file that can be used. Numbers in their names count by their values."""

    def count(path: Path) -> _Histograms:
        with batch.reading(path) as document:
            if len(document.images) > 1:
                raise UnsuitableError("--deflicker takes one picture in each file, or a video")
            return _count(prepared(document, recipe, recipe.minds_orientation), recipe)

    def alike() -> Iterator[tuple[Path, tuple[Histogram, ...]]]:
        first = None
        for path, counts in batch.each("count", count, sorted(paths, key=_in_natural_order)):
            if _kind(counts) == (first := first or _kind(counts)):
                yield path, next(iter(counts.values()))
            else:
                batch.fail(FileError(path, f"{_kind(counts)} does not go with {first}"))

    return dict(evening_curves(alike(), window))


def _in_natural_order(path: Path) -> list[Any]:
    parts = re.split(r"([0-9]+)", str(path))
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]


def _count(document: Document, recipe: Recipe) -> _Histograms:
    if recipe.method is not None and recipe.method.reads_light:
        # Only a histogram without tiles is fine enough for light.
        own = {"grid": None, "luma": recipe.method.luma}
        recipe = replace(recipe, options={**own, **recipe.options})
    total: _Histograms = {}
    for number in document.images:
        pixels, options = call_arguments(document, [number], recipe)
        options = {name: options[name] for name in _COUNTING_OPTIONS if name in options}
        counts = histogram(pixels, grid=recipe.grid, **options)
        stain = document.pages[number].stain if recipe.parts_stains else None
        total = _added(total, {stain: counts if isinstance(counts, tuple) else (counts,)})
    if not total:
        raise UnsuitableError("it has only masks")
    return total


def _added(total: _Histograms, counts: _Histograms) -> _Histograms:
    if not total:
        return counts
    if _kind(total) != _kind(counts):
        raise ValueError(f"{_kind(counts)} does not go with {_kind(total)}")
    return total | {
        stain: tuple(map(operator.add, total[stain], each)) if stain in total else each
        for stain, each in counts.items()
    }


def _kind(histograms: _Histograms) -> str:
    stain, counts = next(iter(histograms.items()))
    input_range = counts[0]._histogram.input_range
    assert input_range is not None
    stated = (
        "" if input_range.in_range is None else " from {:g} to {:g}".format(*input_range.in_range)
    )
    if stain is not None:
        return f"a hyperstack of {input_range.dtype} data"
    return f"{input_range.dtype} data{stated}" + f" in {len(counts)} separate bands" * (
        len(counts) > 1
    )


def _fit_counts(histograms: _Histograms, recipe: Recipe) -> AnyCurve:
    method = require_curve(recipe)
    stains: Sequence[int | None] = range(len(histograms)) if len(histograms) > 1 else [*histograms]
    if any(stain not in histograms for stain in stains):
        raise ValueError("some channels of the hyperstack are in none of these files")
    counts = [each for stain in stains for each in histograms[stain]]
    own = (*method.parameters, *SHAPING)
    options = {name: value for name, value in recipe.options.items() if name in own}
    curves = [
        fit(each, method.name, **_for_channel(options, channel, len(counts)))
        for channel, each in enumerate(counts)
    ]
    color = recipe.options.get("color") or ("channels" if counts[1:] else method.color)
    first, each_own = curves[0]._set, [curve._set.curves[0] for curve in curves]
    bands = len(counts) if counts[1:] else first.bands
    return curves_of(CurveSet(each_own, first.in_dtype, first.out_dtype, color, bands, first.luma))


def _for_channel(options: dict[str, Any], channel: int, channels: int) -> dict[str, Any]:
    reference = options.get("reference")
    if channels == 1 or reference is None or reference.ndim == 2:
        return options
    if reference.shape[2] != channels:
        raise ValueError(f"--reference must have 1 or {channels} bands, not {reference.shape[2]}")
    return {**options, "reference": reference[..., channel]}
