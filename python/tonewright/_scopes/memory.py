"""The scopes of an array in memory: the whole image, a grid of tiles, windows, and a batch."""

from collections.abc import Sequence

from .. import _core
from .._model.curve import Curve
from .._model.histogram import Histogram, Needs
from .._model.types import Array
from .._pixels.canvas import Canvas
from .._pixels.image import Image, is_lazy
from .job import Job
from .parameters import checked_weights, jobs_by_group, weights_of
from .window import windows_for


class Prepared:
    """A job, and once it has been needed, the engine's form of it. Threads can share it."""

    __slots__ = ("_call", "_references", "job")

    def __init__(self, job: Job, references: Sequence[Histogram] = ()) -> None:
        self.job, self._references = job, references
        self._call: _core.Call | None = None

    def enhance(self, array: Array) -> Array:
        job = self.job
        image = image_for(job, array)
        canvas = Canvas(image, job.output)
        if job.method.basis != "spatial":
            (self._call or self._new_call()).enhance(image, canvas.pixels, canvas.is_new)
        elif array.size == 0:
            return canvas.paint(())
        else:
            job.method.design(job, canvas, **job.params)
        return canvas.finish()

    def _new_call(self) -> _core.Call:
        jobs = jobs_by_group(self.job, self._references)
        windows = [] if self.job.options.window is None else [*map(windows_for, jobs)]
        call = self._call = _core.Call(self.job, [each.designer() for each in jobs], windows)
        return call


def image_for(job: Job, array: Array) -> Image:
    image = Image(array, job.layout, job.options)
    if job.method.weights is not None and (weights := weights_of(job)) is not None:
        image.weigh(checked_weights(job, weights.compute()) if is_lazy(weights) else weights)
    return image


def fit_image(jobs: Sequence[Job], image: Image) -> list[Curve]:
    """A curve for each group of planes, given the job of each."""
    job = jobs[0]
    designers = [each.designer() for each in jobs]
    return [*map(job.curve, _core.fit(image, job.grid, designers, job.output))]


def measure_image(job: Job, image: Image, needs: Needs, blocks: bool = False) -> list[Histogram]:
    """A histogram for each group of planes. Unlike tiles, `blocks` share no pixels."""
    return [*map(Histogram.of, _core.histograms(image, job.grid, needs, blocks), job.origins)]
