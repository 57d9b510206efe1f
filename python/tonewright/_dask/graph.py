"""Tasks, and reading a Dask array once more rather than keeping it in memory since the last pass.

`dask.graph_manipulation.bind` is meant for the latter, but it breaks the graphs of sliced and
rechunked arrays, and cannot skip a pass that turns out not to be needed.
"""

# mypy: allow-untyped-calls

import enum
import uuid
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import dask.array as da
from dask.base import compute
from dask.core import flatten, get, istask
from dask.delayed import Delayed, delayed
from dask.highlevelgraph import HighLevelGraph, MaterializedLayer
from dask.task_spec import GraphNode, Task, TaskRef

# Names the tasks of finished measurements. They are small, and never computed twice.
MEASURED = "measured"


class Unread(enum.Enum):
    CHUNK = "a chunk of a pass that was skipped"


def unique(name: str) -> str:
    return f"tonewright-{name}-{uuid.uuid4().hex}"


def task(function: Callable[..., Any], name: str, *inputs: Any) -> Any:
    return delayed(function)(*inputs, dask_key_name=unique(name))


def constant(value: Any) -> Any:
    """One key for all tasks, so that each worker is sent the value once."""
    return task(partial(_given, value), MEASURED)


def _given(value: Any) -> Any:
    return value


def with_measurements_done(array: Any) -> Any:
    """The same array, with what was measured for it computed now and held in its graph."""
    graph = array.__dask_graph__()
    names = [name for name in graph.layers if name.startswith(f"tonewright-{MEASURED}")]
    layers, needs = dict(graph.layers), dict(graph.dependencies)
    for name, value in zip(names, compute(*(Delayed(name, graph) for name in names)), strict=True):
        layers[name] = MaterializedLayer({name: Task(name, partial(_given, value))})
        needs[name] = set()
    graph = HighLevelGraph(layers, needs).cull_layers([array.name])
    return da.Array(graph, array.name, array.chunks, meta=array._meta)


def reread(array: Any, after: Any) -> Any:
    """The same array from tasks of its own, which wait for the Delayed `after`.

    If that is None, they do nothing and give `Unread.CHUNK`. Data that is held in the graph or
    persisted on a cluster is shared, not copied.
    """
    graph = array.__dask_graph__()
    layers = _layers_behind(array.name, graph)
    tasks = {key: work for layer in layers.values() for key, (work, _) in layer.items()}
    # A peer-to-peer shuffle is known to the scheduler by its keys, so it cannot be repeated.
    if not tasks or any(getattr(work, "block_fusion", False) for work in tasks.values()):
        return array

    token = uuid.uuid4().hex
    new_layers = {**graph.layers, **after.dask.layers}
    needs = {**graph.dependencies, **after.dask.dependencies}
    for name, layer in layers.items():
        repeats: dict[Any, Any] = {}
        for key, (work, inputs) in layer.items():
            refs = [TaskRef(_renamed(each, token) if each in tasks else each) for each in inputs]
            if not any(each in tasks for each in inputs):
                repeat = partial(_run_first, key, work, inputs)
                refs.insert(0, TaskRef(after.key))
            else:
                repeat = partial(_run_next, key, work, inputs)
            repeats[_renamed(key, token)] = Task(_renamed(key, token), repeat, *refs)
        if name == array.name:
            for key in set(flatten(array.__dask_keys__())) - tasks.keys():
                repeats[_renamed(key, token)] = Task(_renamed(key, token), _given, TaskRef(key))
        new_name, old_needs = _renamed(name, token), graph.dependencies[name]
        new_layers[new_name] = MaterializedLayer(repeats, graph.layers[name].annotations)
        needs[new_name] = {name, after.key, *old_needs}
        needs[new_name] |= {_renamed(each, token) for each in old_needs if each in layers}
    graph = HighLevelGraph(new_layers, needs)
    return da.Array(graph, _renamed(array.name, token), array.chunks, meta=array._meta)


def _layers_behind(name: str, graph: Any) -> dict[str, dict[Any, tuple[Any, tuple[Any, ...]]]]:
    """Each task with its inputs, in this layer and those behind it. Data is left out."""
    names, waiting = set(), [name]
    while waiting:
        name = waiting.pop()
        if name not in names and not name.startswith(f"tonewright-{MEASURED}"):
            names.add(name)
            waiting.extend(graph.dependencies[name])
    edge = {each for name in names for each in graph.dependencies[name]} - names
    keys = {key for name in names | edge for key in graph.layers[name]}
    layers: dict[str, dict[Any, Any]] = {name: {} for name in names}
    for name, layer in layers.items():
        for key, work in graph.layers[name].items():
            inputs = set(_inputs(work, keys))
            # A persisted chunk refers to its own key.
            if key not in inputs and (inputs or istask(work)):
                layer[key] = work, tuple(inputs)
    return layers


def _inputs(work: Any, keys: set[Any]) -> Iterator[Any]:
    """Dask still makes some tasks as tuples, in which anything equal to a key stands for it."""
    if isinstance(work, GraphNode):
        yield from work.dependencies
    elif isinstance(work, TaskRef):
        yield work.key
    elif _is_among(work, keys):
        yield work
    elif isinstance(work, list | tuple | dict):
        for part in work.values() if isinstance(work, dict) else work:
            yield from _inputs(part, keys)


def _is_among(value: Any, keys: set[Any]) -> bool:
    try:
        return value in keys
    except TypeError:  # It cannot be hashed.
        return False


def _renamed(key: Any, token: str) -> Any:
    if isinstance(key, tuple):
        return (_renamed(key[0], token), *key[1:])
    return f"{key}-{token}"


def _run_first(key: Any, work: Any, inputs: tuple[Any, ...], after: Any, *values: Any) -> Any:
    return Unread.CHUNK if after is None else _run_next(key, work, inputs, *values)


def _run_next(key: Any, work: Any, inputs: tuple[Any, ...], *values: Any) -> Any:
    if any(value is Unread.CHUNK for value in values):
        return Unread.CHUNK
    known = dict(zip(inputs, values, strict=True))
    return work(known) if isinstance(work, GraphNode) else get({key: work}, [key], known)[0]
