"""The sliding-window scope: a curve for each pixel."""

from .. import _core
from .._methods.registry import Params
from .._model.curve import Curve
from .._model.histogram import Histogram
from .._model.windows import Windows
from .job import Job


def in_windows(job: Job, params: Params, tones: Histogram) -> Windows | Curve:
    """How to map one group of planes, given its histogram."""
    assert job.method.window is not None
    assert job.options.window is not None
    rule, output = job.method.window(params, job.origin, job.output)
    # An image of one tone gets the same straight line as in any other scope.
    if line := _core.line_if_flat(tones, job.output):
        return job.curve(line)
    # Colours lose the veil that one curve for the whole image would remove.
    whole = job.curve(_core.design(job.designer(params), tones, job.output, None))
    return Windows(job.options.window, tones.levels, rule, output, whole.chroma, whole.is_blended)
