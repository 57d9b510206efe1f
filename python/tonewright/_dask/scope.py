"""Histograms are summed over chunks, curves are designed once, and each chunk is mapped."""

# mypy: allow-untyped-calls

from collections.abc import Sequence
from functools import partial
from typing import Any, TypeAlias

import dask.array as da
import numpy as np
from dask.base import compute

from .. import _core
from .._core import Chunk, Curve, CurveSet, Histogram, Levels, Plan, Windows
from .._plan.arguments import Arguments
from .._plan.arrays import inputs_of, is_lazy, is_masked, masked_like
from .._plan.threads import Serial
from .._plan.types import Array, DType, Shape
from .batches import images_of, stacked
from .graph import MEASURED, constant, task
from .measuring import measured
from .pieces import Piece, Pieces, companions
from .plans import Portable, bare, with_references

# A plan, and the mapping of each group of planes.
_Design: TypeAlias = tuple[Portable, list[Curve | Windows]]


def run_lazily(arguments: Arguments, array: Any) -> Any:
    portable = Portable.of(bare(arguments), array)
    plan, method = portable.plan, arguments.signature.method
    if method is not None and plan.batch_axes:
        return _run_batch(arguments, plan, array)
    if method is not None and method.is_spatial:
        raise ValueError(
            f"{method.name} couples pixels across the whole image, so it cannot work on the "
            "chunks of a Dask array; compute() the array first, or choose a method that takes grid"
        )
    pieces, meta = Pieces(array, plan, companions(arguments, plan)[0]), _meta(plan, array)
    if method is None:
        return pieces.mapped(_apply, constant(portable), 0, again=False, meta=meta)
    design, reads = _designed(arguments, array)
    if array.size == 0:
        return da.zeros_like(array, meta.dtype)
    # A pixel may take the curve of a window that it is only just within.
    reach = max(arguments.settings.get("window") or (1,)) - 1
    return pieces.mapped(_paint, design, reach, again=reads, meta=meta)


def _run_batch(arguments: Arguments, plan: Plan, array: Any) -> Any:
    pieces, meta = Pieces(array, plan, *companions(arguments, plan)), _meta(plan, array)
    if array.size == 0:
        return da.zeros_like(array, meta.dtype)
    if not pieces.are_whole_images:
        results = [run_lazily(*each) for each in images_of(arguments, plan, array)]
        return stacked(results, plan).rechunk(array.chunks, method="tasks")
    shared = task(
        partial(with_references, bare(arguments)), MEASURED, _references(arguments, array)
    )
    return pieces.mapped(_run_on_whole_images, shared, 0, again=False, meta=meta)


def fit_chunks(arguments: Arguments, array: Any) -> list[CurveSet]:
    """For each image of a batch, or for the only one."""
    plan = Portable.of(bare(arguments), array).plan
    designs = compute(*(_designed(*each)[0] for each in images_of(arguments, plan, array)))
    return [plan.kept(curves) for _, curves in designs]


def measure_chunks(arguments: Arguments, plan: Plan, array: Any) -> list[list[Histogram]]:
    """For each image of a batch, or for the only one."""
    return [*compute(*(_measured(*each)[0] for each in images_of(arguments, plan, array)))]


def _measured(arguments: Arguments, array: Any) -> tuple[Any, bool]:
    portable = Portable.of(bare(arguments), array)
    (mask, weights), largest = companions(arguments, portable.plan), 1.0
    if weights is not None:
        find = partial(_core.largest_weight, arguments.weights_name)
        largest = task(find, "largest", _extremes(weights))
    return measured(Pieces(array, portable.plan, mask, weights), portable, largest)


def _designed(arguments: Arguments, array: Any) -> tuple[Any, bool]:
    """A Delayed of a _Design, and whether it may read the image."""
    histograms, reads = _measured(arguments, array)
    design = partial(_design, bare(arguments), array.shape, array.dtype)
    return task(design, MEASURED, histograms, _references(arguments, array)), reads


def _references(arguments: Arguments, array: Any) -> Any:
    """A Delayed of the histograms of the reference image. Mistakes are raised at once."""
    if arguments.signature.reference is None:
        return ()
    if (reference := arguments.lazy_reference) is not None:
        formats = array.shape, reference.shape, reference.dtype
        portable = Portable(partial(bare(arguments).reference_plan, *formats))
        known = [Histogram(Levels(0, 1, 2), np.ones(2))] * portable.plan.group_count
        found = measured(Pieces(reference, portable.plan), portable)[0]
    else:
        known = arguments.references(array.shape)
        found = constant(known)
    with_references(bare(arguments), known).plan(array.shape, array.dtype)
    return found


def _extremes(weights: Any) -> Any:
    if not weights.size:
        return [0]
    ends = [weights.min() + 0.0, weights.max() + 0.0]
    return (
        [each.to_delayed(optimize_graph=False).item() for each in ends]
        if is_lazy(weights)
        else ends
    )


def _design(
    arguments: Arguments,
    shape: Shape,
    dtype: DType,
    histograms: Sequence[Histogram],
    references: Sequence[Histogram],
) -> _Design:
    plan = with_references(arguments, references).plan(shape, dtype)
    with Serial():
        mappings = [plan.mapping_for(*each) for each in enumerate(histograms)]
    # Painting needs no reference.
    return Portable(partial(arguments.plan, shape, dtype)), mappings


def _meta(plan: Plan, array: Any) -> Array:
    """An empty chunk of the result. Making it raises the errors that do not depend on pixels."""
    shape = tuple(n if axis == plan.channel_axis else 0 for axis, n in enumerate(plan.shape))
    sample: Any = np.empty(shape, array.dtype)
    sample = np.ma.MaskedArray(sample) if is_masked(array._meta) else sample
    nowhere = Chunk((0, 0, 0), (1, 1, 1), (0, 0, 0), (0, 0, 0))
    return masked_like(sample, plan.paint([], inputs_of(sample), None, nowhere))


def _paint(design: _Design, piece: Piece) -> Array:
    portable, mappings = design
    result = portable.plan.paint(mappings, piece.inputs(), None, piece.chunk)
    return masked_like(piece.array, result)[piece.core]


def _apply(portable: Portable, piece: Piece) -> Array:
    return masked_like(piece.array, portable.plan.run(piece.inputs(), None, piece.chunk))


def _run_on_whole_images(arguments: Arguments, piece: Piece) -> Array:
    plan = arguments.plan(piece.array.shape, piece.array.dtype)
    return masked_like(piece.array, plan.run(piece.inputs(), None, None))
