"""The scope of a histogram that was counted earlier, or made by the caller."""

from .. import _core
from .._model.curve import Curve
from .._model.histogram import Histogram
from .._model.types import UINT8, Output
from .._pixels.canvas import output_for
from .job import Request
from .parameters import measure_reference


def fit_counts(request: Request, tones: Histogram) -> Curve:
    """One made from counts is solved at its own levels, with as many levels out."""
    method, params, options = request
    origin = tones.origin
    if origin is not None:
        output = output_for(origin.dtype, options._replace(bits=origin.bits))
    elif options.out_dtype is not None:
        output = output_for(UINT8, options)
    else:
        output = Output(*options.out_range or (0.0, tones.levels.size - 1.0))
        output = output._replace(amount=options.amount)
    if (name := method.reference) is not None:
        reference, *others = measure_reference(request, method.color)
        if others:
            raise ValueError(f"{name} must have one channel, or be RGB, to fit one histogram")
        params = {**params, name: reference}
    designer = method.designer(params, origin, output)
    if method.basis != "fixed" and origin is not None and not tones.grid:
        tones = Histogram.of(_core.prepared(tones, designer.needs), origin)
    found = _core.design(designer, tones, output, None)
    curve = Curve.of(found, None if origin is None else origin.dtype, output.dtype)
    return curve._replace(is_blended=options.blend_tiles)
