"""The passes over pixels that measuring is made of.

A pass can be run on each chunk of an image and its results merged, with exactly the outcome of
running it on the whole.
"""

from collections.abc import Generator
from functools import reduce
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar

import numpy as np

from .. import _core
from .._model.distribution import Statistic
from .._model.levels import Levels
from .._model.types import Array, Range
from .._pixels.image import Image
from .._pixels.layout import Group, three_axes

_Result = TypeVar("_Result")
_Arrays: TypeAlias = tuple[Array, ...]


class Pass(Protocol):
    def run(self, image: Image, group: Group) -> Any: ...
    def merge(self, first: Any, second: Any) -> Any: ...


# Yields the passes it needs, is sent their results, and returns what it makes of them.
Measuring: TypeAlias = Generator[Pass, Any, _Result]


def run_passes(measuring: Measuring[_Result], image: Image, group: Group) -> _Result:
    result = None
    while True:
        try:
            wanted = measuring.send(result)
        except StopIteration as finished:
            outcome: _Result = finished.value
            return outcome
        result = wanted.run(image, group)


class FindExtent:
    """The least and greatest valid sample; low is above high if there are none."""

    def run(self, image: Image, group: Group) -> Range:
        return reduce(self.merge, map(_core.extent, image.sources(group, positions_matter=False)))

    def merge(self, first: Range, second: Range) -> Range:
        return min(first[0], second[0]), max(first[1], second[1])


class Survey(NamedTuple):
    """For each level: the count, and the least and greatest tone counted."""

    levels: Levels

    def run(self, image: Image, group: Group) -> _Arrays:
        sources = image.sources(group, positions_matter=False)
        found: list[_Arrays] = [_core.survey(source, self.levels) for source in sources]
        return reduce(self.merge, found)

    def merge(self, first: _Arrays, second: _Arrays) -> _Arrays:
        return (
            first[0] + second[0],
            np.minimum(first[1], second[1]),
            np.maximum(first[2], second[2]),
        )


class Count(NamedTuple):
    """Counts, a row per tile. With a statistic, also what it gathers and its totals."""

    levels: Levels
    grid: tuple[int, ...] = ()
    statistic: Statistic | None = None

    def run(self, image: Image, group: Group) -> _Arrays:
        levels, grid, statistic = self
        if statistic is not None and statistic.kind == "samples":
            counts, samples = (
                Count(levels, grid).run(image, each)[0] for each in (group, (0, 1, 2))
            )
            return counts, samples, np.zeros_like(counts[:, :1])
        if statistic is not None and statistic.weights is not None:
            statistic = statistic._replace(weights=image.layout.one_channel(statistic.weights))
        sources = image.sources(group, positions_matter=bool(grid or statistic))
        tiles = three_axes(grid)
        return reduce(self.merge, [_core.count(each, levels, tiles, statistic) for each in sources])

    def merge(self, first: _Arrays, second: _Arrays) -> _Arrays:
        return tuple(map(np.add, first, second))
