"""The scopes of an array in memory: the whole image, and a grid of tiles."""

from collections.abc import Sequence

from .._methods.registry import Params
from .._model.distribution import Distribution
from .._model.transfer import Transfer
from .._model.types import Array
from .._pixels.canvas import Canvas
from .._pixels.image import Image
from .apply import apply
from .design import fitting
from .job import Job
from .measure import measure
from .passes import Measuring, run_passes
from .reference import params_by_group
from .window import enhance_in_windows


def fit_image(job: Job, image: Image, by_group: Sequence[Params] = ()) -> Sequence[Transfer]:
    """A transfer for each group of planes. `by_group` saves measuring a reference again."""
    has_gaps = not image.is_plain or job.dtype.kind == "f"
    return [
        run_passes(fitting(job, params, has_gaps), image, group)
        for params, group in zip(by_group or params_by_group(job), job.layout.groups, strict=True)
    ]


def measure_image(job: Job, image: Image) -> Sequence[Distribution]:
    """A histogram for each group of planes, as `tonewright.histogram` gives it."""
    return [run_passes(counting(job), image, group) for group in job.layout.groups]


def counting(job: Job) -> Measuring[Distribution]:
    return measure(job.origin, "density" if job.grid else "rank", job.grid, job.statistics({}))


def enhance_array(job: Job, array: Array) -> Array:
    image = Image(array, job.layout, job.options)
    canvas = Canvas(image, job.options, job.output)
    if array.size == 0:
        return canvas.finish()
    if job.method.basis == "spatial":
        job.method.design(job, canvas, **job.params)
    elif job.options.window is not None:
        enhance_in_windows(job, canvas)
    else:
        return apply(fit_image(job, image), canvas)
    return canvas.finish()
