"""Tiles that a mask has left with few pixels or none."""

from functools import reduce

import numpy as np

from .._model.distribution import Distribution, Gathered
from .._model.types import Array, Floats

# A tile is topped up to this share of the best-covered tile's coverage.
ENOUGH = 0.25


def topped_up(tones: Distribution, space: tuple[int, ...] | None) -> Distribution:
    """Let sparse tiles borrow the distribution around them.

    A curve designed on a handful of pixels would be blended into its neighbours, and show as a
    halo along the mask's edge. `space` is the image's shape, if it is known.
    """
    totals = tones.totals
    if space is None:
        full = np.where(totals == 0, totals.max(), totals)
    else:
        areas = reduce(np.multiply.outer, map(_tile_lengths, space, tones.grid))[..., None]
        full = (totals / areas).max() * areas
    missing = np.maximum(ENOUGH * full - totals, 0)
    if not missing.any():
        return tones
    # Where the tiles around are sparse too, the whole image makes up the rest.
    from_all = np.maximum(ENOUGH * full - _around(totals), 0) / totals.sum()
    tiles = tuple(range(len(tones.grid)))

    def donors(values: Array) -> Floats:
        pooled: Floats = _around(values) + from_all * values.sum(axis=tiles)
        return pooled

    borrowed = missing / donors(totals)
    # They then pass for full tiles, since some methods smooth a small sample more.
    scale = np.where(missing > 0, 1 / ENOUGH, 1)

    def fill(values: Array) -> Floats:
        filled: Floats = (values + borrowed * donors(values)) * scale
        return filled

    gathered = {kind: Gathered(*map(fill, sums)) for kind, sums in (tones.gathered or {}).items()}
    return tones._replace(counts=fill(tones.counts), gathered=gathered)


def _tile_lengths(length: int, tiles: int) -> Array:
    begins = np.arange(tiles) * length // tiles
    return length - begins[::-1] - begins


def _around(values: Array) -> Array:
    """Each tile summed with the tiles that touch it."""
    for axis in range(values.ndim - 1):
        along = np.moveaxis(values, axis, 0)
        summed = along.copy()
        summed[1:] += along[:-1]
        summed[:-1] += along[1:]
        values = np.moveaxis(summed, 0, axis)
    return values
