"""A Dask image as the engine's measuring sees it: something that answers questions about pixels.

Each question is one pass over the chunks, and a lazy graph must have its passes laid out before any
answer is known. So it gets as many rounds as the engine says it could need. Between rounds,
measuring starts afresh on the answers so far, until it asks something new. Spare rounds read
nothing.
"""

# mypy: allow-untyped-calls

import math
from collections.abc import Callable, Sequence
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import _core
from .._model.histogram import Histogram, Needs, Origin
from .._model.types import Array, Range
from .._pixels.layout import three_axes
from .graph import MEASURED, task
from .pieces import Piece, Pieces

_TABLES = ("counts", "chosen", "sums", "differences")


class _Subject(NamedTuple):
    origin: Origin
    grid: tuple[int, ...]
    size: int
    is_luma: bool
    whole: tuple[int, ...]
    sample: int | None


def measured(
    pieces: Pieces,
    origins: Sequence[Origin],
    grid: tuple[int, ...],
    needs: Needs,
    largest_weight: Any = 1.0,
) -> tuple[Any, bool]:
    """A Delayed of a Histogram for each group of planes, and whether it may read the image."""
    groups = pieces.layout.groups
    whole = three_axes(pieces.layout.space)
    size, is_luma = math.prod(whole) * len(groups[0]), groups[0][0] < 0
    subjects = [
        _Subject(each, grid, size, is_luma, whole, pieces.options.sample) for each in origins
    ]
    # Every statistic is gathered last, so the longest list of passes ends like all others.
    rounds = max((_core.most_passes(each, needs) for each in subjects), key=len)
    progress = task(
        partial(_Progress, subjects, needs, [()] * len(groups)), "begin", largest_weight
    )
    for statistic in rounds:
        questions = task(partial(_Progress.questions, reach=statistic.reach), "pass", progress)
        answers = pieces.reduced(_answers_of, _merged, questions, statistic.reach)
        progress = task(_Progress.advanced, "advance", progress, answers)
    return task(_Progress.histograms, MEASURED, progress), bool(rounds)


class _Question(NamedTuple):
    # The engine's function that answers it for a chunk, and what merges such answers.
    name: str
    arguments: tuple[Any, ...]
    merge: Callable[[Sequence[Any]], Any]
    # The halo that it needs.
    reach: int = 0


class _UnansweredError(Exception):
    """Stops measuring at the question that is its argument."""


class _Chunks:
    """One group of planes, as far as it is known."""

    def __init__(self, answers: Sequence[Any]) -> None:
        self._answers = iter(answers)

    def extent(self) -> Any:
        return self._ask(_Question("extent", (), _widest))

    def list_ends(self) -> Any:
        return self._ask(_Question("list_ends", (), _joint_census))

    def list_tones(self) -> Any:
        return self._ask(_Question("list_tones", (), _joint_census))

    def survey_floats(self) -> Any:
        return self._ask(_Question("survey_floats", (), _joint_census))

    def bin_tones(self, levels: Any) -> Any:
        return self._ask(_Question("bin_tones", (levels,), _joint_census))

    def count(self, levels: Any, grid: Sequence[int], statistic: Any) -> Any:
        arguments = levels, grid, statistic, False
        tallies = self._ask(_Question("count", arguments, _summed, statistic.reach))
        return _summed([tallies], np.arange(math.prod(grid)))

    def _ask(self, question: _Question) -> Any:
        for answer in self._answers:
            return answer
        raise _UnansweredError(question)


# By the number of their group.
_Questions: TypeAlias = dict[int, _Question]
_Answers: TypeAlias = dict[int, tuple[_Question, Any]]


class _Progress:
    """For each group, the answers so far and what follows. Never changed, as tasks may rerun."""

    def __init__(
        self,
        subjects: list[_Subject],
        needs: Needs,
        answers: list[tuple[Any, ...]],
        largest_weight: float,
    ) -> None:
        self._subjects, self._needs, self._answers = subjects, needs, answers
        self._largest_weight = largest_weight
        self._next = [*map(self._replayed, subjects, answers)]

    def _replayed(self, subject: _Subject, answers: Sequence[Any]) -> Any:
        try:
            found = _core.measure(_Chunks(answers), subject, self._needs)
        except _UnansweredError as stop:
            return stop.args[0]
        return Histogram.of(found, subject.origin)

    def questions(self, reach: int) -> tuple[_Questions, float] | None:
        asked = {
            group: step
            for group, step in enumerate(self._next)
            if isinstance(step, _Question) and step.reach <= reach
        }
        return (asked, self._largest_weight) if asked else None

    def advanced(self, new: _Answers | None) -> "_Progress":
        if new is None:
            return self
        answers = [(*old, new[k][1]) if k in new else old for k, old in enumerate(self._answers)]
        return _Progress(self._subjects, self._needs, answers, self._largest_weight)

    def histograms(self) -> list[Histogram]:
        assert all(isinstance(each, Histogram) for each in self._next), "too few rounds"
        return self._next


def _answers_of(asked: tuple[_Questions, float], piece: Piece) -> _Answers:
    questions, largest_weight = asked
    image = piece.image()
    if piece.weights is not None:
        image.weigh(piece.weights, largest_weight)
    answers = {}
    for group, question in questions.items():
        answer = getattr(_core, question.name)(image, group, *question.arguments)
        answers[group] = question, _met(answer) if question.name == "count" else answer
    return answers


def _merged(parts: list[_Answers]) -> _Answers:
    return {
        group: (question, question.merge([part[group][1] for part in parts]))
        for group, (question, _) in parts[0].items()
    }


def _widest(extents: Sequence[Range]) -> Range:
    return min(low for low, _ in extents), max(high for _, high in extents)


def _joint_census(parts: Sequence[Any]) -> Any:
    def column(name: str) -> Array:
        return np.concatenate([getattr(part, name) for part in parts])

    order = np.argsort(column("keys"))
    keys, starts = np.unique(column("keys")[order], return_index=True)
    merges = {"counts": np.add, "lows": np.minimum, "highs": np.maximum}
    columns = {name: how.reduceat(column(name)[order], starts) for name, how in merges.items()}
    return SimpleNamespace(keys=keys, extent=_widest([part.extent for part in parts]), **columns)


def _met(tallies: Any) -> Any:
    """Only the rows of the tiles that a chunk has pixels in, which keeps them small."""
    tiles = np.flatnonzero(tallies.counts.any(axis=1))
    return SimpleNamespace(tiles=tiles, **{name: getattr(tallies, name)[tiles] for name in _TABLES})


def _summed(parts: Sequence[Any], tiles: Array | None = None) -> Any:
    """With a row for each of `tiles`, by default those that were met."""
    tiles = np.unique(np.concatenate([part.tiles for part in parts])) if tiles is None else tiles
    sums = {}
    for name in _TABLES:
        first = getattr(parts[0], name)
        sums[name] = np.zeros((len(tiles), first.shape[1]), first.dtype)
        for part in parts:
            sums[name][np.searchsorted(tiles, part.tiles)] += getattr(part, name)
    return SimpleNamespace(tiles=tiles, **sums)
