"""Histograms are summed over chunks, curves are designed once, and each chunk is mapped."""

# mypy: allow-untyped-calls

from collections.abc import Sequence
from functools import partial
from typing import Any

import dask.array as da
import numpy as np
from dask.base import compute

from .. import _core
from .._model.curve import Curve
from .._model.histogram import Histogram, Needs, Origin
from .._model.types import Array, Output, pixel_type
from .._model.windows import Windows
from .._pixels.canvas import Canvas
from .._pixels.image import Image, is_lazy, is_masked, largest_weight
from .._pixels.layout import Layout, three_axes
from .._pixels.options import Options
from .._scopes.job import Job, Request
from .._scopes.memory import Prepared
from .._scopes.parameters import (
    REFERENCE_NEEDS,
    checked_weights,
    jobs_by_group,
    measure_reference,
    reference_layout,
    weights_of,
)
from .._scopes.stored import apply_curves
from .._scopes.threads import serial
from .._scopes.window import in_windows
from .batches import images_of, stacked
from .graph import MEASURED, constant, task
from .measuring import measured
from .pieces import Piece, Pieces


def enhance_lazily(job: Job, array: Any) -> Any:
    if job.layout.batch:
        return _enhance_batch(job, array)
    if job.method.basis == "spatial":
        raise ValueError(
            f"{job.method.name} couples pixels across the whole image, so it cannot work on the "
            "chunks of a Dask array; compute() the array first, or choose a method that takes grid"
        )
    pieces = Pieces(array, job.layout, job.options)
    meta = _meta(pieces, job.output)
    mappings, reads = _designed(job, array)
    if array.size == 0:
        return da.zeros_like(array, meta.dtype)
    # A pixel may take the curve of a window that it is only just within.
    reach = max(job.options.window or (1,)) - 1
    return pieces.mapped(partial(_paint, job.output), mappings, reach, again=reads, meta=meta)


def _enhance_batch(job: Job, array: Any) -> Any:
    pieces = Pieces(array, job.layout, job.options, weights_of(job))
    meta = _meta(pieces, job.output)
    if array.size == 0:
        return da.zeros_like(array, meta.dtype)
    if not pieces.are_whole_images:
        results = [enhance_lazily(*each) for each in images_of(job, array)]
        return stacked(results, job.layout).rechunk(array.chunks, method="tasks")
    Request(job.method, job.params, job.options).check()
    shared = task(tuple, MEASURED, _references(job))
    return pieces.mapped(partial(_enhance_piece, _bare(job)), shared, 0, again=False, meta=meta)


def _enhance_piece(job: Job, references: Sequence[Histogram], piece: Piece) -> Array:
    job = job._replace(layout=piece.layout, options=piece.options)
    if piece.weights is not None:
        assert job.method.weights is not None
        weights = checked_weights(job, piece.weights)
        job = job._replace(params={**job.params, job.method.weights: weights})
    return Prepared(job, references).enhance(piece.array)


def apply_lazily(curves: Sequence[Curve], array: Any, layout: Layout, options: Options) -> Any:
    pieces = Pieces(array, layout, options)
    meta = _meta(pieces, curves[0].output)
    return pieces.mapped(_apply, constant(curves), 0, again=False, meta=meta)


def fit_chunks(job: Job, array: Any) -> list[list[Curve]]:
    """For each image of a batch, or for the only one."""
    return [*compute(*(_designed(*each)[0] for each in images_of(job, array)))]


def measure_chunks(job: Job, array: Any, needs: Needs) -> list[list[Histogram]]:
    """For each image of a batch, or for the only one."""
    found = [
        measured(Pieces(image, own.layout, own.options), own.origins, own.grid, needs)[0]
        for own, image in images_of(job, array)
    ]
    return [*compute(*found)]


def _designed(job: Job, array: Any) -> tuple[Any, bool]:
    """A Delayed of each group's mapping, and whether it may read the image."""
    weights, largest = weights_of(job), 1.0
    if weights is not None:
        extremes = task(partial(checked_weights, _bare(job)), "weights", _extremes(weights))
        largest = task(largest_weight, "largest", extremes)
    pieces = Pieces(array, job.layout, job.options, weights)
    histograms, reads = measured(pieces, job.origins, job.grid, job.needs, largest)
    return task(partial(_mappings, _bare(job)), MEASURED, histograms, _references(job)), reads


def _bare(job: Job) -> Job:
    """Without its arrays, so that they do not travel with every design."""
    params = dict(job.params)
    for name in (job.method.reference, job.method.weights):
        if name is not None and hasattr(params[name], "shape"):
            params[name] = np.ones(1)
    return job._replace(params=params, options=job.options._replace(mask=None))


def _references(job: Job) -> Any:
    """A Delayed of the histograms of the job's reference image. Mistakes are raised at once."""
    if job.method.reference is None:
        return ()
    reference = job.params[job.method.reference]
    if not is_lazy(reference):
        found = measure_reference(job, job.layout.color, job.layout)
        jobs_by_group(job, found)
        return constant(found)
    layout, options = reference_layout(job, job.layout.color, job.layout)
    jobs_by_group(job, layout.groups)
    origins = [Origin(pixel_type(reference.dtype, "image"))] * len(layout.groups)
    return measured(Pieces(reference, layout, options), origins, (), REFERENCE_NEEDS)[0]


def _extremes(weights: Any) -> Any:
    if not weights.size:
        return [0]
    ends = [weights.min() + 0.0, weights.max() + 0.0]
    return (
        [each.to_delayed(optimize_graph=False).item() for each in ends]
        if is_lazy(weights)
        else ends
    )


def _mappings(
    job: Job, histograms: Sequence[Histogram], references: Sequence[Histogram]
) -> list[Curve | Windows]:
    pairs = zip(jobs_by_group(job, references), histograms, strict=True)
    if job.options.window is not None:
        return [in_windows(own, tones) for own, tones in pairs]
    shape = three_axes(job.layout.space)
    with serial():
        return [
            job.curve(_core.design(own.designer(), tones, job.output, shape))
            for own, tones in pairs
        ]


def _meta(pieces: Pieces, output: Output) -> Array:
    """An empty chunk of the result. Making it raises the errors that do not depend on pixels."""
    layout = pieces.layout
    shape = tuple(n if axis == layout.axis else 0 for axis, n in enumerate(layout.shape))
    sample: Any = np.empty(shape, pieces.array.dtype)
    sample = np.ma.MaskedArray(sample) if is_masked(pieces.array._meta) else sample
    return Canvas(Image(sample, layout._replace(shape=shape), pieces.options), output).paint(())


def _paint(output: Output, mappings: Sequence[Curve | Windows], piece: Piece) -> Array:
    return Canvas(piece.image(), output).paint(mappings)[piece.core]


def _apply(curves: Sequence[Curve], piece: Piece) -> Array:
    return apply_curves(curves, piece.image())
