"""Reading a Dask array once more, rather than keeping all of it in memory since the last pass.

`dask.graph_manipulation.bind` is meant for this, but it breaks the graphs of sliced and rechunked
arrays, and cannot skip a pass that turns out not to be needed.
"""

# mypy: allow-untyped-calls

import enum
import uuid
from functools import partial
from typing import Any

import dask.array as da
from dask._task_spec import Alias, DataNode, Task, TaskRef, convert_legacy_graph
from dask.core import flatten
from dask.highlevelgraph import HighLevelGraph, MaterializedLayer

# Begins the keys of finished measurements. They are small, and never computed twice.
MEASURED = "tonewright-measured"


class Unread(enum.Enum):
    CHUNK = "a chunk of a pass that was skipped"


def unique(prefix: str) -> str:
    return f"{prefix}-{uuid.uuid4().hex}"


def reread(array: Any, after: Any) -> Any:
    """The same array from tasks of its own, which wait for the Delayed `after`.

    If that is None, they do nothing and give `Unread.CHUNK`. Data that is held in the graph or
    persisted on a cluster is shared, not copied.
    """
    graph = array.__dask_graph__()
    layers = _layers_behind(array.name, graph)
    tasks = {key: task for layer in layers.values() for key, task in layer.items()}
    # A peer-to-peer shuffle is known to the scheduler by its keys, so it cannot be repeated.
    if not tasks or any(task.block_fusion for task in tasks.values()):
        return array

    token = uuid.uuid4().hex
    new_layers = {**graph.layers, **after.dask.layers}
    needs = {**graph.dependencies, **after.dask.dependencies}
    for name, layer in layers.items():
        repeats: dict[Any, Any] = {}
        for key, task in layer.items():
            inputs = tuple(task.dependencies)
            refs = [TaskRef(_renamed(each, token) if each in tasks else each) for each in inputs]
            if not any(each in tasks for each in inputs):
                repeat = partial(_run_first, task, inputs)
                refs.insert(0, TaskRef(after.key))
            else:
                repeat = partial(_run_next, task, inputs)
            repeats[_renamed(key, token)] = Task(_renamed(key, token), repeat, *refs)
        if name == array.name:
            for key in set(flatten(array.__dask_keys__())) - tasks.keys():
                repeats[_renamed(key, token)] = Alias(_renamed(key, token), key)
        new_name, old_needs = _renamed(name, token), graph.dependencies[name]
        new_layers[new_name] = MaterializedLayer(repeats, graph.layers[name].annotations)
        needs[new_name] = {name, after.key, *old_needs}
        needs[new_name] |= {_renamed(each, token) for each in old_needs if each in layers}
    graph = HighLevelGraph(new_layers, needs)
    return da.Array(graph, _renamed(array.name, token), array.chunks, meta=array._meta)


def _layers_behind(name: str, graph: Any) -> dict[str, dict[Any, Any]]:
    """The tasks of this layer and of those it needs, but for plain data and measurements."""
    names, waiting = set(), [name]
    while waiting:
        name = waiting.pop()
        if name not in names and not name.startswith(MEASURED):
            names.add(name)
            waiting.extend(graph.dependencies[name])
    edge = {each for name in names for each in graph.dependencies[name]} - names
    keys = {key for name in names | edge for key in graph.layers[name]}
    return {
        name: {
            key: task
            for key, task in convert_legacy_graph(graph.layers[name], keys).items()
            if not isinstance(task, DataNode)
        }
        for name in names
    }


def _renamed(key: Any, token: str) -> Any:
    if isinstance(key, tuple):
        return (_renamed(key[0], token), *key[1:])
    return f"{key}-{token}"


def _run_first(task: Any, inputs: tuple[Any, ...], after: Any, *values: Any) -> Any:
    return Unread.CHUNK if after is None else _run_next(task, inputs, *values)


def _run_next(task: Any, inputs: tuple[Any, ...], *values: Any) -> Any:
    if any(value is Unread.CHUNK for value in values):
        return Unread.CHUNK
    return task(dict(zip(inputs, values, strict=True)))
