"""Calls that were checked before.

On a small image, checking the arguments would take longer than the pixels do, and most programs
make the same call again and again.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._core import Designer
from .._methods.registry import METHODS, Method
from .._model.types import DType
from .job import Job, parse_request

_MOST_KEPT = 256
# These cannot change, and keep nothing large alive.
_PLAIN = (int, float, str, type, type(None), np.number, np.dtype)


class Checked(NamedTuple):
    job: Job
    # One for each group of planes; none if the scope has no use for them or they depend on pixels.
    designers: Sequence[Designer]


_recent: dict[tuple[Any, ...], Checked] = {}


def checked_call(
    method: Method, shape: tuple[int, ...], dtype: DType, given: dict[str, Any]
) -> Checked:
    # 2 and 2.0 are equal, but only one is a grid.
    kinds = (
        [(*map(type, value),) if type(value) is tuple else type(value) for value in given.values()]
        if given
        else ()
    )
    key = (method, shape, dtype, *given.items(), *kinds)
    try:
        return _recent[key]
    except (KeyError, TypeError):  # An array has no hash.
        pass
    job = parse_request(method, {**given}).job(shape, dtype)
    has_designers = (
        method.basis != "spatial" and job.options.window is None and method.reference is None
    )
    checked = Checked(
        job, [job.designer(job.params)] * len(job.layout.groups) if has_designers else ()
    )
    if METHODS.get(method.name) is method and all(map(_is_plain, given.values())):
        if len(_recent) >= _MOST_KEPT:
            _recent.clear()
        _recent[key] = checked
    return checked


def _is_plain(value: Any) -> bool:
    return all(isinstance(each, _PLAIN) for each in (value if type(value) is tuple else [value]))
