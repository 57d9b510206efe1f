"""From histograms to curves: what happens around every method's design."""

from typing import Any

import numpy as np

from .._methods.registry import Method, Params
from .._model.checks import Position
from .._model.distribution import Distribution, Origin
from .._model.levels import BYTE_LEVELS, Levels
from .._model.resolution import enclosing_range, exact_levels, input_range
from .._model.transfer import Design, Transfer
from .._model.types import DType, Output, as_stored, nominal_range
from .._pixels.options import Options
from .job import Job
from .measure import is_whole_bytes, measure, measure_range
from .passes import Measuring
from .sparse_tiles import topped_up


def fitting(job: Job, params: Params, has_gaps: bool) -> Measuring[Transfer]:
    """Measure one group of planes and design its curves.

    `has_gaps` says whether some pixels may be invalid.
    """
    if job.method.basis == "fixed":
        origin = yield from measure_range(job.origin)
        return design_fixed(job.method, params, origin, job.output)
    tones = yield from measure(job.origin, job.method.basis, job.grid, job.statistics(params))
    return design(job.method, params, tones, job.output, job.options, has_gaps, job.layout.space)


def design(
    method: Method,
    params: Params,
    tones: Distribution,
    output: Output,
    options: Options,
    has_gaps: bool = True,
    space: tuple[int, ...] | None = None,
) -> Transfer:
    """`space` is the shape of the image that the tiles cover, if it is known."""
    if tones.is_flat():
        return unchanged(tones, output, options)
    if has_gaps and tones.grid:
        tones = topped_up(tones, space)
    result = method.design(tones, output, **params)
    if isinstance(result, Design) and result.identity:
        return unchanged(tones, output, options)._replace(details=result.details)
    return _transfer(result, tones.levels, output, tones.origin)


def design_fixed(
    method: Method, params: Params, domain: Origin | Levels, output: Output
) -> Transfer:
    """Design at every level of an image's range, or at the levels given."""
    if isinstance(domain, Levels):
        origin, levels = None, domain
    else:
        low, high = input_range(domain, fit_to_data=False)
        origin, levels = domain, exact_levels(domain, low, high) or _dense_levels(low, high)
        params = _positions_as_stored(method, params, domain.dtype)
    return _transfer(method.design(levels, output, **params), levels, output, origin)


def unchanged(tones: Distribution, output: Output, options: Options) -> Transfer:
    """The straight line, which keeps every pixel as it is unless the type or range changes."""
    origin, levels = tones.origin, tones.levels
    identity = False
    if origin is not None and origin.in_range is None:
        low, high = enclosing_range(origin)
        kept = output.dtype == origin.dtype and options.out_range is None
        identity = kept and output[:2] == nominal_range(origin.dtype, origin.bits)
        output = output._replace(low=low, high=high) if identity else output
        if is_whole_bytes(origin):
            levels = BYTE_LEVELS
        else:
            # With a knot at the image's one tone, interpolation cannot round it.
            fine = tones.pooled()
            levels = Levels.at([low, high], fine.levels.positions[fine.counts > 0][:1])
    same_range = (levels.low, levels.high) == output[:2]
    line = levels.positions if same_range else output.at(levels.fractions)
    values = np.tile(line, (*tones.grid, 1))
    return _transfer(values, levels, output, origin)._replace(identity=identity)


def _positions_as_stored(method: Method, params: Params, dtype: DType) -> Params:
    """So that a float32 pixel set to 0.1 is at a threshold of 0.1, and not just above it."""
    stored = dict(params)
    for name, value in params.items():
        if value is not None and isinstance(method.parameters[name].check, Position):
            stored[name] = as_stored(value, dtype) or value
    return stored


def _transfer(result: Any, levels: Levels, output: Output, origin: Origin | None) -> Transfer:
    dtype = None if origin is None else origin.dtype
    if not isinstance(result, Design):
        return Transfer(levels, result, output, dtype)
    return Transfer(
        result.levels or levels,
        result.values,
        result.output or output,
        dtype,
        result.chroma,
        result.details,
    )


def _dense_levels(low: float, high: float) -> Levels:
    """Knots between which a smooth curve is straight to about one part in ten million.

    They crowd toward the low end, where roots and logarithms are steep.
    """
    near = (high - low) * np.exp(np.arange(-32, 0, 1 / 400))
    return Levels.at(np.linspace(low, high, 8193), np.minimum(low + near, high))
