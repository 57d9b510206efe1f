"""How an image is cut into blocks, and the blocks into groups. Everything has three axes."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from .._plan.types import Array

Index: TypeAlias = tuple[int, ...]


class Axis(NamedTuple):
    length: int
    blocks: int
    groups: int

    @property
    def edges(self) -> Array:
        """The first pixel of each block, and the end of the last."""
        return np.arange(self.blocks + 1) * self.length // self.blocks

    def members(self, group: int) -> range:
        return range(group * self.blocks // self.groups, (group + 1) * self.blocks // self.groups)

    def reach(self, group: int) -> range:
        """The blocks in which a group has weight: as far as the centres of the next groups."""
        pixels = self.length / self.groups * np.array([group - 0.5, group + 1.5])
        first, last = np.searchsorted(self.edges, pixels, "right").tolist()
        return range(max(first - 1, 0), min(last - (pixels[1] in self.edges), self.blocks))

    def stand_ins(self, block: int) -> Array:
        """For each group, its member that is nearest to this block."""
        firsts = np.arange(self.groups + 1) * self.blocks // self.groups
        nearest: Array = np.clip(block, firsts[:-1], firsts[1:] - 1)
        return nearest


class Blocks(NamedTuple):
    axes: tuple[Axis, ...]

    @classmethod
    def of(cls, space: Index, grid: Index, group: Index) -> "Blocks":
        """`group` is the most blocks that a group has along each axis."""
        groups = [-(-blocks // most) for blocks, most in zip(grid, group, strict=True)]
        return cls(tuple(map(Axis, space, grid, groups)))

    @property
    def grid(self) -> Index:
        return tuple(axis.blocks for axis in self.axes)

    @property
    def groups(self) -> Index:
        return tuple(axis.groups for axis in self.axes)

    def boxes(self) -> Iterator[tuple[Index, Index]]:
        """The first pixel and the end of each block, row by row."""
        spans = [list(itertools.pairwise(axis.edges.tolist())) for axis in self.axes]
        for box in itertools.product(*spans):
            begin, end = zip(*box, strict=True)
            yield begin, end
