"""How many of its type's bits a page has, where it is judged as a picture."""

from dataclasses import replace
from pathlib import Path

from .._io import Page
from .._plan.arrays import is_lazy
from .._plan.depths import bits_for, is_deep, narrower_scale
from .batch import Batch
from .parser import flag_of
from .recipe import Recipe

_SCALES = {"bits", "in_range"}


class Depths:
    """Takes a file's word for it. Otherwise it says that --bits is needed, once for each depth."""

    def __init__(self, batch: Batch, takes_in_range: bool) -> None:
        self._batch, self._takes_in_range = batch, takes_in_range
        self._told: set[int] = set()

    def recipe_for(self, path: Path, page: Page, recipe: Recipe) -> Recipe:
        self.tell_if_narrow(path, page, recipe)
        dtype = page.pixels.dtype
        if page.value_range is None or dtype.kind not in "iu" or _SCALES & recipe.options.keys():
            return recipe
        return replace(
            recipe, options={**recipe.options, "bits": bits_for(dtype, *page.value_range)}
        )

    def tell_if_narrow(self, path: Path, page: Page, recipe: Recipe) -> None:
        is_stated = page.value_range is not None or _SCALES & recipe.options.keys()
        if is_stated or not is_deep(page.pixels.dtype) or is_lazy(page.pixels):
            return
        if (scale := narrower_scale(page.bands, page.nodata)) is None:
            return
        option, value = scale
        bits = value if option == "bits" else 0
        if (bits or self._takes_in_range) and bits not in self._told:
            self._told.add(bits)
            self._batch.tell(
                f"{path}: note: it states no depth, so it is judged as {8 * page.pixels.itemsize} "
                f"bits and nearly flat; its values fit {flag_of(option)} "
                f"{bits or ','.join(map(str, value))}"
            )
