"""Enhancing all the pages of a file."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .. import _io as files
from .._api.enhance import enhance, fit
from .._io import Document, OutputType, Page
from .._io.errors import UnsuitableError
from .._plan.arrays import is_lazy
from .._plan.types import Array, as_stored
from .calls import call_arguments
from .recipe import Recipe
from .untouched import with_untouched_rescaled

# The options that a fitted curve is called with, since they are not part of it.
CURVE_OPTIONS = (
    "mask", "nodata", "in_range", "bits", "out_dtype", "out_range", "channel_axis", "color",
    "channel_order", "luma",
)  # fmt: skip


def enhance_document(original: Document, recipe: Recipe, destination: Path) -> Document:
    """The document to write to `destination`, with its pages mapped straight to their new type."""
    upright = recipe.minds_orientation
    document = prepared(original, recipe, upright)
    if recipe.pages is None and document.is_volume and recipe.method and recipe.has_curve:
        recipe = replace(recipe, pages="volume")
    outputs = files.output_types(document, destination, recipe.out_dtype, recipe.curve_dtype)
    pages = list(document.pages)
    for numbers in stacks(document, recipe):
        for number, bands in _enhance_stack(document, numbers, recipe, outputs):
            page = pages[number].with_bands(
                bands if is_lazy(bands) else np.asarray(bands), outputs[number]
            )
            before = original.pages[number]
            if before.nodata is None and page.pixels.dtype == before.pixels.dtype:
                page = replace(page, nodata=None)  # --nodata adds no marker to a file.
            pages[number] = page.with_order_of(before)
    return replace(document, pages=[page.turned_back() if upright else page for page in pages])


def prepared(document: Document, recipe: Recipe, upright: bool) -> Document:
    """As the library is to see it, with the user's nodata in place of the file's."""
    if document.no_picture and (recipe.method or recipe.curve):
        raise UnsuitableError(
            f"it holds {document.no_picture} and no picture; enhancing would destroy their meaning"
        )
    pages = [page.turned() if upright else page for page in document.pages]
    pages = pages if recipe.counts_bands else [page.as_rgb() for page in pages]
    if "nodata" in recipe.options:
        value = recipe.options["nodata"]
        for number, page in enumerate(pages):
            if page.role != "mask":
                nodata = None if value is None else _stored(value, page)
                pages[number] = replace(page, nodata=nodata, more_nodata=())
    return replace(document, pages=pages)


def _stored(value: float, page: Page) -> float | None:
    return as_stored(value if page.mirror is None else page.mirror - value, page.pixels.dtype)


def stacks(document: Document, recipe: Recipe) -> list[list[int]]:
    """The numbers of the pages that are enhanced together."""
    shares = recipe.pages != "separate" and recipe.method is not None and recipe.has_curve
    if not (shares or recipe.pages == "volume"):
        return [[number] for number in document.images]
    return document.alike_images(recipe.parts_stains)


def _enhance_stack(
    document: Document, numbers: list[int], recipe: Recipe, outputs: Sequence[OutputType]
) -> Iterator[tuple[int, Array]]:
    """The new bands of these pages and of their overviews."""
    recipe = recipe.for_page(document.pages[numbers[0]])
    pixels, options = call_arguments(document, numbers, recipe, outputs[numbers[0]])
    is_volume, grid = len(numbers) > 1, recipe.grid
    if is_volume and recipe.has_curve and grid:
        options["grid"] = _volume_grid(grid, recipe)
    overviews = document.overviews_of(numbers)
    curve, operation, asked = None, _operation(recipe), recipe

    def finished(number: int, bands: Array, options: dict[str, Any]) -> Array:
        page = document.pages[number]
        return with_untouched_rescaled(bands, page, asked, options, outputs[number])

    # Positions in a mask or a volume mean nothing to a reduced page.
    if recipe.has_curve and recipe.pages != "volume" and "mask" not in recipe.options:
        curve = recipe.curve
        if overviews and recipe.method is not None:
            operation = curve = fit(pixels, recipe.method.name, **options)
            options = curve_options(options)
            recipe = replace(recipe, options=curve_options(recipe.options))
    results = _settled(operation(pixels, **options))
    places: Sequence[Any] = range(len(numbers)) if is_volume else [...]
    enhanced = {
        number: finished(number, results[place], _masking(options, place))
        for place, number in zip(places, numbers, strict=True)
    }
    yield from enhanced.items()
    for number, parent in overviews.items():
        if curve is None:
            yield number, _reduced(enhanced[parent], document.pages[number])
            continue
        pixels, options = call_arguments(document, [number], recipe, outputs[number])
        bands = (
            curve(pixels[None], **_masking(options, None))[0]
            if is_volume
            else curve(pixels, **options)
        )
        yield number, finished(number, bands, options)


def _masking(options: dict[str, Any], index: Any) -> dict[str, Any]:
    """With that part of the mask, if there is one."""
    return options | {"mask": options["mask"][index]} if "mask" in options else options


def curve_options(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name in CURVE_OPTIONS}


def _operation(recipe: Recipe) -> Callable[..., Array]:
    if recipe.curve is not None:
        return recipe.curve
    assert recipe.method is not None
    return partial(enhance, method=recipe.method.name)


def _settled(result: Array) -> Array:
    """A lazy result is written in parts, which must not each measure the image again."""
    if not is_lazy(result):
        return result
    from .._dask.graph import with_measurements_done

    settled: Array = with_measurements_done(result)
    return settled


def _volume_grid(grid: int | list[int], recipe: Recipe) -> int | list[int]:
    """Unless the pages are a volume, one layer of tiles serves them all."""
    if isinstance(grid, int):
        return grid if recipe.pages == "volume" else [1, grid, grid]
    return [1, *grid] if len(grid) == 2 else grid


def _reduced(bands: Array, overview: Page) -> Array:
    """The nearest pixels, which unlike averages never mix in a missing one."""
    rows, columns = (
        (2 * np.arange(few) + 1) * many // (2 * few)
        for few, many in zip(overview.pixels.shape[:2], bands.shape[:2], strict=True)
    )
    reduced: Array = bands[rows][:, columns]
    return reduced
