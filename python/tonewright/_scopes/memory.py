"""The scopes of an array in memory: the whole image, a grid of tiles, and windows."""

from collections.abc import Sequence

from .. import _core
from .._methods.registry import Params
from .._model.curve import Curve
from .._model.histogram import Histogram, Needs
from .._model.types import Array
from .._pixels.canvas import Canvas
from .._pixels.image import Image, is_lazy
from .job import Job
from .parameters import checked_weights, largest_weight, params_by_group, weights_of
from .window import in_windows


def image_for(job: Job, array: Array) -> Image:
    image = Image(array, job.layout, job.options)
    if job.method.weights is not None and (weights := weights_of(job)) is not None:
        weights = checked_weights(job, weights.compute()) if is_lazy(weights) else weights
        image.weigh(weights, largest_weight(weights))
    return image


def enhance_array(job: Job, array: Array, call: _core.Call | None) -> Array:
    image = image_for(job, array)
    canvas = Canvas(image, job.output)
    if array.size == 0:
        return canvas.paint(())
    if call is None:
        if job.method.basis == "spatial":
            job.method.design(job, canvas, **job.params)
            return canvas.finish()
        if job.options.window is not None:
            pairs = zip(params_by_group(job), measure_image(job, image, job.needs), strict=True)
            return canvas.paint([in_windows(job, params, tones) for params, tones in pairs])
        call = _core.Call(job, [*map(job.designer, params_by_group(job))])
    call.enhance(image, canvas.pixels, canvas.is_new)
    return canvas.finish()


def fit_image(job: Job, image: Image, by_group: Sequence[Params] = ()) -> list[Curve]:
    """A curve for each group of planes. `by_group` saves measuring a reference again."""
    designers = [*map(job.designer, by_group or params_by_group(job))]
    return [*map(job.curve, _core.fit(image, job.grid, designers, job.output))]


def measure_image(job: Job, image: Image, needs: Needs, blocks: bool = False) -> list[Histogram]:
    """A histogram for each group of planes. Unlike tiles, `blocks` share no pixels."""
    return [
        Histogram.of(each, job.origin) for each in _core.histograms(image, job.grid, needs, blocks)
    ]
