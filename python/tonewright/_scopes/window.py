"""The sliding-window scope: a curve for each pixel."""

from .._pixels.canvas import Canvas
from .job import Job


def enhance_in_windows(job: Job, canvas: Canvas) -> None:
    raise NotImplementedError("window= is not available yet")
