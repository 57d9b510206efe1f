"""The sliding-window scope: a curve for each pixel. Each job here is that of one group."""

from .. import _core
from .._model.curve import Chroma, Curve, Mix
from .._model.histogram import Histogram
from .._model.levels import Levels
from .._model.windows import Windows
from .job import Job


def windows_for(job: Job) -> Windows:
    """All about them that does not depend on the pixels."""
    assert job.method.window is not None
    assert job.options.window is not None
    rule, output = job.method.window(job.params, job.origin, job.output)
    levels = Levels(0.0, 1.0, 2)
    return Windows(job.options.window, levels, rule, output, Chroma(), job.options.blend_tiles)


def in_windows(job: Job, tones: Histogram) -> Windows | Curve:
    """How to map the chunks of an image with this histogram."""
    windows = windows_for(job)
    found = _core.fit_windows(windows, job.designer(), tones, job.output)
    if not isinstance(found, tuple):
        return job.curve(found)
    black, saturation, mix = found
    return windows._replace(levels=tones.levels, chroma=Chroma(black, saturation), mix=Mix.of(mix))
