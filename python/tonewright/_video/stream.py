"""One video, frame by frame."""

from collections.abc import Sequence

from .._model.curve import Curve
from .._model.types import Array
from .._pixels.canvas import Canvas
from .._scopes.job import Job
from .._scopes.memory import fit_image, image_for
from .._scopes.parameters import jobs_by_group
from .curves import followed
from .scenes import Scene


class Stream:
    """Frames of one shape and type. A frame that is refused leaves it as it was."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._jobs = jobs_by_group(job)
        self._scene = Scene()
        self._curves: Sequence[Curve] = ()

    def enhance(self, frame: Array) -> Array:
        job = self.job
        image = image_for(job, frame)
        canvas = Canvas(image, job.output)
        if frame.size == 0:
            return canvas.paint(())
        curves = fit_image(self._jobs, image)
        if steps := self._scene.see(image):
            curves = list(map(followed, self._curves, curves, steps, job.layout.groups))
        self._curves = curves
        return canvas.paint(curves)
