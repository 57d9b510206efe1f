"""Measuring in rounds, each of which runs the next pass of every group on all chunks.

A lazy graph has a fixed number of rounds. Generators cannot travel between workers, so after each
round they are started afresh and told the results so far.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from dask.delayed import delayed

from .._model.distribution import Origin, Statistic
from .._model.levels import Levels
from .._model.resolution import exact_levels, input_range
from .._model.types import Array, storable_range
from .._pixels.layout import Group
from .chunks_graph import MEASURED, unique
from .chunks_pieces import Piece, Pieces, serial
from .measure import MAX_REFINEMENTS, is_whole_bytes
from .passes import Count, FindExtent, Measuring, Pass

# Makes a generator for each group of planes.
Start: TypeAlias = Callable[[], Sequence[Measuring[Any]]]
# The halo of a round that gathers a statistic, or None for a round that cannot.
Round: TypeAlias = int | None


class Plan(NamedTuple):
    """What is known of a measurement before any pixel is seen."""

    origin: Origin
    groups: tuple[Group, ...]
    # Whether there are histograms to count, or only a range to find.
    counts: bool = True
    tiled: bool = False
    statistics: Sequence[Statistic] = ()

    @property
    def counts_every_value(self) -> bool:
        """Whether one count can tell both the extent and the histogram. Luma has no such extent."""
        dtype = self.origin.dtype
        return self.counts and dtype.kind != "f" and dtype.itemsize <= 2 and self.groups[0][0] >= 0

    def rounds(self) -> list[Round]:
        """As many as `measure` or `measure_range` can ask for."""
        origin = self.origin
        finds_extent = origin.in_range is None or origin.bits is not None
        if not self.counts:
            return [None] * (origin.bits is not None or (finds_extent and origin.dtype.kind == "f"))
        if is_whole_bytes(origin):
            plain = int(not self.statistics)
        else:
            exact = exact_levels(origin, *input_range(origin, fit_to_data=True)) is not None
            plain = finds_extent + (1 if exact else 1 + MAX_REFINEMENTS)
            plain -= finds_extent and exact and self.counts_every_value
            plain += self.tiled and not self.statistics
        return [*[None] * plain, *map(_reach, self.statistics)]


def measured(pieces: Pieces, plan: Plan, start: Any) -> Any:
    """A Delayed of what each group's generator returns. `start` is a Delayed of a `Start`."""
    progress = _task(partial(_Progress, plan), "begin", start)
    for reach in plan.rounds():
        wanted = _task(_Progress.wanted, "pass", progress, reach is not None)
        results = pieces.reduced(_run, _merge, wanted, reach or 0)
        progress = _task(_Progress.advanced, "design", progress, results)
    return delayed(_Progress.outcomes)(progress, dask_key_name=unique(MEASURED))


def _task(function: Callable[..., Any], name: str, *inputs: Any) -> Any:
    return delayed(function)(*inputs, dask_key_name=unique(f"tonewright-{name}"))


def _reach(statistic: Statistic) -> int:
    fixed = {"importance": 0, "edges": 1, "difference_gate": 2}
    return fixed.get(statistic.kind, statistic.window // 2)


class _Finished(NamedTuple):
    outcome: Any


class _Tally(NamedTuple):
    """The result of a pass on some chunks. Of a grid it has only the rows of the `tiles` met."""

    of: Pass
    result: Any
    tiles: Array | None = None

    def whole(self) -> Any:
        if self.tiles is None:
            return self.result
        assert isinstance(self.of, Count)
        return _summed([self], np.arange(np.prod(self.of.grid)))


class _Progress:
    """For each group, the results so far and the next step. Never changed, as tasks may rerun."""

    def __init__(
        self,
        plan: Plan,
        start: Start,
        results: Sequence[tuple[Any, ...]] = (),
        steps: Sequence[Pass | _Finished | None] = (),
    ) -> None:
        self._plan, self._start = plan, start
        self._results = results or [()] * len(plan.groups)
        known = steps or [None] * len(plan.groups)
        with serial():
            self._steps = [
                self._replayed(measuring, sent) if step is None else step
                for measuring, sent, step in zip(start(), self._results, known, strict=True)
            ]

    def _replayed(self, measuring: Measuring[Any], results: tuple[Any, ...]) -> Pass | _Finished:
        if self._plan.counts_every_value:
            every_value = Levels.integers(*storable_range(self._plan.origin.dtype))
            measuring = _counting_once(measuring, every_value)
        try:
            wanted = next(measuring)
            for result in results:
                wanted = measuring.send(result)
        except StopIteration as finished:
            return _Finished(finished.value)
        return wanted

    def wanted(self, has_halo: bool) -> dict[int, Pass] | None:
        """The passes that this round can run, by the number of their group."""
        passes = {
            number: step
            for number, step in enumerate(self._steps)
            if not isinstance(step, _Finished)
            and (has_halo or getattr(step, "statistic", None) is None)
        }
        return passes or None

    def advanced(self, tallies: dict[int, _Tally] | None) -> "_Progress":
        if tallies is None:
            return self
        results, steps = list(self._results), list[Pass | _Finished | None](self._steps)
        for number, tally in tallies.items():
            results[number], steps[number] = (*results[number], tally.whole()), None
        return _Progress(self._plan, self._start, results, steps)

    def outcomes(self) -> list[Any]:
        outcomes = [step.outcome for step in self._steps if isinstance(step, _Finished)]
        assert len(outcomes) == len(self._steps), "measuring took more passes than were planned"
        return outcomes


def _counting_once(measuring: Measuring[Any], every_value: Levels) -> Measuring[Any]:
    """Answer for both the extent and the full histogram from one pass, to save reading twice."""
    result: Any = None
    counts = None
    while True:
        try:
            wanted = measuring.send(result)
        except StopIteration as finished:
            return finished.value
        if isinstance(wanted, FindExtent):
            ((counts,),) = yield Count(every_value)
            found = every_value.positions[counts > 0]
            result = float(found.min(initial=np.inf)), float(found.max(initial=-np.inf))
        elif counts is not None and isinstance(wanted, Count) and _is_by_value(wanted):
            result = (wanted.levels.recount(every_value.positions, counts)[None],)
        else:
            result = yield wanted


def _is_by_value(count: Count) -> bool:
    by_value = count.levels.same_as(Levels.integers(count.levels.low, count.levels.high))
    return by_value and not count.grid and count.statistic is None


def _run(passes: dict[int, Pass], piece: Piece) -> dict[int, _Tally]:
    return {number: _tally(each, piece, number) for number, each in passes.items()}


def _tally(wanted: Pass, piece: Piece, number: int) -> _Tally:
    group = piece.layout.groups[number]
    if not isinstance(wanted, Count):
        return _Tally(wanted, wanted.run(piece.image(_has_halo(piece)), group))
    here, statistic = wanted, wanted.statistic
    if statistic is not None and statistic.weights is not None:
        here = wanted._replace(statistic=statistic._replace(weights=piece.weights))
    result = here.run(piece.image(bool(wanted.grid) or _has_halo(piece)), group)
    if not wanted.grid:
        return _Tally(wanted, result)
    tiles = np.flatnonzero(result[0].any(axis=1))
    return _Tally(wanted, tuple(table[tiles] for table in result), tiles)


def _has_halo(piece: Piece) -> bool:
    return piece.array[piece.core].shape != piece.array.shape


def _merge(parts: list[dict[int, _Tally]]) -> dict[int, _Tally]:
    return {number: _merged([part[number] for part in parts]) for number in parts[0]}


def _merged(tallies: list[_Tally]) -> _Tally:
    wanted = tallies[0].of
    met = [tally.tiles for tally in tallies if tally.tiles is not None]
    if not met:
        return _Tally(wanted, reduce(wanted.merge, [tally.result for tally in tallies]))
    tiles = np.unique(np.concatenate(met))
    return _Tally(wanted, _summed(tallies, tiles), tiles)


def _summed(tallies: list[_Tally], tiles: Array) -> tuple[Array, ...]:
    """The tables with a row for each of `tiles`."""
    sums = tuple(np.zeros((len(tiles), each.shape[1]), each.dtype) for each in tallies[0].result)
    for tally in tallies:
        assert tally.tiles is not None
        for total, table in zip(sums, tally.result, strict=True):
            total[np.searchsorted(tiles, tally.tiles)] += table
    return sums
