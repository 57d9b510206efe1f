"""The scope of a video: each frame is measured alone, and its curves are smoothed over time."""

from collections.abc import Sequence

from .._model.transfer import Transfer
from .._model.types import Array
from .._pixels.canvas import Canvas
from .._pixels.image import Image
from .apply import apply
from .job import Job
from .memory import fit_image
from .reference import params_by_group
from .video_curves import followed
from .video_scenes import Scene


class Stream:
    """Frames of one shape and type. A frame that is refused leaves it as it was."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._params = params_by_group(job)
        self._scene = Scene()
        self._transfers: Sequence[Transfer] = ()

    def enhance(self, frame: Array) -> Array:
        job = self.job
        image = Image(frame, job.layout, job.options)
        canvas = Canvas(image, job.options, job.output)
        if frame.size == 0:
            return canvas.finish()
        transfers = fit_image(job, image, self._params)
        if steps := self._scene.see(image):
            transfers = list(map(followed, self._transfers, transfers, steps, job.layout.groups))
        self._transfers = transfers
        return apply(transfers, canvas)
