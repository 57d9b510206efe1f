"""Taking a batch apart, for images that span several chunks, and putting it together again."""

# mypy: allow-untyped-calls

from collections.abc import Iterator, Sequence
from typing import Any

import dask.array as da
import numpy as np

from .._pixels.image import aligned_mask, array_or_lazy
from .._pixels.layout import Layout
from .._scopes.job import Job
from .._scopes.parameters import weights_of


def images_of(job: Job, array: Any) -> Iterator[tuple[Job, Any]]:
    """Each image with a job of its own, with the last axis of the batch running fastest."""
    layout, mask, weights = job.layout, job.options.mask, weights_of(job)
    mask = None if mask is None else aligned_mask(array_or_lazy(mask), layout)
    for place in np.ndindex(*(layout.shape[axis] for axis in layout.batch)):
        at = dict(zip(layout.batch, place, strict=True))
        options = job.options._replace(mask=None if mask is None else _part(mask, at))
        params = dict(job.params)
        if job.method.weights is not None and weights is not None:
            params[job.method.weights] = _part(weights, at)
        yield job._replace(layout=layout.single(), options=options, params=params), _part(array, at)


def stacked(images: Sequence[Any], layout: Layout) -> Any:
    for axis in reversed(layout.batch):
        count, position = layout.shape[axis], axis - layout.batch.index(axis)
        images = [da.stack(images[k : k + count], position) for k in range(0, len(images), count)]
    return images[0]


def _part(array: Any, at: dict[int, int]) -> Any:
    lengths = enumerate(array.shape)
    return array[tuple(at[axis] % n if axis in at else slice(None) for axis, n in lengths)]
