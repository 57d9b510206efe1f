"""Taking a batch apart, for images that span several chunks, and putting it together again."""

# mypy: allow-untyped-calls

from collections.abc import Iterator, Sequence
from typing import Any

import dask.array as da
import numpy as np

from .._core import AUTO, Plan
from .._plan.arguments import Arguments
from .pieces import companions


def images_of(arguments: Arguments, plan: Plan, array: Any) -> Iterator[tuple[Arguments, Any]]:
    """Each image with arguments of its own, with the last axis of the batch running fastest."""
    batch, channels = plan.batch_axes, plan.channel_axis
    changes: dict[str, Any] = {"batch_axis": None}
    if channels is not None and arguments.settings.get("channel_axis") is not AUTO:
        changes["channel_axis"] = channels - sum(axis < channels for axis in batch)
    mask, weights = companions(arguments, plan)
    for place in np.ndindex(*(plan.shape[axis] for axis in batch)):
        at = dict(zip(batch, place, strict=True))
        if mask is not None:
            changes["mask"] = _part(mask, at)
        if weights is not None:
            changes[arguments.weights_name] = _part(weights, at)
        yield arguments.replace(**changes), _part(array, at)


def stacked(images: Sequence[Any], plan: Plan) -> Any:
    for axis in reversed(plan.batch_axes):
        count, position = plan.shape[axis], axis - plan.batch_axes.index(axis)
        images = [da.stack(images[k : k + count], position) for k in range(0, len(images), count)]
    return images[0]


def _part(array: Any, at: dict[int, int]) -> Any:
    lengths = enumerate(array.shape)
    return array[tuple(at[axis] % n if axis in at else slice(None) for axis, n in lengths)]
