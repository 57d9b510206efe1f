"""The sliding-window scope: a curve for each pixel.

A design that runs millions of times has to be in C++, so each method that has this scope is
translated here into one of the kernel's rules.
"""

import math
from typing import NamedTuple

import numpy as np

from .. import _core
from .._methods.match import targets
from .._methods.registry import Params
from .._model.errors import InfeasibleError
from .._model.levels import BYTE_LEVELS, Levels
from .._model.transfer import Transfer
from .._model.types import Output
from .._pixels.canvas import Canvas
from .._pixels.layout import Group
from .apply import apply_to_group
from .design import unchanged
from .job import Job
from .measure import measure
from .passes import Measuring, run_passes
from .reference import params_by_group

_OCTM_OPTIONS = ("min_slope", "max_slope", "rare", "max_mean_shift")


class WindowRule(NamedTuple):
    levels: Levels
    output: Output
    window: int
    name: str
    numbers: list[float]


# An image of one tone gets the same straight line as in any other scope.
WindowPlan = WindowRule | Transfer


def enhance_in_windows(job: Job, canvas: Canvas) -> None:
    image, groups = canvas.image, job.layout.groups
    plans = [
        run_passes(window_fitting(job, params), image, group)
        for params, group in zip(params_by_group(job), groups, strict=True)
    ]
    # Windows read pixels that have already been passed.
    if np.may_share_memory(image.pixels, canvas.pixels):
        image.pixels = image.pixels.copy()
    for plan, group in zip(plans, groups, strict=True):
        apply_windows(plan, canvas, group)


def window_fitting(job: Job, params: Params) -> Measuring[WindowPlan]:
    """Find what all windows of one group of planes share: their levels and their rule."""
    assert job.options.window is not None
    name, numbers, output = _rule(job, params)
    tones = yield from measure(job.origin, job.method.basis, ())
    if tones.is_flat():
        return unchanged(tones, job.output, job.options)
    levels = tones.levels
    if name == "rank" and not levels.same_as(BYTE_LEVELS):
        levels = Levels(levels.low, levels.high, 2)
    if name == "octm":
        numbers.append(levels.lag)
    return WindowRule(levels, output, job.options.window, name, numbers)


def apply_windows(plan: WindowPlan, canvas: Canvas, group: Group) -> None:
    if isinstance(plan, Transfer):
        return apply_to_group(plan, canvas, group)
    levels, output, window, name, numbers = plan
    destination = canvas.destination((levels.low, levels.high), output)
    _core.map_windows(canvas.image.sources(group), levels, window, name, numbers, destination)


def _rule(job: Job, params: Params) -> tuple[str, list[float], Output]:
    method = job.method
    if method.name == "equalize":
        return "rank", [], job.output
    if method.name == "match":
        values, boundaries, output = targets(params["reference"], job.output, job.origin)
        return "rank", [*values.tolist(), *boundaries.tolist()], output
    if method.name == "clahe":
        return "clip", [params["clip_limit"]], job.output
    for name, parameter in method.parameters.items():
        value = params[name]
        unset = value is parameter.default or (np.isscalar(value) and value == parameter.default)
        if name not in _OCTM_OPTIONS and not unset:
            raise ValueError(
                f"with window=, octm takes only {', '.join(_OCTM_OPTIONS)}, not {name}"
            )
    numbers = [math.inf if params[name] is None else params[name] for name in _OCTM_OPTIONS]
    # The straight line then meets all limits, so no window can fail with the result half written.
    if not numbers[0] <= 1 <= numbers[1]:
        raise InfeasibleError("with window=, min_slope must be at most 1 and max_slope at least 1")
    return "octm", numbers, job.output
