"""The scope of a Dask array: histograms are summed over chunks, and curves designed once."""

# mypy: allow-untyped-calls

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import dask.array as da
import numpy as np
from dask.delayed import delayed

from .._methods.registry import Params
from .._model.distribution import Distribution, Origin
from .._model.transfer import Transfer
from .._model.types import Array, Output, pixel_type
from .._pixels.canvas import Canvas
from .._pixels.image import Image, is_lazy, is_masked
from .chunks_graph import MEASURED, unique
from .chunks_measure import Plan, measured
from .chunks_pieces import Piece, Pieces
from .design import fitting
from .job import Job
from .measure import measure
from .memory import counting
from .passes import Measuring
from .reference import params_by_group, reference_layout
from .reuse import Reuse
from .window import WindowPlan, apply_windows, window_fitting


def enhance_lazily(job: Job, array: Any) -> Any:
    if job.method.basis == "spatial":
        raise ValueError(
            f"{job.method.name} couples pixels across the whole image, so it cannot work on the "
            "chunks of a Dask array; compute() the array first, or choose a method that takes grid"
        )
    pieces = Pieces(array, job.layout, job.options)
    meta = _meta(pieces, job.output)
    window = job.options.window
    plan, designs = _designed(job, array, _fitting if window is None else window_fitting)
    if array.size == 0:
        return da.zeros_like(array, meta.dtype)
    work, reach = partial(_apply_designs, job.output), (window or 1) // 2
    return pieces.mapped(work, designs, reach, again=bool(plan.rounds()), meta=meta)


def apply_lazily(reuse: Reuse, array: Any) -> Any:
    pieces = Pieces(array, reuse.layout, reuse.options)
    meta = _meta(pieces, reuse.transfers[0].output)
    shared = _constant(reuse._replace(options=pieces.options))
    return pieces.mapped(_apply_reuse, shared, 0, again=False, meta=meta)


def fit_chunks(job: Job, array: Any) -> Sequence[Transfer]:
    transfers: Sequence[Transfer] = _designed(job, array, _fitting)[1].compute()
    return transfers


def measure_chunks(job: Job, array: Any) -> Sequence[Distribution]:
    pieces = Pieces(array, job.layout, job.options)
    plan = Plan(job.origin, job.layout.groups, tiled=bool(job.grid), statistics=job.statistics({}))
    start = partial(_for_each, len(plan.groups), counting, job._replace(options=pieces.options))
    found: Sequence[Distribution] = measured(pieces, plan, _constant(start)).compute()
    return found


def _fitting(job: Job, params: Params) -> Measuring[Transfer]:
    # Where no pixel is invalid, looking for gaps changes nothing.
    return fitting(job, params, has_gaps=True)


def _designed(
    job: Job, array: Any, design: Callable[[Job, Params], Measuring[Any]]
) -> tuple[Plan, Any]:
    """How the image is measured, and a Delayed of each group's design.

    Arrays among the parameters are replaced by what a design needs of them, so that they do not
    travel with it: a reference by its histograms, and weights by their extremes.
    """
    params, lazy, weights = dict(job.params), {}, None
    if is_lazy(reference := params.get("reference")):
        lazy["reference"], groups = _measured_reference(reference, job)
        params["reference"] = (None,) * groups
    if hasattr(params.get("importance"), "shape"):
        weights = params["importance"]
        params["importance"] = np.broadcast_to(0, weights.shape)
    by_group = params_by_group(job._replace(params=params))

    if weights is not None:
        weights = weights.astype(np.uint8) if weights.dtype == np.bool_ else weights
        weights = weights.astype(np.float64) if weights.itemsize > 8 else weights
        lazy["importance"] = _extremes(weights)
        by_group = [{**each, "importance": np.ones(1)} for each in by_group]
    pieces = Pieces(array, job.layout, job.options, weights)
    statistics = job.statistics(by_group[0])
    counts = job.method.basis != "fixed"
    plan = Plan(job.origin, job.layout.groups, counts, bool(job.grid), statistics)
    bare = job._replace(params=by_group[0], options=pieces.options)
    start = delayed(partial(_start, design, bare, by_group))(
        **lazy, dask_key_name=unique("tonewright-parameters")
    )
    return plan, measured(pieces, plan, start)


def _start(
    design: Callable[[Job, Params], Measuring[Any]],
    job: Job,
    by_group: Sequence[Params],
    reference: Sequence[Distribution] = (),
    importance: Sequence[Any] = (),
) -> Callable[[], list[Measuring[Any]]]:
    """What starts the measuring, once the lazy parameters are known."""
    if reference:
        by_group = params_by_group(job._replace(params={**job.params, "reference": (*reference,)}))
    if importance:
        checked = job.method.parameters["importance"].check("importance", importance)
        by_group = [{**each, "importance": checked} for each in by_group]
    return partial(_designs, design, job, by_group)


def _designs(
    design: Callable[[Job, Params], Measuring[Any]], job: Job, by_group: Sequence[Params]
) -> list[Measuring[Any]]:
    return [design(job, params) for params in by_group]


def _for_each(groups: int, measuring: Callable[..., Any], *args: Any) -> list[Measuring[Any]]:
    return [measuring(*args) for _ in range(groups)]


def _measured_reference(reference: Any, job: Job) -> tuple[Any, int]:
    """A Delayed of its histograms, and their number."""
    layout, options = reference_layout(reference, job.options, job.layout.color, job)
    origin, groups = Origin(pixel_type(reference.dtype, "reference")), len(layout.groups)
    start = _constant(partial(_for_each, groups, measure, origin, "rank", ()))
    return measured(Pieces(reference, layout, options), Plan(origin, layout.groups), start), groups


def _extremes(weights: Any) -> Any:
    if not weights.size:
        return [0]
    if not is_lazy(weights):
        return [weights.min(), weights.max()]
    return [each.to_delayed(optimize_graph=False).item() for each in (weights.min(), weights.max())]


def _constant(value: Any) -> Any:
    """One key for all tasks, so that each worker is sent the value once."""
    return delayed(partial(_given, value))(dask_key_name=unique(MEASURED))


def _given(value: Any) -> Any:
    return value


def _meta(pieces: Pieces, output: Output) -> Array:
    """An empty chunk of the result. Making it raises the errors that do not depend on pixels."""
    layout = pieces.layout
    shape = tuple(n if axis == layout.axis else 0 for axis, n in enumerate(layout.shape))
    sample: Any = np.empty(shape, pieces.array.dtype)
    sample = np.ma.MaskedArray(sample) if is_masked(pieces.array._meta) else sample
    image = Image(sample, layout._replace(shape=shape), pieces.options)
    return Canvas(image, pieces.options, output).finish()


def _apply_designs(output: Output, designs: Sequence[WindowPlan], piece: Piece) -> Array:
    local = any(not isinstance(each, Transfer) or each.grid for each in designs)
    canvas = Canvas(piece.image(positions_matter=local), piece.options, output)
    for design, group in zip(designs, piece.layout.groups, strict=True):
        apply_windows(design, canvas, group)
    return canvas.finish()[piece.core]


def _apply_reuse(reuse: Reuse, piece: Piece) -> Array:
    here = reuse._replace(options=piece.options, layout=piece.layout)
    return here.apply(piece.array, piece.chunk if reuse.transfers[0].grid else None)
