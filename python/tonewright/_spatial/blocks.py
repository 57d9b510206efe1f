"""The scope of `joint_octm`: blocks with one curve each, in groups that are blended."""

import copy
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _core
from .._methods.registry import python_designer
from .._model.curve import Curve
from .._model.histogram import Histogram, Needs, Statistic
from .._model.levels import Levels
from .._model.types import Array, Floats, Output
from .._octm.blocks import Axis, Blocks, Index
from .._octm.boundaries import boundary_levels
from .._octm.joint import joint_curves
from .._octm.settings import Settings, statistics
from .._pixels.canvas import Canvas
from .._pixels.image import Chunk, Image
from .._pixels.layout import three_axes
from .._scopes.job import Job
from .._scopes.memory import measure_image

MAX_BLOCKS = 4096
# The means of deep blocks are taken on up to this many levels in all.
_FINER_LEVELS = 2**21


def enhance_in_blocks(
    job: Job, canvas: Canvas, settings: Settings, tolerance: float, group: int | Index | None
) -> None:
    job = job._replace(grid=job.grid or job.layout.tiles(1))
    blocks = _blocks(job, group)
    needs = Needs("density", statistics(job.params))

    def fitted(image: Image, planes: int, tones: Histogram) -> Curve:
        def design(tones: Histogram, output: Output) -> Floats:
            boundaries = {
                axis: _boundaries(image, planes, blocks, axis, tones.levels, tolerance)
                for axis in range(3)
                if blocks.grid[axis] > 1
            }
            finer = _finer(tones, image, planes)
            return joint_curves(tones, output, settings, finer, blocks, boundaries)

        designer = python_designer(design, needs, job.origins[planes], job.output)
        return job.curve(_core.design(designer, tones, job.output, None))

    # Any image of a batch may be refused, so none is written until all are solved.
    solved = []
    for place, image in canvas.image.each():
        histograms = measure_image(job, image, needs, blocks=True)
        solved.append((place, image, [fitted(image, *each) for each in enumerate(histograms)]))
    for place, image, curves in solved:
        part = copy.copy(canvas)
        part.image, part.pixels = image, canvas.pixels[place]
        _paint(curves, part, blocks)


def _blocks(job: Job, group: int | Index | None) -> Blocks:
    grid = job.grid
    if math.prod(grid) > MAX_BLOCKS:
        raise ValueError(f"grid {grid} has more than joint_octm's limit of {MAX_BLOCKS} blocks")
    most = grid if group is None else (group,) * len(grid) if isinstance(group, int) else group
    if len(most) != len(grid):
        raise ValueError(f"group must have {len(grid)} numbers for this image, not {group}")
    return Blocks.of(three_axes(job.layout.space), three_axes(grid), three_axes(most))


def _finer(tones: Histogram, image: Image, planes: int) -> Histogram | None:
    if tones.fine is None:
        return None
    low, high, size = tones.levels[:3]
    most = min(_FINER_LEVELS // math.prod(tones.grid), 2**16)
    levels = tones.fine.levels
    if levels.knots is not None or levels.size > most:
        levels = Levels(low, high, most // size * (size - 1) + 1)
    counts = _core.count(image, planes, levels, tones.grid, Statistic("nothing"), True).counts
    # Blocks without a valid pixel have borrowed a histogram.
    counts[~counts.any(axis=1)] = counts.sum(axis=0)
    return Histogram(levels, counts)


def _boundaries(
    image: Image, planes: int, blocks: Blocks, axis: int, levels: Levels, tolerance: float
) -> Array:
    def tones_at(lines: Array) -> Floats:
        index: tuple[Any, ...] = (*[slice(None)] * axis, lines)
        part = copy.copy(image)
        part.pixels = image.pixels[index]
        part.mask, part.hidden = (
            None if each is None else each[index] for each in (image.mask, image.hidden)
        )
        return _core.tones(part, planes)

    borders = blocks.axes[axis].edges[1:-1]
    sides = zip(tones_at(borders - 1), tones_at(borders), strict=True)
    found: Array = np.max(
        [boundary_levels(each, blocks, axis, levels, tolerance) for each in sides], axis=0
    )
    return found


def _paint(curves: Sequence[Curve], canvas: Canvas, blocks: Blocks) -> None:
    """Seen from one block, the groups are a grid of tiles, each with its nearest curve."""
    for block, (begin, end) in zip(np.ndindex(blocks.grid), blocks.boxes(), strict=True):
        nearest = np.ix_(*map(Axis.stand_ins, blocks.axes, block))
        seen = [c._replace(values=c.values.reshape(*blocks.grid, -1)[nearest]) for c in curves]
        canvas.image.chunk = Chunk((0, 0, 0), canvas.pixels.shape[:3], begin, end)
        _core.apply(seen, False, canvas)
