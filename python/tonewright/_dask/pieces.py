"""Running a function on each chunk of an image, with its mask, its weights and a halo."""

# mypy: allow-untyped-calls

from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

import dask.array as da
import numpy as np
from dask.array.overlap import ensure_minimum_chunksize, overlap

from .._core import Chunk, Plan
from .._plan.arguments import Arguments
from .._plan.arrays import Inputs, aligned, as_array, as_mask, inputs_of, is_lazy
from .._plan.threads import Serial
from .._plan.types import Array, DType, Shape, pixel_type
from .graph import reread, unique
from .plans import in_space

_Lengths: TypeAlias = tuple[tuple[int, ...], ...]


class Piece(NamedTuple):
    """A chunk with its halo."""

    array: Array
    mask: Array | None
    weights: Array | None
    chunk: Chunk
    # Indexes the array to leave out the halo.
    core: tuple[slice, ...]

    def inputs(self) -> Inputs:
        return inputs_of(self.array, self.mask, self.weights)


def companions(arguments: Arguments, plan: Plan) -> tuple[Any, Any]:
    """The mask and the weights, with all of the image's axes. Each may be None."""
    mask, weights = arguments.given.get("mask"), arguments.weights
    return (
        None if mask is None else aligned(plan, "mask", as_mask(mask), by_channel=True),
        None if weights is None else aligned(plan, arguments.weights_name, weights),
    )


# Is given what all chunks share, and one of them.
Work: TypeAlias = Callable[[Any, Piece], Any]


class Pieces:
    """A Dask image, and its companions."""

    def __init__(self, array: Any, plan: Plan, mask: Any = None, weights: Any = None) -> None:
        self.array, self._channel_axis = array, plan.channel_axis
        self._space = in_space(plan, range(array.ndim))
        arrays = {"array": array, "mask": mask, "weights": weights}
        self._arrays = {name: each for name, each in arrays.items() if each is not None}
        for name, each in self._arrays.items():
            if not is_lazy(each):
                lengths = self._along(each, self._lengths(0))
                self._arrays[name] = da.from_array(each, lengths, unique(name))

    @property
    def are_whole_images(self) -> bool:
        return all(len(self._lengths(0)[axis]) == 1 for axis in self._space)

    def mapped(self, work: Work, shared: Any, reach: int, again: bool, meta: Array) -> Any:
        """The image made of what `work` returns for each core.

        `shared` is a Delayed, `reach` the width of the halo, and `again` says whether an earlier
        pass has read the image.
        """
        lengths = self._lengths(reach)
        result = self._each(work, shared, reach, again, "apply", chunks=lengths, meta=meta)
        return result.rechunk(self.array.chunks, method="tasks") if result.size else result

    def reduced(
        self, work: Work, merge: Callable[[list[Any]], Any], shared: Any, reach: int
    ) -> Any:
        """A Delayed of what `work` returns, merged. If `shared` is None, so is this."""
        meta = np.empty((0,) * self.array.ndim, object)
        ones = tuple((1,) * len(along) for along in self._lengths(reach))
        results = self._each(work, shared, reach, True, "measure", chunks=ones, meta=meta)
        combine = partial(_merged, merge)
        merged = da.reduction(
            results,
            _as_it_is,
            combine,
            keepdims=True,
            dtype=object,
            concatenate=False,
            name="tonewright-merge",
            meta=meta,
        )
        return merged.to_delayed(optimize_graph=False).item()

    def _each(
        self, work: Work, shared: Any, reach: int, again: bool, name: str, **result: Any
    ) -> Any:
        lengths = self._lengths(reach)
        depths = self._depths(reach, lengths)
        arrays = []
        for each in self._arrays.values():
            each = each.rechunk(self._along(each, lengths), method="tasks")
            if any(depths):
                each = overlap(each, depths, "none", allow_rechunk=False)
            arrays.append(reread(each, shared) if again else each)
        edges = tuple((0, *accumulate(along)) for along in lengths)
        names = tuple(self._arrays)
        dtype = pixel_type(self.array.dtype, "image")
        cutter = _Cutter(work, dtype, self._space, edges, depths, names)
        return da.map_blocks(cutter, *arrays, shared, name=unique(name), **result)

    def _lengths(self, reach: int) -> _Lengths:
        """Chunks that hold all channels, are not empty, and can supply their neighbours' halos."""
        lengths = []
        for axis, (along, total) in enumerate(
            zip(self.array.chunks, self.array.shape, strict=True)
        ):
            least = max(1, reach if axis in self._plane() else 1)
            whole = axis == self._channel_axis or total <= least
            along = tuple(filter(None, along))
            lengths.append((total,) if whole else tuple(ensure_minimum_chunksize(least, along)))
        return tuple(lengths)

    def _depths(self, reach: int, lengths: _Lengths) -> tuple[int, ...]:
        return tuple(
            reach if axis in self._plane() and len(along) > 1 else 0
            for axis, along in enumerate(lengths)
        )

    def _plane(self) -> tuple[int, ...]:
        """The axes of rows and columns: neighbourhoods never reach into another slice."""
        return self._space[-2:]

    def _along(self, array: Any, lengths: _Lengths) -> _Lengths:
        """The image's chunks, but along axes where a mask or weights have one value for all."""
        pairs = zip(lengths, array.shape, strict=True)
        return tuple(along if sum(along) == total else (1,) for along, total in pairs)


class _Cutter(NamedTuple):
    """The task of every chunk: works out where it lies, and does the work on Dask's thread."""

    work: Work
    dtype: DType
    # The axes of space.
    space: Shape
    edges: _Lengths
    depths: tuple[int, ...]
    # Of the arrays that the task is given.
    names: tuple[str, ...]

    def __call__(self, *inputs: Any, block_id: tuple[int, ...] = ()) -> Any:
        *chunks, shared = inputs
        if shared is None:
            return None
        arrays = dict(zip(self.names, map(as_array, chunks), strict=True))
        origin, shape, core = [], [], []
        for edges, depth, block in zip(self.edges, self.depths, block_id, strict=True):
            begin, end = edges[block : block + 2]
            origin.append(max(begin - depth, 0))
            shape.append(min(end + depth, edges[-1]) - origin[-1])
            core.append(slice(begin - origin[-1], end - origin[-1]))
        array = arrays["array"]
        if array.shape != tuple(shape):
            raise ValueError(f"chunk {block_id} has shape {array.shape}, not {tuple(shape)}")
        if pixel_type(array.dtype, f"chunk {block_id}") != self.dtype:
            raise TypeError(
                f"chunk {block_id} has type {array.dtype}, but its Dask array declares "
                f"{self.dtype}; pass the right dtype where the array is made"
            )
        chunk = Chunk(
            self._in_three_axes(origin, 0),
            self._in_three_axes([edges[-1] for edges in self.edges], 1),
            self._in_three_axes([part.start for part in core], 0),
            self._in_three_axes([part.stop for part in core], 1),
        )
        piece = Piece(array, arrays.get("mask"), arrays.get("weights"), chunk, tuple(core))
        with Serial():
            return self.work(shared, piece)

    def _in_three_axes(self, per_axis: list[int], missing: int) -> Shape:
        return (missing,) * (3 - len(self.space)) + tuple(per_axis[axis] for axis in self.space)


def _as_it_is(result: Any, axis: Any, keepdims: bool) -> Any:
    return result


def _merged(merge: Callable[[list[Any]], Any], nested: Any, axis: Any, keepdims: bool) -> Any:
    results = list(_leaves(nested))
    return None if results[0] is None else merge(results)


def _leaves(nested: Any) -> Iterator[Any]:
    if isinstance(nested, list):
        for each in nested:
            yield from _leaves(each)
    else:
        yield nested
