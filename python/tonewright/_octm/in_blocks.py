"""The scope of `joint_octm`: blocks with one curve each, in groups that are blended."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from .. import _core
from .._core import Chunk, Curve, Histogram, Image, Levels, Output
from .._plan.types import Array, Floats, Shape
from .blocks import Axis, Blocks, Index
from .boundaries import boundary_levels
from .joint import joint_curves
from .parameters import Parameters
from .problem import FLAT, RUNS_ON

MAX_BLOCKS = 4096
# The means of deep blocks are taken on up to this many levels in all.
_FINER_LEVELS = 2**21

# A block, and the curves of each group of planes as it sees them.
_Part: TypeAlias = tuple[Chunk, list[Curve]]


class Borders(NamedTuple):
    tolerance: float
    holds_smooth: bool  # The thesis has one limit for all boundary intensities.


def design_blocks(
    params: Parameters,
    borders: Borders,
    group: int | Index | None,
    image: Image,
    grid: Shape,
    output: Output,
) -> Callable[[], _Part | None]:
    """Solve the image, and return what gives its parts one by one."""
    blocks = _blocks(image.shape, grid, group)
    parts = _parts(_solved(params, borders, blocks, image, grid, output), image.shape, blocks)
    return lambda: next(parts, None)


def fit_blocks(
    params: Parameters,
    borders: Borders,
    group: int | Index | None,
    image: Image,
    grid: Shape,
    output: Output,
) -> list[Curve]:
    blocks = _blocks(image.shape, grid, group)
    if max(blocks.groups) > 1:
        raise ValueError("groups are blended, so with group there is no curve to fit")
    return _solved(params, borders, blocks, image, grid, output)


def _solved(
    params: Parameters, borders: Borders, blocks: Blocks, image: Image, grid: Shape, output: Output
) -> list[Curve]:
    def fitted(planes: int, histogram: Histogram) -> Curve:
        def design(histogram: Histogram, output: Output) -> Floats:
            boundaries = {
                axis: _boundaries(image, planes, blocks, axis, histogram.levels, borders)
                for axis in range(3)
                if blocks.grid[axis] > 1
            }
            finer = _finer(histogram, image, planes)
            limits = params.as_seen_in(histogram)
            return joint_curves(
                histogram, output, limits, finer, blocks, boundaries, borders.holds_smooth
            )

        return _core.design(design, histogram, output)

    histograms = image.histograms(grid, True, params.statistics)
    return [fitted(*each) for each in enumerate(histograms)]


def _blocks(shape: Shape, grid: Shape, group: int | Index | None) -> Blocks:
    if math.prod(grid) > MAX_BLOCKS:
        raise ValueError(f"grid {grid} has more than joint_octm's limit of {MAX_BLOCKS} blocks")
    most = grid if group is None else (group,) * len(grid) if isinstance(group, int) else group
    if len(most) != len(grid):
        raise ValueError(f"group must have {len(grid)} numbers for this image, not {group}")
    missing = (1,) * (3 - len(grid))
    return Blocks.of(shape, missing + grid, missing + most)


def _finer(histogram: Histogram, image: Image, planes: int) -> Histogram | None:
    if (fine := histogram.fine) is None:
        return None
    levels, size = fine.levels, histogram.levels.size
    most = min(_FINER_LEVELS // math.prod(histogram.grid), 2**16)
    if not levels.are_even or levels.size > most:
        levels = Levels(*histogram.levels.range, most // size * (size - 1) + 1)
    counts = image.count_blocks(planes, levels, histogram.grid)
    # Blocks without a valid pixel have borrowed a histogram.
    counts[~counts.any(axis=1)] = counts.sum(axis=0)
    return Histogram(levels, counts)


def _boundaries(
    image: Image, planes: int, blocks: Blocks, axis: int, levels: Levels, rule: Borders
) -> Array:
    def tones_at(lines: Array) -> Floats:
        return np.concatenate(image.tones_along(planes, axis, lines.tolist()), 1 + axis)

    borders = blocks.axes[axis].edges[1:-1]
    sides = zip(tones_at(borders - 1), tones_at(borders), strict=True)
    found: Array = np.max(
        [boundary_levels(each, blocks, axis, levels, rule.tolerance) for each in sides], axis=0
    )
    return found if rule.holds_smooth else np.where(found == FLAT, RUNS_ON, found)


def _parts(curves: Sequence[Curve], shape: Shape, blocks: Blocks) -> Iterator[_Part]:
    """Seen from one block, the groups are a grid of tiles, each with its nearest curve."""
    for block, (begin, end) in zip(np.ndindex(blocks.grid), blocks.boxes(), strict=True):
        nearest = np.ix_(*map(Axis.stand_ins, blocks.axes, block))
        tables = [curve.values.reshape(*blocks.grid, -1)[nearest] for curve in curves]
        seen = [
            Curve(each.levels, table, each.out_range, each.chroma, each.mix, each.is_identity)
            for each, table in zip(curves, tables, strict=True)
        ]
        yield Chunk((0, 0, 0), shape, begin, end), seen
