"""The parameters of `octm`, as the solvers take them, and how to name those that conflict."""

from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import repeat
from operator import is_, itemgetter
from typing import Any, NamedTuple

from .. import _core
from .._core import Statistic, StatisticKind
from .._plan.types import Floats, Range
from .custom import LinearConstraint
from .errors import InfeasibleError

_BASIC = frozenset(name for name, *_ in _core.declaration("octm").parameters())
MAX_SEAM = 3 / 255


class Parameters(NamedTuple):
    min_slope: float
    max_slope: float | None
    rare: float
    max_mean_shift: float | None
    solver: str
    variance_window: int
    gamma_tolerance: float
    emphasis_weight: float
    end_slope: float
    # The basic limits that the caller did not pass. They give way to those that were.
    yielding: frozenset[str]
    # From here on, None is off.
    min_variance: float | None
    context_sigma: float | None
    emphasis: Range | None
    weights: Floats | None
    black: float | None
    white: float | None
    # From here on, they constrain the curve's values, which only a linear program can do.
    max_distortion: float | None
    max_deviation: float | None
    min_deviation: float | None
    gamma: float | None
    constraints: tuple[LinearConstraint, ...] | None
    max_seam: float | None

    @classmethod
    def of(
        cls, basic: _core.Settings, others: Mapping[str, Any], passed: Collection[str]
    ) -> "Parameters":
        others = {**others, "yielding": _BASIC.difference(passed)}
        return cls._make(basic.get(n) if n in _BASIC else others.get(n) for n in cls._fields)

    def as_seen_in(self, histogram: _core.Histogram) -> "Parameters":
        """With a reversed in_range, a method is shown the negated tones."""
        if not (histogram.input_range and histogram.input_range.is_reversed):
            return self
        return self._replace(
            black=self.black and -self.black,
            white=self.white and -self.white,
            emphasis=self.emphasis and (-self.emphasis[1], -self.emphasis[0]),
            constraints=self.constraints and tuple(each._negated() for each in self.constraints),
        )

    @property
    def statistics(self) -> list[Statistic]:
        """What must be gathered besides the counts."""
        wanted, window = [], self.variance_window
        if self.min_variance is not None:
            wanted.append(Statistic(StatisticKind.variance_gate, window, self.min_variance))
        if self.context_sigma is not None:
            wanted.append(Statistic(StatisticKind.variance, window))
        return wanted

    @property
    def is_knapsack(self) -> bool:
        return all(value is None for value in self[_FIRST_ON_VALUES:])

    @property
    def mean_gamma(self) -> float:
        """The exponent of the curve from whose mean the shift is measured."""
        is_default = "max_mean_shift" in self.yielding or self.max_mean_shift is None
        return self.gamma if self.gamma is not None and is_default else 1.0

    @property
    def bounds_sums(self) -> bool:
        """Whether a distance, or a constraint of the caller's, is in force."""
        limits = self.max_deviation, self.min_deviation, self.gamma, self.constraints
        return any(each is not None for each in limits)


_OPTIONAL = itemgetter(*Parameters._fields[Parameters._fields.index("min_variance") : -1])
_FIRST_ON_VALUES = Parameters._fields.index("max_distortion")
# The limits, in the order that a conflict is first sought without them, and what qualifies each.
_LIMITS = {
    "max_mean_shift": None,
    "max_slope": None,
    "min_slope": None,
    "max_seam": None,
    "context_sigma": None,
    "black": "end_slope",
    "white": "end_slope",
    "max_distortion": None,
    "max_deviation": None,
    "min_deviation": None,
    "gamma": "gamma_tolerance",
}


def is_basic(params: Mapping[str, Any]) -> bool:
    """Whether only the slope bounds, `rare` and the mean are at work, and not HiGHS."""
    return params["solver"] == "auto" and all(map(is_, _OPTIONAL(params), repeat(None)))


def solve_or_explain(params: Parameters, attempt: Callable[[Parameters], Floats | None]) -> Floats:
    """What `attempt` finds. If it finds nothing, drop each limit that plays no part in that."""
    values = attempt(params)
    if values is None and "max_mean_shift" in params.yielding:
        params = params._replace(max_mean_shift=None)
        values = attempt(params)
    if values is not None:
        return values
    culprits = []
    for description, without in list(_limits(params)):
        if attempt(without(params)) is None:
            params = without(params)
        else:
            culprits.append(description)
    *others, last = culprits
    named = f"{', '.join(others)} and {last} together" if others else f"{last} within the range"
    verdict = "no curve meets" if params.min_deviation is None else "no curve was found to meet"
    raise InfeasibleError(f"{verdict} {named}")


def _limits(params: Parameters) -> Iterator[tuple[str, Callable[[Parameters], Parameters]]]:
    """Each limit in force, and a function that lifts it."""

    def lifting(name: str) -> Callable[[Parameters], Parameters]:
        off: dict[str, Any] = {name: 0.0 if name == "min_slope" else None}
        return lambda current: current._replace(**off)

    def dropping(unwanted: LinearConstraint) -> Callable[[Parameters], Parameters]:
        return lambda current: current._replace(
            constraints=tuple(each for each in current.constraints or () if each is not unwanted)
        )

    for name, qualifier in _LIMITS.items():
        if (value := getattr(params, name)) is not None:
            detail = f" ({qualifier}={getattr(params, qualifier):g})" if qualifier else ""
            yield f"{name}={value:g}{detail}", lifting(name)
    for index, constraint in enumerate(params.constraints or ()):
        yield f"constraints[{index}]", dropping(constraint)
