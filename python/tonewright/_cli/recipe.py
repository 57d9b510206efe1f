"""What is to be done to each file, and how a page is handed to the library."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from .. import _files as files
from .._api import histogram
from .._curve import AnyCurve, curves_of
from .._files import OutputType, Page
from .._files.errors import FileError, UnsuitableError
from .._methods.registry import Method
from .._model.types import Array, DType, nominal_range
from .._pixels.image import is_lazy

_PER_PIXEL = ("mask", "importance", "delta")


@dataclass(frozen=True)
class Recipe:
    """A method or a fitted curve with its options. With neither, pages are only looked at."""

    options: Mapping[str, Any]
    method: Method | None = None
    curve: AnyCurve | None = None
    pages: Literal["shared", "separate", "volume"] | None = (
        None  # By default, as the file has them.
    )

    @property
    def has_curve(self) -> bool:
        if self.method is None:
            return self.curve is not None
        return self.method.basis != "spatial" and self.options.get("window") is None

    @property
    def grid(self) -> Any:
        if self.curve is not None:
            return self.curve._curves[0].grid
        return self.options.get("grid", self.method and self.method.grid)

    @property
    def minds_orientation(self) -> bool:
        """Whether the user has said something about places, which they see upright."""
        uneven = isinstance(self.grid, list | tuple) and len(self.grid) > 0
        uneven |= isinstance(self.options.get("window"), list)
        return uneven or any(isinstance(self.options.get(n), np.ndarray) for n in _PER_PIXEL)

    @property
    def out_dtype(self) -> DType | None:
        """The type that the user asked for."""
        wanted = self.options.get("out_dtype")
        return None if wanted is None else np.dtype(np.dtype(wanted).name)

    @property
    def curve_dtype(self) -> DType | None:
        """The type that the curve converts to, if it was fitted to convert."""
        if self.curve is None:
            return None
        own = self.curve._curves[0]
        converts = own.in_dtype is not None and own.output.dtype != own.in_dtype
        return own.output.dtype if converts else None

    @property
    def parts_stains(self) -> bool:
        """Whether each channel of a hyperstack gets a curve of its own."""
        return self.options.get("color") in (None, "channels")

    def for_page(self, page: Page) -> "Recipe":
        """With the curve and range of this page's channel, where each has its own."""
        if page.stain is None or not self.parts_stains:
            return self
        curve, options = self.curve, dict(self.options)
        if curve is not None and len(curve._curves) > 1:
            curve = curves_of([_of_stain(curve._curves, page.stain, "curves")._replace(bands=1)])
        if _is_several(options.get("in_range")):
            options["in_range"] = _of_stain(options["in_range"], page.stain, "pairs in --in-range")
        return replace(self, curve=curve, options=options)


def _of_stain(choices: Sequence[Any], stain: int, name: str) -> Any:
    if stain >= len(choices):
        raise UnsuitableError(f"it has a channel {stain + 1}, but there are {len(choices)} {name}")
    return choices[stain]


def _is_several(in_range: Any) -> bool:
    return in_range is not None and isinstance(in_range[0], tuple)


def with_images(options: Mapping[str, Any], max_pixels: int) -> dict[str, Any]:
    """The options, with the images that they name read from their files."""
    return {
        name: _read_image(name, value, max_pixels) if isinstance(value, Path) else value
        for name, value in options.items()
    }


def _read_image(name: str, path: Path, max_pixels: int) -> Array:
    pages = [page.turned() for page in files.read(path, max_pixels).pages if page.role == "image"]
    if len({(page.pixels.shape, page.pixels.dtype) for page in pages}) != 1:
        raise FileError(path, f"the pages of a {name} must all be of one size and type")
    if name == "reference":
        return _as_reference(pages)
    planes = [_as_mask(page) if name == "mask" else _as_weights(page) for page in pages]
    return np.stack(planes) if len(planes) > 1 else planes[0]


def _as_reference(pages: Sequence[Page]) -> Array:
    """All the pages as one tall image, less its gaps."""
    page = replace(pages[0], pixels=np.concatenate([each.pixels for each in pages]))
    bands = page.bands
    hidden = np.zeros(bands.shape, bool) if page.nodata is None else bands == page.nodata
    if page.alpha:
        hidden[page.pixels[..., -1] == 0] = True
    if page.states_white:
        # The library takes a reference's type to say what white is.
        bands = bands / np.float32(page.white)
    return np.ma.MaskedArray(bands, hidden) if hidden.any() else bands


def _as_weights(page: Page) -> Array:
    """The brightest band, from 0 to 1 unless the file holds floats. Gaps count as black."""
    weights: Array = np.atleast_3d(page.bands).max(axis=2)
    missing = np.isnan(weights) | (weights == page.nodata)
    weights = np.where(missing, 0, weights / np.float32(page.white))
    return weights * (page.pixels[..., -1] / np.float32(page.white)) if page.alpha else weights


def _as_mask(page: Page) -> Array:
    # Lossy compression leaves specks in the black.
    return _as_weights(page) > 0.5 if page.metadata.lossy else _as_weights(page) != 0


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
    if page.mirror is not None and "in_range" in options:
        options["in_range"] = (page.mirror - np.flip(options["in_range"], -1)).tolist()
    pixels = page.bands if len(pages) == 1 else np.stack([each.bands for each in pages])
    options["channel_axis"] = -1 if page.bands.ndim == 3 else None
    if page.bands.ndim == 3 and not (page.rgb and page.bands.shape[2] == 3):
        options["color"] = _color_of_bands(page.bands.shape[2], recipe)
    if "reference" in options and len(pages) > 1 and page.bands.ndim == 2:
        # Beside a grey volume, a colour reference would be taken for another.
        options["reference"] = histogram(options["reference"])
    if _uses_stated_range(page, recipe) and not {"in_range", "bits"} & options.keys():
        options["in_range"] = page.value_range
    for name in _PER_PIXEL:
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
    if recipe.curve is not None and recipe.curve._curves[0].bands == count:
        return color or recipe.curve._curves[0].color
    linked = recipe.method is not None and recipe.method.color == "linked"
    return color or ("linked" if linked else "channels")


def _uses_stated_range(page: Page, recipe: Recipe) -> bool:
    """A sensor's bits are seldom filled, so they matter only where a type's range would."""
    if page.value_range is None:
        return False
    if recipe.curve is not None:
        own = recipe.curve._curves[0]
        dtype = own.in_dtype
        return dtype is None or own.levels[:2] == nominal_range(dtype)
    method = recipe.method
    spans_type = method is not None and (method.basis == "fixed" or method.name == "hillock")
    return spans_type or page.states_white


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
            if wanted[0] < least or wanted[1] > high:
                raise UnsuitableError(f"--out-range must lie within {least},{high} for this output")
            options["out_range"] = max(wanted[0], low), wanted[1]
    elif (low, high) != nominal_range(output.dtype):
        options["out_range"] = low, high
    return options
