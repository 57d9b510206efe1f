"""A public function for each method, built from its declaration.

Their signatures have no types, so that `help` can show one at a glance. The types are in the
docstring, and `make stubs` writes them to functions.pyi for editors and type checkers.
"""

import inspect
import re
import textwrap
from collections.abc import Callable
from functools import cache
from typing import Any

from .. import _methods  # noqa: F401 (it declares the methods)
from .._plan.arguments import Arguments
from .._plan.method import METHODS, REQUIRED, Method
from .._plan.options import SHARED
from .._plan.types import Array
from .running import run

_PARAMETERS = "Parameters\n----------\n"
_IMAGE = "An array of any integer or floating-point type, or anything that converts to one."
_RESULT = (
    "The enhanced image. It has the input's shape, and its type unless `out_dtype` or `out` asks "
    "for another. A Dask array gives a Dask array."
)
_WIDTH = 76  # help() indents by four, and a terminal has 80 columns.


def types_of(method: Method) -> dict[str, str]:
    """Each parameter's type, as it is written in Python."""
    own = {n: p.hint for n, p in method.parameters.items()}
    shared = {name: SHARED[name].hint for name in method.signature.options}
    return {"image": "ArrayLike", **own, **shared}


@cache
def _parameter(name: str, keyword_only: bool, default: Any) -> inspect.Parameter:
    kind = (
        inspect.Parameter.KEYWORD_ONLY if keyword_only else inspect.Parameter.POSITIONAL_OR_KEYWORD
    )
    return inspect.Parameter(name, kind, default=default)


def _signature(method: Method) -> inspect.Signature:
    defaults = {name: option.default for name, option in SHARED.items()}
    defaults |= {"grid": method.grid, "luma": method.luma}
    own = [(name, each.keyword_only, each.default) for name, each in method.parameters.items()]
    shared = [(name, True, defaults[name]) for name in method.signature.options]
    return inspect.Signature([_parameter(*p) for p in [("image", False, REQUIRED), *own, *shared]])


@cache
def _entry(name: str, text: str) -> str:
    return f"{name}\n{textwrap.fill(text, _WIDTH, initial_indent='    ', subsequent_indent='    ')}"


def _docstring(method: Method) -> str:
    """The method's own, with the image, the result and the shared options added."""
    text = method.doc
    types = {name: hint.replace("tonewright.", "") for name, hint in types_of(method).items()}
    ends = [text.find(f"\n\n{title}\n---") for title in ("Raises", "References", "Examples")]
    end = min((at for at in ends if at >= 0), default=len(text))
    head, _, own = text[:end].partition(_PARAMETERS)

    def with_types(entries: str) -> str:
        return re.sub(r"(?m)^(\w+).*", lambda names: f"{names[0]} : {types[names[1]]}", entries)

    shared = [_entry(name, SHARED[name].doc) for name in method.signature.options]
    sections = [
        head,
        _PARAMETERS + with_types(_entry("image", _IMAGE) + "\n" + own),
        "Returns\n-------\n" + _entry("numpy.ndarray", _RESULT) + text[end:],
        # Last, since they are long and alike for all methods.
        "Other Parameters\n----------------\n" + with_types("\n".join(shared)),
    ]
    return "\n\n".join(section.rstrip() for section in sections)


def _function(method: Method) -> Callable[..., Array]:
    def function(image: Any, *args: Any, **options: Any) -> Array:
        if args:
            method.name_arguments(args, options)
        return run(Arguments(method.signature, options), image)

    function.__name__ = function.__qualname__ = method.name
    function.__module__ = "tonewright"
    function.__doc__ = _docstring(method)
    function.__signature__ = _signature(method)  # type: ignore[attr-defined]
    return function


# The automatic method is `enhance` itself.
__all__ = sorted(METHODS.keys() - {"auto"})
globals().update({name: _function(METHODS[name]) for name in __all__})
