"""The images that options name: masks, references and weights."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import _io as files
from .._io import Page
from .._io.errors import FileError
from .._plan.types import Array


def with_images(options: Mapping[str, Any], max_pixels: int) -> dict[str, Any]:
    """The options, with the images that they name read from their files."""
    return {
        name: _read_image(name, value, max_pixels) if isinstance(value, Path) else value
        for name, value in options.items()
    }


def _read_image(name: str, path: Path, max_pixels: int) -> Array:
    pages = [page.turned() for page in files.read(path, max_pixels).pages if page.role == "image"]
    pages = [page.as_rgb().with_one_nodata() for page in pages]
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
