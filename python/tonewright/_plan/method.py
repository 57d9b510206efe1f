"""How a method is declared to Python.

The library has each method, with its parameters' defaults and checks. A declaration adds what only
Python has: their order and types, and the docstring. The function, its help and its flags follow::

    @declare
    def clahe(clip_limit: float) -> None:

A parameter that the library lacks is written ``name: type = own(default, check)``. It is for the
`design` of the declaration, which may then hand the work to Python.
"""

import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

from .. import _core
from .checks import AnyCheck

Params: TypeAlias = Mapping[str, Any]
# Is given the checked settings, the method's own parameters, and the names of all that the caller
# passed. Returns the settings to use.
Design: TypeAlias = Callable[[_core.Settings, Params, Collection[str]], _core.Settings]
_Function = TypeVar("_Function", bound=Callable[..., Any])

REQUIRED = inspect.Parameter.empty


class Parameter(NamedTuple):
    default: Any
    check: AnyCheck
    hint: str = ""
    keyword_only: bool = False


def own(default: Any, check: AnyCheck) -> Any:
    return Parameter(default, check)


class Signature:
    """What one function takes: a method's parameters, and the shared options but for `without`."""

    def __init__(
        self, name: str, method: "Method | None" = None, without: Sequence[str] = ()
    ) -> None:
        self.name, self.method, self.without = name, method, without
        # Python tells bands from alpha by `channel_axis` and `color`.
        lacked = [*without, "has_alpha"]
        if method is None:
            self.defaults = _core.Settings(name, None, lacked, [], None)
        else:
            lacked += method.without
            self.defaults = _core.Settings(name, method.core, lacked, [*method.own], method.grid)
        self.options: tuple[str, ...] = tuple(self.defaults.option_names)
        # The names of the parameters that may be images.
        core = method and method.core
        self.reference, self.weights = (core.reference, core.weights) if core else (None, None)
        self.settings_for: Callable[[dict[str, Any]], _core.Settings] = (
            self._designed if method and method.design else self.defaults.updated
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Signature, (self.name, self.method, self.without)

    def _designed(self, given: dict[str, Any]) -> _core.Settings:
        method = self.method
        assert method is not None
        assert method.design is not None
        shared, checked = {}, {**method.own}
        for name, value in given.items():
            if name not in checked:
                shared[name] = value
            elif value is not None or checked[name] is not None:
                checked[name] = method.parameters[name].check(name, value)
        return method.design(self.defaults.updated(shared), checked, given)


class Method:
    def __init__(
        self,
        name: str,
        core: _core.Declaration | None = None,
        design: Design | None = None,
        *,
        parameters: Mapping[str, Parameter] | None = None,
        doc: str = "",
        grid: int | None = None,
        is_spatial: bool = False,
        needs_depth: bool = True,
    ) -> None:
        """`grid` and `is_spatial` are for a method that differs in them from its `core`."""
        self.name, self.core, self.design, self.doc = name, core, design, doc
        self.parameters = parameters or {}
        known = [each[0] for each in core.parameters()] if core else []
        # The defaults of the parameters that the library lacks.
        self.own = {n: p.default for n, p in self.parameters.items() if n not in known}
        self.without = ("window", "sample", "blend_tiles") if is_spatial else ()
        # The default tiles along each axis.
        self.grid = grid or (core and core.tiles) or None
        self.is_spatial = is_spatial or bool(core and core.is_spatial)
        self.is_fixed = bool(core and core.is_fixed)
        # Whether its default range is the type's and not the data's.
        self.spans_type = bool(core and core.spans_type)
        # Such a method misreads data that has fewer bits, unless all its tones are the caller's.
        self.needs_depth = self.spans_type and needs_depth
        self.reads_light = bool(core and core.reads_light)
        self.luma = "bt709" if self.reads_light else "bt601"
        self.signature = Signature(name, self)
        self.color = self.signature.defaults.color
        self._signatures: dict[tuple[str, ...], Signature] = {}
        self._positional = [name for name, p in self.parameters.items() if not p.keyword_only]

    def __reduce__(self) -> tuple[Any, ...]:
        if METHODS.get(self.name) is self:
            return find_method, (self.name,)
        return Method, (self.name, None, self.design)

    def lacking(self, options: tuple[str, ...]) -> Signature:
        """Its signature for a caller that does not take these."""
        if options not in self._signatures:
            self._signatures[options] = Signature(self.name, self, options)
        return self._signatures[options]

    def name_arguments(self, args: Sequence[Any], given: dict[str, Any]) -> None:
        """Add the positional arguments to `given`."""
        if len(args) > len(self._positional):
            names = ", ".join(["image", *self._positional])
            raise TypeError(f"{self.name} takes only {names} by position")
        for name, value in zip(self._positional, args):  # noqa: B905 (a keyword is slow here)
            if name in given:
                raise TypeError(f"{self.name} got {name} twice")
            given[name] = value


METHODS: dict[str, Method] = {}


def find_method(name: str) -> Method:
    if name not in METHODS:
        raise ValueError(f"method must be one of {', '.join(sorted(METHODS))}, not {name!r}")
    return METHODS[name]


def declare(function: _Function, like: str | None = None, **traits: Any) -> _Function:
    """The `traits` are those of `Method`. `like` names the library's method, if that differs."""
    name = function.__name__
    core = _core.declaration(like or name)
    known = {
        each: Parameter(REQUIRED if is_required else default, check)
        for each, check, default, is_required in core.parameters()
    }
    parameters = {
        each.name: (known.get(each.name) or each.default)._replace(
            hint=each.annotation, keyword_only=each.kind is each.KEYWORD_ONLY
        )
        for each in inspect.signature(function).parameters.values()
    }
    assert known.keys() <= parameters.keys(), f"{name} must declare all of its parameters"
    doc = inspect.cleandoc(function.__doc__ or "")
    METHODS[name] = Method(name, core, parameters=parameters, doc=doc, **traits)
    return function
