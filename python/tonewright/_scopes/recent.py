"""Calls that were checked before.

On a small image, checking the arguments would take longer than the pixels do, and most programs
make the same call again and again.
"""

from typing import Any, TypeAlias

import numpy as np

from .. import _core
from .._methods.registry import METHODS, Method
from .._model.types import DType
from .job import Job, parse_request

_MOST_KEPT = 256
# These cannot change, and keep nothing large alive.
_PLAIN = (int, float, str, type, type(None), np.number, np.dtype)


# The engine's form of a job is absent if the scope has no use for it, or it depends on pixels.
Checked: TypeAlias = tuple[Job, _core.Call | None]

_recent: dict[tuple[Any, ...], Checked] = {}


def checked_call(
    method: Method, shape: tuple[int, ...], dtype: DType, given: dict[str, Any]
) -> Checked:
    key: tuple[Any, ...] = (method, shape, dtype)
    for name, value in given.items():
        # 2 and 2.0 are equal, but only one is a grid.
        key += (
            (name, value, *map(type, value)) if type(value) is tuple else (name, value, type(value))
        )
    try:
        return _recent[key]
    except (KeyError, TypeError):  # An array has no hash.
        pass
    job = parse_request(method, {**given}).job(shape, dtype)
    has_designers = (
        method.basis != "spatial" and job.options.window is None and method.reference is None
    )
    designers = [job.designer(job.params)] * len(job.layout.groups) if has_designers else None
    checked = job, None if designers is None else _core.Call(job, designers)
    if METHODS.get(method.name) is method and all(map(_is_plain, given.values())):
        if len(_recent) >= _MOST_KEPT:
            _recent.clear()
        _recent[key] = checked
    return checked


def _is_plain(value: Any) -> bool:
    return all(isinstance(each, _PLAIN) for each in (value if type(value) is tuple else [value]))
