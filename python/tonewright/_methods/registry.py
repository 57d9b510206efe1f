"""How a method is declared.

A method is one function, whose signature and docstring are its whole public declaration. One that
Python designs is given a histogram, and returns a value for each level of each tile, or a Curve::

    @method("density")
    def root_equalize(tones: Histogram, output: Output,
                      power: Annotated[float, Number(0, 1)] = 0.5) -> Floats:

One that C++ designs only hands its parameters over::

    @compiled_method("density", grid=8)
    def clahe(clip_limit: Annotated[float, Number(above=0)] = 2.0) -> Designer:

A "spatial" method gets the `Job` and the `Canvas` in place of `tones` and `output`, and writes the
pixels itself.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar, get_args

from .._core import Designer
from .._model.checks import Check
from .._model.curve import Curve
from .._model.histogram import Basis, Histogram, Keeping, Needs, Origin, Statistic
from .._model.types import Output
from .._model.windows import Rule
from .images import Reference, Weights

Params: TypeAlias = Mapping[str, Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])

REQUIRED = inspect.Parameter.empty


class Parameter(NamedTuple):
    check: Check
    default: Any
    allows_none: bool
    keyword_only: bool


class Method:
    def __init__(
        self,
        name: str,
        design: Callable[..., Any],
        basis: Basis,
        parameters: Mapping[str, Parameter],
        *,
        grid: int | None = None,
        without: Sequence[str] = (),
        statistics: Callable[[Params], Sequence[Statistic]] | None = None,
        window: Callable[[Params, Origin, Output], tuple[Rule, Output]] | None = None,
        compiled: Callable[[Params], Designer | None] | None = None,
        keeps_outliers: Keeping = "never",
        spans_type: bool = False,
    ) -> None:
        """`grid` is the default tiles per axis, and `without` names shared options that it lacks.

        Given the parameters, `statistics` says what must be gathered besides counts, `window` gives
        the rule for that scope, and `compiled` the C++ design, if there is one for them.
        `keeps_outliers` is for a design in Python: whether its range has the outliers. With
        `spans_type`, as for every fixed curve, the default range is the type's and not the data's.
        """
        self.name = name
        self.design = design
        self.basis = basis
        self.parameters = parameters
        self.grid = grid
        lacks = {
            "grid": basis == "fixed",
            "window": window is None,
            "sample": basis in ("fixed", "spatial"),
            "blend_tiles": basis in ("fixed", "spatial"),
        }
        self.without = (*without, *(name for name, is_lacked in lacks.items() if is_lacked))
        self.window = window
        self.spans_type = spans_type or basis == "fixed"
        self.color = "linked" if basis == "fixed" else "luminance"
        # The names of the parameters that are images, for the scopes to measure or to weigh by.
        self.reference, self.weights = (
            next((n for n, p in parameters.items() if isinstance(p.check, kind)), None)
            for kind in (Reference, Weights)
        )
        self._statistics, self._compiled = statistics, compiled
        self._keeps_outliers = keeps_outliers
        self._positional = [name for name, p in parameters.items() if not p.keyword_only]
        self._defaults = {n: p.default for n, p in parameters.items() if p.default is not REQUIRED}

    def __reduce_ex__(self, protocol: Any) -> Any:
        if METHODS.get(self.name) is self:
            return find_method, (self.name,)
        return super().__reduce_ex__(protocol)

    def name_arguments(self, args: Sequence[Any], given: dict[str, Any]) -> None:
        """Add the positional arguments to `given`."""
        if len(args) > len(self._positional):
            names = ", ".join(["image", *self._positional])
            raise TypeError(f"{self.name} takes only {names} by position")
        for name, value in zip(self._positional, args, strict=False):
            if name in given:
                raise TypeError(f"{self.name} got {name} twice")
            given[name] = value

    def bind(self, given: dict[str, Any]) -> dict[str, Any]:
        """Check the method's own parameters, and take them out of `given`."""
        params = {**self._defaults}
        for name in (*given,):
            if name in self.parameters:
                parameter, value = self.parameters[name], given.pop(name)
                unset = value is None and parameter.allows_none
                params[name] = None if unset else parameter.check(name, value)
        if len(params) < len(self.parameters):
            missing = ", ".join(name for name in self.parameters if name not in params)
            raise TypeError(f"{self.name} needs {missing}")
        return params

    def designer(self, params: Params, origin: Origin | None, output: Output) -> Designer:
        """The method with these parameters, as the engine takes it."""
        if self._compiled and (designer := self._compiled(params)):
            return designer
        statistics = self._statistics(params) if self._statistics else ()
        needs = Needs(self.basis, statistics, self._keeps_outliers)
        design = partial(self.design, **params)
        return python_designer(design, needs, origin, output)


def python_designer(
    design: Callable[[Histogram, Output], Any],
    needs: Needs,
    origin: Origin | None,
    output: Output,
) -> Designer:
    def designed(found: Any) -> Curve:
        tones = Histogram.of(found, origin)
        result = design(tones, output)
        return result if isinstance(result, Curve) else Curve(tones.levels, result, output)

    return Designer(needs, designed)


METHODS: dict[str, Method] = {}


def find_method(name: str) -> Method:
    if name not in METHODS:
        raise ValueError(f"method must be one of {', '.join(sorted(METHODS))}, not {name!r}")
    return METHODS[name]


def method(basis: Basis, **traits: Any) -> Callable[[_Function], _Function]:
    """Register a method that Python designs. The `traits` are those of `Method`."""
    return lambda design: _registered(design, basis, 2, **traits)


def compiled_method(basis: Basis, **traits: Any) -> Callable[[_Function], _Function]:
    """Register a method that C++ designs."""

    def register(design: _Function) -> _Function:
        return _registered(design, basis, 0, compiled=lambda params: design(**params), **traits)

    return register


def _registered(design: _Function, basis: Basis, skipped: int, **traits: Any) -> _Function:
    parameters = {}
    for parameter in list(inspect.signature(design).parameters.values())[skipped:]:
        kind, check = get_args(parameter.annotation)
        parameters[parameter.name] = Parameter(
            check,
            parameter.default,
            allows_none=type(None) in get_args(kind),
            keyword_only=parameter.kind is parameter.KEYWORD_ONLY,
        )
    METHODS[design.__name__] = Method(design.__name__, design, basis, parameters, **traits)
    return design
