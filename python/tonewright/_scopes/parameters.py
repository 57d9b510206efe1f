"""Parameters that are images themselves, made ready for the engine."""

from collections.abc import Sequence
from typing import Any

from .. import _core
from .._model.histogram import Histogram, Needs, Origin
from .._model.types import Array, pixel_type
from .._pixels.image import Image, is_lazy
from .._pixels.layout import Layout, layout_of
from .._pixels.options import AUTO, Default, Options
from .job import Job, Request

REFERENCE_NEEDS = Needs("rank", keeps_outliers="always")


def weights_of(job: Job) -> Any:
    """The array of a weight for each pixel, aligned with the image, if the job has one."""
    name = job.method.weights
    if name is None or not hasattr(weights := job.params[name], "shape"):
        return None
    return job.layout.aligned(name, weights)


def checked_weights(job: Job, computed: Any) -> Array:
    """For values of a Dask array, which could not be checked with the other arguments."""
    name = job.method.weights
    assert name is not None
    weights: Array = job.method.parameters[name].check(name, computed)
    return weights


def jobs_by_group(job: Job, references: Sequence[Any] = ()) -> list[Job]:
    """The job for each group of planes: with its in_range, and its histogram of any reference.

    `references` are those histograms, if they are known.
    """
    name, groups = job.method.reference, job.layout.groups
    jobs = [job._replace(options=job.options.of_group(k)) for k in range(len(groups))]
    if name is None:
        return jobs
    references = references or measure_reference(job, job.layout.color, job.layout)
    if len(references) not in (1, len(groups)):
        allowed = "1 channel" if len(groups) == 1 else f"1 or {len(groups)} channels"
        raise ValueError(f"{name} must have {allowed} to match, not {len(references)}")
    return [
        each._replace(params={**job.params, name: references[k % len(references)]})
        for k, each in enumerate(jobs)
    ]


def measure_reference(
    call: Job | Request, color: str, like: Layout | None = None
) -> Sequence[Histogram]:
    assert call.method.reference is not None
    reference = call.params[call.method.reference]
    if isinstance(reference, tuple):
        return reference
    layout, options = reference_layout(call, color, like)
    image = Image(reference.compute() if is_lazy(reference) else reference, layout, options)
    found = _core.histograms(image, (), REFERENCE_NEEDS, False)
    return [Histogram.of(each, Origin(image.dtype)) for each in found]


def reference_layout(
    call: Job | Request, color: str, like: Layout | None = None
) -> tuple[Layout, Options]:
    """A reference is read with the image's nodata and colour options, where they apply to it."""
    name, options = call.method.reference, call.options
    assert name is not None
    reference = call.params[name]
    one = None if like is None else like.single()
    axis: int | Default | None = None if reference.ndim == 1 else AUTO
    if one is not None and reference.ndim == len(one.shape):
        axis = AUTO if options.channel_axis is AUTO else one.axis
        if one.axis is not None and reference.ndim == 3:
            # So many cannot be channels: it has them at the other end, as a tensor beside an array.
            channels, other = one.shape[one.axis], 0 if one.axis else 2
            if reference.shape[one.axis] > max(channels, 4) and reference.shape[other] == channels:
                axis = other
    own = Options(
        nodata=options.nodata,
        channel_axis=axis,
        color=options.color,
        channel_order=options.channel_order,
    )
    try:
        pixel_type(reference.dtype, "image")
        return layout_of(reference.shape, own, color), own
    except (TypeError, ValueError) as error:
        raise type(error)(f"{name}: {error}") from None
