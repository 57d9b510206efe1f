"""Plans that travel to Dask's workers, and how they read the axes of an array."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from .._core import Histogram, Plan
from .._plan.arguments import Arguments


class Portable:
    """A plan that is pickled as the function that makes it."""

    def __init__(self, make: Callable[[], Plan]) -> None:
        self._make, self.plan = make, make()

    def __reduce__(self) -> tuple[Any, ...]:
        return Portable, (self._make,)

    @classmethod
    def of(cls, arguments: Arguments, array: Any) -> "Portable":
        """`arguments` must be bare."""
        return cls(partial(arguments.plan, array.shape, array.dtype))


def bare(arguments: Arguments) -> Arguments:
    """Without its images, which should not travel with it."""
    if arguments.given.get("out") is not None:
        raise TypeError("out cannot be used with a Dask array; store the result with its store()")
    # Any array tells the plan that weights will come.
    weights = {arguments.weights_name: np.ones(1)} if arguments.settings.has_weights else {}
    return with_references(arguments.replace(mask=None, **weights), ()).frozen()


def with_references(arguments: Arguments, histograms: Sequence[Histogram]) -> Arguments:
    name = arguments.signature.reference
    return arguments if name is None else arguments.replace(**{name: histograms})


def in_space(plan: Plan, per_axis: Sequence[Any]) -> tuple[Any, ...]:
    others = (plan.channel_axis, *plan.batch_axes)
    return tuple(each for axis, each in enumerate(per_axis) if axis not in others)
