"""The scopes of an array in memory: the whole image, and a grid of tiles."""

import operator
from collections.abc import Sequence

import numpy as np

from .. import _core
from .._methods.registry import Params
from .._model.distribution import Distribution, Origin
from .._model.levels import BYTE_LEVELS
from .._model.transfer import Transfer
from .._model.types import UINT8, Array
from .._pixels.canvas import Canvas
from .._pixels.image import Image
from .._pixels.layout import three_axes
from .._pixels.options import AUTO, Options
from .apply import apply
from .design import design, fitting
from .job import Job
from .measure import measure
from .passes import Measuring, run_passes
from .reference import params_by_group
from .window import enhance_in_windows

_BYTES = Origin(UINT8)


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


def is_simple(job: Job) -> bool:
    """Whether `enhance_simply` gives what `enhance_array` would, for an unmasked array."""
    method, layout = job.method, job.layout
    return (
        job.dtype == UINT8
        and all(map(operator.is_, job.options._replace(grid=AUTO), Options()))
        and method.basis in ("density", "rank")
        and len(layout.groups) == 1
        and not layout.has_alpha
        and 0 not in layout.shape
        and not job.statistics(job.params)
        and "reference" not in job.params
    )


def enhance_simply(job: Job, array: Array) -> Array:
    """The same steps with nothing around them: on a small image, that is half of the call."""
    layout, tiles = job.layout, three_axes(job.grid)
    source = array[layout.padding], layout.groups[0][0], None, None, None, None
    (counts,) = _core.count(source, BYTE_LEVELS, tiles, None)
    tones = Distribution(BYTE_LEVELS, counts.reshape(*job.grid, 256), None, _BYTES)
    transfer = design(job.method, job.params, tones, job.output, job.options, has_gaps=False)
    out = np.empty(layout.shape, UINT8)
    destination = out[layout.padding], 0.0, 255.0, 0.0, 255.0, None, 0.0
    _core.map(source, BYTE_LEVELS, tiles, transfer.values, transfer.chroma, destination)
    return out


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
