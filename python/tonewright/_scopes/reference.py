"""Parameters that are images themselves, made ready for each group of planes."""

from collections.abc import Sequence
from typing import Any

from .._methods.registry import Params
from .._model.distribution import Distribution, Origin
from .._model.types import pixel_type
from .._pixels.image import Image, is_lazy
from .._pixels.layout import Layout, layout_of
from .._pixels.options import AUTO, Options
from .job import Job
from .measure import measure
from .passes import run_passes


def params_by_group(job: Job) -> Sequence[Params]:
    """The job's parameters for each group, with a reference image turned into its histogram."""
    params, groups = job.params, len(job.layout.groups)
    importance = params.get("importance")
    if getattr(importance, "shape", job.layout.space) != job.layout.space:
        raise ValueError(
            f"importance must have the image's shape {job.layout.space}, "
            f"not {params['importance'].shape}"
        )
    if is_lazy(importance):
        check = job.method.parameters["importance"].check
        params = {**params, "importance": check("importance", params["importance"].compute())}
    if "reference" not in params:
        return [params] * groups
    references = measure_reference(params["reference"], job.options, job.layout.color, job)
    if len(references) not in (1, groups):
        allowed = "1 channel" if groups == 1 else f"1 or {groups} channels"
        raise ValueError(f"reference must have {allowed} to match, not {len(references)}")
    return [{**params, "reference": references[k % len(references)]} for k in range(groups)]


def measure_reference(
    reference: Any, options: Options, color: str, job: Job | None = None
) -> Sequence[Distribution]:
    if isinstance(reference, tuple):
        return reference
    layout, own = reference_layout(reference, options, color, job)
    image = Image(reference.compute() if is_lazy(reference) else reference, layout, own)
    return [
        run_passes(measure(Origin(image.dtype), "rank", ()), image, group)
        for group in layout.groups
    ]


def reference_layout(
    reference: Any, options: Options, color: str, job: Job | None = None
) -> tuple[Layout, Options]:
    """A reference is read with the image's nodata and colour options, where they apply to it."""
    alike = job is not None and reference.ndim == len(job.layout.shape)
    own = Options(
        nodata=options.nodata,
        channel_axis=options.channel_axis if alike else None if reference.ndim == 1 else AUTO,
        color=options.color,
        channel_order=options.channel_order,
    )
    try:
        pixel_type(reference.dtype, "image")
        return layout_of(reference.shape, own, color), own
    except (TypeError, ValueError) as error:
        raise type(error)(f"reference: {error}") from None
