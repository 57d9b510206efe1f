"""A public function for each method, built from its declaration.

`make stubs` writes the same signatures to _functions.pyi, for editors and type checkers.
"""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

from ._api import run
from ._methods.registry import METHODS, Method
from ._model.types import Array
from ._pixels.options import SHARED, Options, shared_options

_PARAMETERS = "Parameters\n----------\n"
_IMAGE = (
    "image\n    An array of any integer or floating-point type, or anything that converts to one.\n"
)


class _Hint(str):
    """An annotation that prints without quotes."""

    def __repr__(self) -> str:
        return str(self)


@cache
def _parameter(name: str, keyword_only: bool, default: Any, hint: str) -> inspect.Parameter:
    kind = (
        inspect.Parameter.KEYWORD_ONLY if keyword_only else inspect.Parameter.POSITIONAL_OR_KEYWORD
    )
    return inspect.Parameter(name, kind, default=default, annotation=_Hint(hint))


def _signature(method: Method) -> inspect.Signature:
    defaults = {**Options._field_defaults, "grid": method.grid}
    listed = [_parameter("image", False, inspect.Parameter.empty, "ArrayLike")]
    for name, own in method.parameters.items():
        hint = own.check.hint + " | None" * own.allows_none
        listed.append(_parameter(name, own.keyword_only, own.default, hint))
    listed += [
        _parameter(n, True, defaults[n], SHARED[n].hint) for n in shared_options(method.without)
    ]
    return inspect.Signature(listed, return_annotation=_Hint("NDArray[Any]"))


def _docstring(method: Method) -> str:
    """The method's own, with the image and the shared options added to its parameters."""
    text = inspect.cleandoc(method.design.__doc__ or "")
    ends = [text.find(f"\n\n{title}\n---") for title in ("Raises", "References", "Examples")]
    end = min((at for at in ends if at >= 0), default=len(text))
    head, _, own = text[:end].partition(_PARAMETERS)
    shared = "".join(f"\n{n}\n    {SHARED[n].doc}" for n in shared_options(method.without))
    return (
        f"{head.rstrip()}\n\n{_PARAMETERS}{(_IMAGE + own).rstrip()}"
        f"\n\nOther Parameters\n----------------{shared}{text[end:]}"
    )


def _function(method: Method) -> Callable[..., Array]:
    def function(image: Any, *args: Any, **options: Any) -> Array:
        return run(method, image, args, options)

    function.__name__ = function.__qualname__ = method.name
    function.__module__ = "tonewright"
    function.__doc__ = _docstring(method)
    function.__signature__ = _signature(method)  # type: ignore[attr-defined]
    return function


# The automatic method is `enhance` itself.
__all__ = sorted(METHODS.keys() - {"auto"})
globals().update({name: _function(METHODS[name]) for name in __all__})
