"""Measuring a Dask image, which takes a pass over its chunks for each question that the plan asks.

A lazy graph must have its passes laid out before any answer is known. So it gets as many rounds as
the plan says it could need. Between rounds, measuring starts afresh on the answers so far, until it
asks something new. Spare rounds read nothing.
"""

# mypy: allow-untyped-calls

from functools import partial
from typing import Any, NamedTuple, TypeAlias

from .._core import Answer, Histogram, Question
from .graph import MEASURED, constant, task
from .pieces import Piece, Pieces
from .plans import Portable

# By the number of their group.
_Answers: TypeAlias = dict[int, Answer]


def measured(pieces: Pieces, portable: Portable, largest_weight: Any = 1.0) -> tuple[Any, bool]:
    """A Delayed of a Histogram for each group of planes, and whether it may read the image."""
    plan = portable.plan
    # Every statistic is gathered last, so the longest list of passes ends like all others.
    reaches = max(map(plan.reaches, range(plan.group_count)), key=len)
    begin = partial(_Progress, [()] * plan.group_count)
    progress = task(begin, "begin", constant(portable), largest_weight)
    for reach in reaches:
        asked = task(partial(_Progress.next_pass, reach=reach), "pass", progress)
        answers = pieces.reduced(_Pass.answers_of, _merged, asked, reach)
        progress = task(_Progress.advanced, "advance", progress, answers)
    return task(_Progress.histograms, MEASURED, progress), bool(reaches)


class _Pass(NamedTuple):
    portable: Portable
    questions: dict[int, Question]
    largest_weight: float

    def answers_of(self, piece: Piece) -> _Answers:
        inputs, chunk, answer = piece.inputs(), piece.chunk, self.portable.plan.answer
        return {
            group: answer(question, group, inputs, chunk, self.largest_weight)
            for group, question in self.questions.items()
        }


class _Progress:
    """For each group, the answers so far and what follows. Never changed, as tasks may rerun."""

    def __init__(
        self, answers: list[tuple[Answer, ...]], portable: Portable, largest_weight: float
    ) -> None:
        self._answers, self._portable, self._largest_weight = answers, portable, largest_weight
        self._next = [portable.plan.measure_from(*each) for each in enumerate(answers)]

    def next_pass(self, reach: int) -> _Pass | None:
        questions = {
            group: step
            for group, step in enumerate(self._next)
            if isinstance(step, Question) and step.reach <= reach
        }
        return _Pass(self._portable, questions, self._largest_weight) if questions else None

    def advanced(self, new: _Answers | None) -> "_Progress":
        if new is None:
            return self
        answers = [(*old, new[k]) if k in new else old for k, old in enumerate(self._answers)]
        return _Progress(answers, self._portable, self._largest_weight)

    def histograms(self) -> list[Histogram]:
        found = [each for each in self._next if isinstance(each, Histogram)]
        assert len(found) == len(self._next), "too few rounds"
        return found


def _merged(parts: list[_Answers]) -> _Answers:
    return {group: Answer.merged([part[group] for part in parts]) for group in parts[0]}
