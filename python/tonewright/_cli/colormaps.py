"""False colour: matplotlib's colormaps, and the pages of a file shown in one."""

from argparse import Namespace
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from .._api.lut import apply_lut
from .._io import Document, Page
from .._io.errors import UnsuitableError, needs_extra
from .._io.recoloring import for_new_colors
from .._plan.types import Array
from .errors import UsageError
from .recipe import Recipe

_LUMA = np.array([299, 587, 114])


def colors_given(arguments: Namespace, recipe: Recipe) -> Array | None:
    """256 rows of RGB, as bytes."""
    name = arguments.colormap
    if name is None:
        return None
    if arguments.keep_chroma or (recipe.out_dtype or np.dtype("u1")) != np.uint8:
        other = "--keep-chroma" if arguments.keep_chroma else "--out-dtype"
        raise UsageError(f"{other} does not apply to --colormap, which gives new colours of 8 bits")
    with needs_extra("cli"):
        from matplotlib import colormaps

    if name not in colormaps:
        by_case = {each.lower(): each for each in colormaps}
        near = [by_case[each] for each in get_close_matches(name.lower(), by_case, 3)]
        raise UsageError(
            f"--colormap: matplotlib has no {name!r}; "
            f"try {', '.join(near or ['inferno', 'viridis', 'turbo'])}"
        )
    return np.asarray(colormaps[name](np.linspace(0, 1, 256), bytes=True))[:, :3]


def in_false_color(document: Document, colors: Array, has_alpha: bool) -> Document:
    """For pages of bytes. Missing pixels become transparent if `has_alpha`, and otherwise black."""
    pages = [
        page if page.role == "mask" else _colored(page.as_rgb(), colors, has_alpha)
        for page in document.pages
    ]
    lost = {
        what: None
        for old, new in zip(document.pages, pages, strict=True)
        for what in old.metadata.only_in
        if what not in new.metadata.only_in
    }
    notes = [f"left out, since the colours are new: {'; '.join(lost)}"] if lost else []
    return replace(document, pages=pages, notes=[*document.notes, *notes])


def _colored(page: Page, colors: Array, has_alpha: bool) -> Page:
    grey = page.bands
    if grey.ndim == 3:
        if not page.rgb or grey.shape[2] != 3:
            raise UnsuitableError(
                f"--colormap is for grey or RGB, and it has {grey.shape[2]} bands"
            )
        grey = ((grey @ _LUMA + 500) // 1000).astype(np.uint8)
    pixels, alpha = apply_lut(grey, colors), page.pixels[..., -1] if page.alpha else None
    if page.nodata is not None:
        missing: Any = page.missing if page.bands.ndim == 2 else page.missing.all(axis=2)
        pixels = np.where(missing[..., None], np.uint8(0), pixels)
        if has_alpha:
            alpha = np.where(missing, np.uint8(0), np.uint8(255) if alpha is None else alpha)
    return Page(
        pixels if alpha is None else np.dstack([pixels, alpha]),
        rgb=True,
        alpha=alpha is not None,
        role=page.role,
        parent=page.parent,
        metadata=for_new_colors(page.metadata),
    )
