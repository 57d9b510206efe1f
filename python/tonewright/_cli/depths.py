"""How many of its type's bits a page has, where it is judged as a picture."""

from dataclasses import replace
from pathlib import Path

from .._io import Page
from .._plan.types import nominal_range
from .batch import Batch
from .recipe import Recipe

# Data that leaves so many bits unused looks black on its type's scale.
_UNUSED_BITS = 3


class Depths:
    """Takes a file's word for it. Otherwise it says that --bits is needed, once for each depth."""

    def __init__(self, batch: Batch, takes_in_range: bool) -> None:
        self._batch, self._takes_in_range = batch, takes_in_range
        self._told: set[int] = set()

    def recipe_for(self, path: Path, page: Page, recipe: Recipe) -> Recipe:
        dtype = page.pixels.dtype
        if dtype.kind not in "iu" or {"bits", "in_range"} & recipe.options.keys():
            return recipe
        if page.value_range is not None:
            return replace(
                recipe, options={**recipe.options, "bits": _bits_for(page, *page.value_range)}
            )
        if dtype.itemsize == 1:
            return recipe
        valid = page.bands if page.nodata is None else page.bands[page.bands != page.nodata]
        if not valid.size:
            return recipe
        low, high, depth = int(valid.min()), int(valid.max()), 8 * dtype.itemsize
        # Bits are counted from zero, so negative values need a range.
        bits = _bits_for(page, low, high) if low >= 0 else 0
        is_narrow = (bits or (high - low).bit_length()) <= depth - _UNUSED_BITS
        if is_narrow and (bits or self._takes_in_range) and bits not in self._told:
            self._told.add(bits)
            remedy = f"--bits {bits}" if bits else f"--in-range {low},{high}"
            self._batch.tell(
                f"{path}: note: it states no depth, so it is judged as {depth} bits and nearly "
                f"flat; its values fit {remedy}"
            )
        return recipe


def _bits_for(page: Page, low: float, high: float) -> int:
    dtype = page.pixels.dtype
    ranges = ((bits, nominal_range(dtype, bits)) for bits in range(2, 8 * dtype.itemsize + 1))
    return next(bits for bits, (least, most) in ranges if least <= low and high <= most)
