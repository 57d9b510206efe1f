"""How pages are handed to the library."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _io as files
from .._api.enhance import histogram
from .._io import OutputType, Page
from .._io.errors import UnsuitableError
from .._plan.arrays import is_lazy
from .._plan.types import Array, nominal_range
from .recipe import PER_PIXEL, Recipe


def call_arguments(
    document: files.Document,
    numbers: Sequence[int],
    recipe: Recipe,
    output: OutputType | None = None,
) -> tuple[Array, dict[str, Any]]:
    """The array and the options for a call on these pages, which are alike. Several make a volume.

    `output` is what the result must be, if it is to be written.
    """
    pages = [document.pages[number] for number in numbers]
    page = pages[0]
    recipe = recipe.for_page(page)
    options = dict(recipe.options)
    if page.mirror is not None and "bits" in options:
        options.setdefault("in_range", (0, 2 ** options.pop("bits") - 1))
    if page.mirror is not None and "in_range" in options:
        options["in_range"] = (page.mirror - np.flip(options["in_range"], -1)).tolist()
    planes = [each.with_one_nodata().bands for each in pages]
    pixels = planes[0] if len(pages) == 1 else np.stack(planes)
    options["channel_axis"] = -1 if page.bands.ndim == 3 else None
    if page.bands.ndim == 3 and not (page.rgb and page.bands.shape[2] == 3):
        options["color"] = _color_of_bands(page.bands.shape[2], recipe)
    if (
        page.colors is not None
        and "reference" in options
        and options["reference"].shape[2:] == (3,)
    ):
        options["reference"] = options["reference"][..., np.argsort(page.colors)]
    if "reference" in options and len(pages) > 1 and page.bands.ndim == 2:
        # Beside a grey volume, a colour reference would be taken for another.
        options["reference"] = histogram(options["reference"])
    if _uses_stated_range(page, recipe, output) and not {"in_range", "bits"} & options.keys():
        options["in_range"] = page.value_range
    for name in PER_PIXEL:
        if isinstance(options.get(name), np.ndarray):
            options[name] = _laid_over(name, options[name], document, numbers)
    if (shown := _shown(document, numbers)) is not None:
        options["mask"] = shown & options["mask"] if "mask" in options else shown
    options.pop("nodata", None)  # The page has it, as its type stores it.
    nodata = page.nodata
    if output is not None:
        options |= _output_options(page, recipe, output)
    if nodata is not None and (output is None or nodata == output.nodata):
        options["nodata"] = nodata
    elif nodata is not None:
        # The marker does not fit the new type. Page.with_bands puts in another.
        pixels = _hiding(pixels, nodata)
    return pixels, options


def _hiding(pixels: Any, value: float) -> Array:
    if not is_lazy(pixels):
        return np.ma.MaskedArray(pixels, pixels == value)
    hidden: Array = pixels.map_blocks(_hiding, value, meta=np.ma.MaskedArray(pixels._meta))
    return hidden


def _color_of_bands(count: int, recipe: Recipe) -> str:
    """Bands that are not RGB have no luma, and none of them is alpha."""
    color: str | None = recipe.options.get("color")
    if color == "luminance" and count != 3:
        raise UnsuitableError(f"--color luminance needs three bands, and it has {count}")
    if recipe.curve is not None and recipe.curve._set.bands == count:
        return color or recipe.curve._set.color
    linked = recipe.method is not None and recipe.method.color == "linked"
    return color or ("linked" if linked else "channels")


def _uses_stated_range(page: Page, recipe: Recipe, output: OutputType | None) -> bool:
    """A sensor's bits are seldom filled, so they matter only where a type's range would."""
    if page.value_range is None:
        return False
    if recipe.curve is not None:
        own = recipe.curve._set
        dtype = own.in_dtype
        return (
            dtype is None or own.is_relative or own.curves[0].levels.range == nominal_range(dtype)
        )
    if page.states_white or (recipe.method is not None and recipe.method.spans_type):
        return True
    if output is None or (output.white is None and output.dtype == page.pixels.dtype):
        return False
    # The file keeps this depth, or the input shows in a result of another.
    return output.white == page.white or recipe.amount < 1


def _laid_over(name: str, planes: Array, document: files.Document, numbers: Sequence[int]) -> Array:
    """One plane serves every page; otherwise there is one for each."""
    height, width = document.pages[numbers[0]].pixels.shape[:2]
    if planes.shape[-2:] != (height, width):
        size = f"{planes.shape[-1]} x {planes.shape[-2]}"
        raise UnsuitableError(f"it is {width} x {height} pixels, but --{name} is {size}")
    if planes.ndim == 2:
        return np.broadcast_to(planes, (len(numbers), height, width)) if numbers[1:] else planes
    images = document.images
    if len(planes) != len(images):
        raise UnsuitableError(f"--{name} has {len(planes)} pages, and it has {len(images)}")
    places = np.searchsorted(images, numbers)
    chosen: Array = planes[places if len(numbers) > 1 else places[0]]
    return chosen


def _shown(document: files.Document, numbers: Sequence[int]) -> Array | None:
    """Which pixels can be seen, if some cannot: their colours must not steer the curve."""
    planes = [document.visible(number) for number in numbers]
    if all(plane is None for plane in planes):
        return None
    everything = np.broadcast_to(True, document.pages[numbers[0]].pixels.shape[:2])
    filled = [everything if plane is None else plane for plane in planes]
    return np.stack(filled) if len(filled) > 1 else filled[0]


def _output_options(page: Page, recipe: Recipe, output: OutputType) -> dict[str, Any]:
    """Only what differs from the library's defaults, with which an unchanged image stays exact."""
    options: dict[str, Any] = {}
    if output.dtype != page.pixels.dtype or recipe.curve_dtype is not None:
        options["out_dtype"] = output.dtype
    low, high = output.value_range
    if wanted := recipe.options.get("out_range"):
        if output.dtype.kind != "f":
            least = low if output.nodata is None else min(low, output.nodata)
            if min(wanted) < least or max(wanted) > high:
                raise UnsuitableError(f"--out-range must lie within {least},{high} for this output")
            options["out_range"] = max(wanted[0], low), max(wanted[1], low)
    elif (low, high) != nominal_range(output.dtype):
        options["out_range"] = low, high
    return options
