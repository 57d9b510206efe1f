"""How a method is declared.

A method is one function, whose signature and docstring are its whole public declaration::

    @method("density", grid=8)
    def clahe(tones: Distribution, output: Output,
              clip_limit: Annotated[float, Number(above=0)] = 2.0) -> Floats:

It returns an output value for each level of each histogram in `tones`, or a `Design`. A "fixed"
method gets `Levels` in place of `tones`. A "spatial" one gets the `Job` and the `Canvas`, and
writes the pixels itself.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar, get_args

from .._model.checks import Check
from .._model.distribution import Statistic
from .._model.resolution import Basis

Params: TypeAlias = Mapping[str, Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])

REQUIRED = inspect.Parameter.empty


class Parameter(NamedTuple):
    check: Check
    default: Any
    allows_none: bool
    keyword_only: bool


def _no_statistics(params: Params) -> Sequence[Statistic]:
    return ()


class Method:
    def __init__(
        self,
        name: str,
        design: Callable[..., Any],
        basis: Basis,
        parameters: Mapping[str, Parameter],
        grid: int | None = None,
        statistics: Callable[[Params], Sequence[Statistic]] = _no_statistics,
        without: Sequence[str] = (),
        windowed: bool = False,
    ) -> None:
        self.name = name
        self.design = design
        self.basis = basis
        self.parameters = parameters
        self.grid = grid
        self.statistics = statistics
        # The shared options that the method does not take.
        self.without = (*without, *["grid"] * (basis == "fixed"), *["window"] * (not windowed))
        self.color = "linked" if basis == "fixed" else "luminance"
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
        params = self._defaults.copy()
        for name in [name for name in given if name in self.parameters]:
            parameter, value = self.parameters[name], given.pop(name)
            unset = value is None and parameter.allows_none
            params[name] = None if unset else parameter.check(name, value)
        if len(params) < len(self.parameters):
            missing = ", ".join(name for name in self.parameters if name not in params)
            raise TypeError(f"{self.name} needs {missing}")
        return params


METHODS: dict[str, Method] = {}


def find_method(name: str) -> Method:
    if name not in METHODS:
        raise ValueError(f"method must be one of {', '.join(sorted(METHODS))}, not {name!r}")
    return METHODS[name]


def method(
    basis: Basis,
    *,
    grid: int | None = None,
    statistics: Callable[[Params], Sequence[Statistic]] = _no_statistics,
    without: Sequence[str] = (),
    windowed: bool = False,
) -> Callable[[_Function], _Function]:
    """Register a method.

    `grid` is its default tiles per axis. `statistics` says, given the parameters, what must be
    gathered besides counts. `without` names shared options that it does not take, and `windowed`
    says that the window scope has a rule for it.
    """

    def register(design: _Function) -> _Function:
        parameters = {}
        for parameter in list(inspect.signature(design).parameters.values())[2:]:
            kind, check = get_args(parameter.annotation)
            parameters[parameter.name] = Parameter(
                check,
                parameter.default,
                allows_none=type(None) in get_args(kind),
                keyword_only=parameter.kind is parameter.KEYWORD_ONLY,
            )
        name = design.__name__
        METHODS[name] = Method(name, design, basis, parameters, grid, statistics, without, windowed)
        return design

    return register
