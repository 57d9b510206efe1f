"""Calls that were checked before.

On a small image, checking the arguments would take longer than the pixels do, and most programs
make the same call again and again.
"""

from typing import Any

import numpy as np

from .._methods.registry import METHODS, Method
from .._model.types import DType
from .job import parse_request
from .memory import Prepared

MOST_KEPT = 256
# These cannot change, and keep nothing large alive.
_PLAIN = (int, float, str, type, type(None), np.number, np.dtype)

_recent: dict[tuple[Any, ...], Prepared] = {}


def checked_call(
    method: Method, shape: tuple[int, ...], dtype: DType, given: dict[str, Any]
) -> Prepared:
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
    checked = Prepared(parse_request(method, {**given}).job(shape, dtype))
    if METHODS.get(method.name) is method and all(map(_is_plain, given.values())):
        if len(_recent) >= MOST_KEPT:
            _recent.clear()
        _recent[key] = checked
    return checked


def _is_plain(value: Any) -> bool:
    return all(isinstance(each, _PLAIN) for each in (value if type(value) is tuple else [value]))
