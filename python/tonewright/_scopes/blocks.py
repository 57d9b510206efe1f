"""The scope of `joint_octm`: blocks with one curve each, in groups that are blended."""

import copy
import math
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._methods.registry import Method
from .._model.distribution import Distribution
from .._model.levels import Levels
from .._model.resolution import exact_levels
from .._model.transfer import Transfer
from .._model.types import Array, Floats, Output
from .._octm.blocks import Axis, Blocks, Index
from .._octm.boundaries import boundary_levels
from .._octm.joint import joint_curves
from .._octm.settings import Settings
from .._pixels.canvas import Canvas
from .._pixels.image import Image
from .._pixels.layout import Group, three_axes
from .apply import apply_to_group
from .design import design
from .job import Job
from .measure import measure
from .passes import Count, Measuring, run_passes

MAX_BLOCKS = 4096
# The means of deep blocks are taken on up to this many levels in all.
_FINER_LEVELS = 2**21


def enhance_in_blocks(
    job: Job, canvas: Canvas, settings: Settings, tolerance: float, group: int | Index | None
) -> None:
    job = job._replace(grid=job.grid or job.layout.tiles(1))
    blocks = _blocks(job, group)
    image, planes = canvas.image, job.layout.groups
    transfers = [_fit(job, image, each, blocks, settings, tolerance) for each in planes]
    for transfer, each in zip(transfers, planes, strict=True):
        if transfer.identity:
            one_curve = transfer.values.reshape(-1, transfer.levels.size)[0]
            apply_to_group(transfer._replace(values=one_curve), canvas, each)
        else:
            _apply(transfer, canvas, each, blocks)


def _blocks(job: Job, group: int | Index | None) -> Blocks:
    grid = job.grid
    if math.prod(grid) > MAX_BLOCKS:
        raise ValueError(f"grid {grid} has more than joint_octm's limit of {MAX_BLOCKS} blocks")
    most = grid if group is None else (group,) * len(grid) if isinstance(group, int) else group
    if len(most) != len(grid):
        raise ValueError(f"group must have {len(grid)} numbers for this image, not {group}")
    return Blocks.of(three_axes(job.layout.space), three_axes(grid), three_axes(most))


def _fit(
    job: Job, image: Image, planes: Group, blocks: Blocks, settings: Settings, tolerance: float
) -> Transfer:
    measuring = measure(job.origin, "density", job.grid, job.method.statistics(job.params))
    tones = run_passes(_by_block(measuring, blocks), image, planes)

    def curves(tones: Distribution, output: Output) -> Floats:
        boundaries = {
            axis: _boundaries(image, planes, blocks, axis, tones.levels, tolerance)
            for axis in range(3)
            if blocks.grid[axis] > 1
        }
        finer = _finer(tones, image, planes, blocks)
        return joint_curves(tones, output, settings, finer, blocks, boundaries)

    return design(
        Method(job.method.name, curves, "density", {}), {}, tones, job.output, job.options
    )


class _CountBlocks(NamedTuple):
    """Unlike tiles, blocks share no pixels."""

    whole: Count
    blocks: Blocks

    def run(self, image: Image, group: Group) -> tuple[Array, ...]:
        once = self.whole._replace(grid=())
        found = [once.run(_part(image, *box), group) for box in self.blocks.boxes()]
        return tuple(map(np.concatenate, zip(*found, strict=True)))

    def merge(self, first: tuple[Array, ...], second: tuple[Array, ...]) -> tuple[Array, ...]:
        return self.whole.merge(first, second)


def _by_block(measuring: Measuring[Distribution], blocks: Blocks) -> Measuring[Distribution]:
    result: Any = None
    while True:
        try:
            wanted = measuring.send(result)
        except StopIteration as finished:
            tones: Distribution = finished.value
            return tones
        if isinstance(wanted, Count) and wanted.grid:
            wanted = _CountBlocks(wanted, blocks)
        result = yield wanted


def _part(image: Image, begin: Index, end: Index) -> Image:
    part = copy.copy(image)
    part.chunk = (0, 0, 0), image.pixels.shape[:3], begin, end
    return part


def _finer(tones: Distribution, image: Image, planes: Group, blocks: Blocks) -> Distribution | None:
    if tones.fine is None or tones.origin is None:
        return None
    low, high, size = tones.levels[:3]
    most = min(_FINER_LEVELS // math.prod(blocks.grid), 2**16)
    levels = exact_levels(tones.origin, low, high)
    if levels is None or levels.size > most:
        levels = Levels(low, high, most // size * (size - 1) + 1)
    (counts,) = _CountBlocks(Count(levels), blocks).run(image, planes)
    # Blocks without a valid pixel have borrowed a histogram.
    empty = ~counts.any(axis=1)
    counts[empty] = counts.sum(axis=0)
    return Distribution(levels, counts)


def _boundaries(
    image: Image, planes: Group, blocks: Blocks, axis: int, levels: Levels, tolerance: float
) -> Array:
    def tones_at(lines: Array, plane: int) -> Floats:
        index: tuple[Any, ...] = (*[slice(None)] * axis, lines)
        mask, hidden = (
            None if each is None else each[index] for each in (image.mask, image.hidden)
        )
        return _core.tones((image.pixels[index], plane, mask, hidden, image.nodata, None))

    borders = blocks.axes[axis].edges[1:-1]
    sides = [(tones_at(borders - 1, plane), tones_at(borders, plane)) for plane in planes]
    found: Array = np.any(
        [boundary_levels(each, blocks, axis, levels, tolerance) for each in sides], axis=0
    )
    return found


def _apply(transfer: Transfer, canvas: Canvas, planes: Group, blocks: Blocks) -> None:
    """Seen from one block, the groups are a grid of tiles, each with its nearest curve."""
    levels = transfer.levels
    values = transfer.values.reshape(*blocks.grid, levels.size)
    destination = canvas.destination((levels.low, levels.high), transfer.output)
    for block, box in zip(np.ndindex(blocks.grid), blocks.boxes(), strict=True):
        curves = values[np.ix_(*map(Axis.stand_ins, blocks.axes, block))]
        for source in _part(canvas.image, *box).sources(planes):
            _core.map(source, levels, blocks.groups, curves, transfer.chroma, destination)
