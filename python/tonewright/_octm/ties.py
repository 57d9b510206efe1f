"""Choosing among the curves of greatest gain."""

import numpy as np

from .._plan.types import Array
from .model import Model

# A change of slope between adjacent levels shows more than one between distant levels.
_ADJACENT_WEIGHT = 4.0


def settle_ties(model: Model) -> None:
    """Take the mean closest to the input's; then treat equally probable levels alike."""
    if not keep_the_mean(model):
        return
    free = ~model.program.keep_optimal()[model.rises] & (model.least < model.most)
    if not model.problem.reused:
        free &= np.diff(model.steps.reach, prepend=1) + np.diff(model.steps.reach, append=0) < 0
    _even_out(model, free)


def keep_the_mean(model: Model) -> bool:
    """Move the means as little as the greatest gain allows. False if that was not solved."""
    program = model.program
    program.keep_optimal()
    return program.refine((1, model.mean_shifts))


def _even_out(model: Model, free: Array) -> None:
    program, steps = model.program, model.steps
    curves, segments = np.nonzero(free)
    # Steps above every pixel cannot move the mean, and need not follow those that do.
    keys = np.stack([steps.reach[free] > 0, steps.gain[free].astype(np.float32), curves])
    order = np.lexsort(keys)
    pairs = np.stack([order[:-1], order[1:]], axis=-1)[~np.diff(keys[:, order]).any(axis=0)]
    rises, neutral = model.rises[free], model.neutral_rises[segments]
    idle = steps.gain[free] == 0
    if not len(pairs) and not idle.any():
        return
    differences = program.add_sizes(0, ([1, -1] / neutral[pairs], rises[pairs]))
    # What is still open after that stays near the neutral slope.
    departures = program.add_sizes(neutral[idle], (1, rises[idle, None]))
    weights = np.where(np.diff(segments[pairs]) == 1, _ADJACENT_WEIGHT, 1.0)
    program.refine((weights, differences), (0.5 / model.top, departures))
