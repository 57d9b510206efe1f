"""What takes the place of one function: ours where that is sure to agree, or else the original."""

from collections.abc import Callable, Iterable
from functools import wraps
from types import BuiltinFunctionType
from typing import Any, NamedTuple, TypeAlias

from ... import _core

Function: TypeAlias = Callable[..., Any]


_IMAGE_NAMES = "src", "image", "images", "img", "input"


class Unrepeatable(Exception):
    """It holds what the original would have raised, but would not on a second attempt."""


class _Builtin(staticmethod):  # type: ignore[type-arg]
    """Like a function written in C, it does not become a method of a class that holds it."""

    def __get__(self, *_: Any) -> Any:
        return self

    def __reduce__(self) -> str:
        return self.__qualname__


def _one_thread() -> int:
    return 1


class Replacement(NamedTuple):
    name: str  # What a report calls it.
    owner: Any  # The module or class that has it.
    attribute: str
    # Judges the first argument. It must be quick, since the calls that it turns away wait for it.
    wants: Callable[[Any], bool]
    # Takes the original's arguments, by the original's names. It returns None, or raises, to leave
    # the call to the original, and has then written nothing.
    serve: Function
    # The arguments of calls that tell whether the installed library computes as we do. They go to
    # `serve` whether they are wanted or not.
    probes: Callable[[], Iterable[tuple[Any, ...]]]
    threads: Callable[[], int] = _one_thread
    # While this is true, a compiler is reading the stand-in, which must then do nothing of its own.
    is_compiling: Callable[[], bool] | None = None
    # Is given the function in use, for a library that keeps it in further places.
    register: Callable[[Function], None] | None = None


class StandIn:
    """There is one for each original, so that what is known of it outlasts `undo`."""

    def __init__(self, replacement: Replacement, original: Function) -> None:
        self.replacement, self.original = replacement, original
        self.served = self.passed = 0
        self.is_installed = False
        # None until it is checked.
        self.agrees: bool | None = None
        self.function = self._function()

    def _function(self) -> Function:
        original, set_thread_limit = self.original, _core.set_thread_limit
        _, owner, _, wants, serve, _, threads, is_compiling, _ = self.replacement

        @wraps(original)
        def stand_in(*args: Any, **kwargs: Any) -> Any:
            if (is_compiling is not None and is_compiling()) or not self.is_installed:
                return original(*args, **kwargs)
            result = None
            try:
                if wants(args[0] if args else _first_of(kwargs)) and (self.agrees or self._check()):
                    limit = set_thread_limit(threads())
                    try:
                        result = serve(*args, **kwargs)
                    finally:
                        set_thread_limit(limit)
            except Unrepeatable as failure:
                raise failure.args[0] from failure.args[0].__cause__
            except Exception:
                pass  # The original says what is wrong, in its own words.
            if result is None:
                self.passed += 1
                return original(*args, **kwargs)
            self.served += 1
            return result

        # Pickle finds a function by these. TorchScript asks for what to compile in its place.
        if not isinstance(owner, type):
            stand_in.__module__, stand_in.__qualname__ = owner.__name__, self.replacement.attribute
        stand_in.__prepare_scriptable__ = lambda: original  # type: ignore[attr-defined]
        return _Builtin(stand_in) if isinstance(original, BuiltinFunctionType) else stand_in

    def _check(self) -> bool:
        if self.agrees is not None:
            return self.agrees
        # Other threads get the original meanwhile. A lock could stay held in a forked child.
        self.agrees = False
        limit = _core.set_thread_limit(1)
        try:
            pairs = [
                (ours, self.original(*arguments))
                for arguments in self.replacement.probes()
                if (ours := self.replacement.serve(*arguments)) is not None
            ]
            self.agrees = bool(pairs) and all(_facts(a) == _facts(b) for a, b in pairs)
        except Exception:
            pass  # It is a version that takes other arguments.
        finally:
            _core.set_thread_limit(limit)
        return self.agrees


def _first_of(kwargs: dict[str, Any]) -> Any:
    """The image, by any of the names that the libraries have for it."""
    for name in _IMAGE_NAMES:
        if name in kwargs:
            return kwargs[name]
    return None


def _facts(result: Any) -> Any:
    """All that must be the same, of arrays, tensors and Pillow's images."""
    if isinstance(result, tuple):
        return [_facts(each) for each in result]
    if hasattr(result, "getbands"):
        return type(result), result.mode, result.size, result.info, result.tobytes()
    array = result.numpy() if hasattr(result, "numpy") else result
    steps = [step for step, length in zip(array.strides, array.shape, strict=True) if length > 1]
    return type(result), array.dtype, array.shape, steps, array.tobytes()
