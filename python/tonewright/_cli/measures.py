"""The metrics of a file's pages."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .. import metrics
from .._api.curve import Curve
from .._io import Document, Page
from .._io.errors import UnsuitableError
from .._plan.types import Array
from ..metrics._planes import tones_of
from .calls import call_arguments
from .pages import prepared
from .recipe import Recipe
from .report import counted
from .tables import Record

_MEASURES = ("min", "max", "mean", "deviation", "entropy", "eme", "contrast")
_CHANGES = ("ambe", "local_contrast_ratio")


def measure_document(
    document: Document,
    with_depth: Callable[[Page, Recipe], Recipe],
    recipe: Recipe,
    original: Document | None,
    curve: Curve | None,
) -> Iterator[Record]:
    """A record for each page; for each band, where the bands are not RGB."""
    document = prepared(document, recipe, upright=True)
    if original is not None:
        original = prepared(original, recipe, upright=True)
        if len(original.images) != len(document.images):
            pages = counted(len(document.images), "page")
            raise UnsuitableError(f"has {pages}, but the original has {len(original.images)}")
    for index, number in enumerate(document.images):
        planes = _planes(document, number, recipe)
        own = first = with_depth(document.pages[number], recipe)
        earlier = None
        if original is not None:
            earlier = _planes(original, original.images[index], recipe)
            first = with_depth(original.pages[original.images[index]], recipe)
        if earlier is not None and [p.shape for p in earlier] != [p.shape for p in planes]:
            raise UnsuitableError("differs from the original in size or in its channels")
        for band, plane in enumerate(planes):
            yield {
                "page": index + 1,
                "band": band + 1 if len(planes) > 1 else None,
                "width": plane.shape[1],
                "height": plane.shape[0],
                "type": plane.dtype.name,
                **_unmirrored(_measures(plane, own), document.pages[number].mirror),
                **({} if earlier is None else _changes(earlier[band], plane, first)),
                **({} if curve is None else _effects(curve, plane, own)),
            }


def _planes(document: Document, number: int, recipe: Recipe) -> list[Array]:
    """Grey or RGB arrays that carry their own gaps, as two files may mark those differently."""
    pixels, options = call_arguments(document, [number], recipe)
    is_rgb = document.pages[number].rgb and pixels.shape[2] == 3
    planes = []
    for plane in [pixels] if is_rgb else np.moveaxis(np.atleast_3d(pixels), 2, 0):
        hidden = ~np.isfinite(plane) | (plane == options.get("nodata", np.nan))
        if "mask" in options:
            hidden[~options["mask"]] = True
        planes.append(np.ma.MaskedArray(plane, hidden) if hidden.any() else plane)
    return planes


def _valid(plane: Array) -> Array:
    return ~np.asarray(np.atleast_3d(np.ma.getmaskarray(plane)).any(axis=2))


def _reading(recipe: Recipe) -> dict[str, Any]:
    return {k: v for k, v in recipe.options.items() if k in ("bits", "channel_order", "luma")}


def _measures(plane: Array, recipe: Recipe) -> Record:
    if not _valid(plane).any():
        return dict.fromkeys(_MEASURES)
    reading = _reading(recipe)
    tones = tones_of(plane, "the image", reading).values
    values = (
        plane.min().item(),
        plane.max().item(),
        float(np.nanmean(tones)),
        float(np.nanstd(tones)),
        metrics.entropy(plane, **reading),
        metrics.eme(plane, **reading),
        metrics.contrast(plane, **reading),
    )
    return dict(zip(_MEASURES, map(finite, values), strict=True))


def _unmirrored(record: Record, mirror: float | None) -> Record:
    """In the file's own values, which are those that --in-range takes."""
    if mirror is None or record["mean"] is None:
        return record
    opposites = {"min": "max", "max": "min", "mean": "mean"}
    return record | {name: mirror - record[other] for name, other in opposites.items()}


def _changes(before: Array, after: Array, recipe: Recipe) -> Record:
    changes: Record = dict.fromkeys(_CHANGES)
    valid, reading = _valid(before) & _valid(after), _reading(recipe)
    if valid.any():
        changes["ambe"] = finite(metrics.ambe(before, after, mask=valid, **reading))
        if before.dtype == after.dtype:  # Otherwise the ratio is mostly one of units.
            reading.pop("bits", None)
            ratio = metrics.local_contrast_ratio(before, after, mask=valid, **reading)
            changes["local_contrast_ratio"] = finite(ratio)
    return changes


def _effects(curve: Curve, plane: Array, recipe: Recipe) -> Record:
    usable = _valid(plane).any()
    return {
        metric.__name__: finite(metric(plane, curve, **_reading(recipe))) if usable else None
        for metric in (metrics.contrast_gain, metrics.tone_distortion)
    }


def finite(value: float) -> float | None:
    """JSON has no NaN."""
    return value if np.isfinite(value) else None
