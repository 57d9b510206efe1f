"""What a parameter may be. A check returns the value in a standard form, or raises."""

import math
import sys
from abc import ABC, abstractmethod
from numbers import Integral, Real
from typing import Any

import numpy as np

from .types import Array, Floats, Range


class Check(ABC):
    # The type for stubs and signatures.
    hint: str

    @abstractmethod
    def __call__(self, name: str, value: Any) -> Any: ...

    def parse(self, text: str) -> Any:
        """The value that a command line spells as `text`."""
        return [float(part) for part in text.split(",")]


def is_several(value: Any) -> bool:
    return isinstance(value, tuple | list) or getattr(value, "ndim", 0) > 0


def _refusal(name: str, allowed: str, value: object) -> str:
    shown = repr(value)
    if len(shown) > 60 or "\n" in shown:
        shown = f"this {type(value).__name__}"
    return f"{name} must be {allowed}, not {shown}"


class Number(Check):
    """A finite number within bounds; `infinite` also admits infinity."""

    hint = "float"
    _noun = "a number"

    def __init__(
        self,
        at_least: float | None = None,
        at_most: float | None = None,
        *,
        above: float | None = None,
        infinite: bool = False,
    ) -> None:
        self._least = -math.inf if at_least is None else at_least
        self._most = math.inf if at_most is None else at_most
        self._above = -math.inf if above is None else above
        self._infinite = infinite
        bounds = {"above": above, "at least": at_least, "at most": at_most}
        limits = " and ".join(f"{word} {at:g}" for word, at in bounds.items() if at is not None)
        self._allowed = f"{self._noun} that is {limits or 'finite'}"

    def __call__(self, name: str, value: Any) -> Any:
        if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
            value = value.item()
        if type(value) is not int and (isinstance(value, bool) or not self._is_kind(value)):
            raise TypeError(_refusal(name, self._allowed, value))
        within = self._least <= value <= self._most and value > self._above
        if not (
            within and (abs(value) <= sys.float_info.max or (self._infinite and value == math.inf))
        ):
            raise ValueError(_refusal(name, self._allowed, value))
        return self._standard(value)

    def _is_kind(self, value: Any) -> bool:
        return type(value) is float or isinstance(value, Real)

    def _standard(self, value: Any) -> Any:
        return float(value)

    def parse(self, text: str) -> Any:
        return float(text)


class Integer(Number):
    hint = "int"
    _noun = "an integer"

    def _is_kind(self, value: Any) -> bool:
        return isinstance(value, Integral)

    def _standard(self, value: Any) -> Any:
        return int(value)

    def parse(self, text: str) -> Any:
        return int(text)


class OddInteger(Integer):
    _noun = "an odd integer"

    def __call__(self, name: str, value: Any) -> Any:
        number = super().__call__(name, value)
        if number % 2 == 0:
            raise ValueError(_refusal(name, self._allowed, value))
        return number


class PerAxis(Check):
    """A count for each axis, or one for all."""

    hint = "int | Sequence[int]"
    _count = Integer(1)

    def __call__(self, name: str, value: Any) -> int | tuple[int, ...]:
        if not is_several(value):
            return int(self._count(name, value))
        return tuple([self._count(f"each number of {name}", each) for each in value])

    def parse(self, text: str) -> Any:
        counts = [int(part) for part in text.replace("x", ",").split(",")]
        return counts if len(counts) > 1 else counts[0]


class Flag(Check):
    hint = "bool"

    def __call__(self, name: str, value: Any) -> bool:
        if not isinstance(value, bool | np.bool_):
            raise TypeError(_refusal(name, "True or False", value))
        return bool(value)


class Choice(Check):
    def __init__(self, *choices: str) -> None:
        self.choices = choices
        self.hint = f"Literal[{', '.join(map(repr, choices))}]"

    def __call__(self, name: str, value: Any) -> str:
        if not isinstance(value, str) or value not in self.choices:
            raise ValueError(_refusal(name, "one of " + ", ".join(map(repr, self.choices)), value))
        return value

    def parse(self, text: str) -> str:
        return text


class Numbers(Check):
    """A non-empty array of finite numbers."""

    hint = "ArrayLike"

    def __init__(self, allowed: str, ndim: int = 1, at_least: float = -math.inf) -> None:
        self._allowed, self._ndim, self._least = allowed, ndim, at_least

    def __call__(self, name: str, value: Any) -> Any:
        numbers = as_numbers(name, value, self._allowed).astype(np.float64)
        fits = numbers.ndim == self._ndim and numbers.size > 0 and np.isfinite(numbers).all()
        if not (fits and numbers.min() >= self._least and self._accepts(numbers)):
            raise ValueError(_refusal(name, self._allowed, value))
        return numbers

    def _accepts(self, numbers: Floats) -> bool:
        return True


class Interval(Check):
    """A pair (low, high)."""

    hint = "tuple[float, float]"

    def __init__(self, at_least: float = -math.inf, at_most: float = math.inf) -> None:
        bounds = f" from {at_least:g} to {at_most:g}" if math.isfinite(at_most) else ""
        self._allowed = f"two finite numbers (low, high){bounds}, in increasing order"
        self._least, self._most = at_least, at_most

    def __call__(self, name: str, value: Any) -> Range:
        numbers = as_numbers(name, value, self._allowed)
        low, high = map(float, numbers.tolist()) if numbers.shape == (2,) else (0.0, 0.0)
        if not (self._least <= low and 0 < high - low < math.inf and high <= self._most):
            raise ValueError(_refusal(name, self._allowed, value))
        return low, high


class Intervals(Interval):
    """One pair, or a tuple of several."""

    hint = "tuple[float, float] | Sequence[tuple[float, float]]"

    def __call__(self, name: str, value: Any) -> Any:
        numbers, check = as_numbers(name, value, self._allowed), super().__call__
        if numbers.ndim != 2 or numbers.shape[1:] != (2,) or not numbers.size:
            return check(name, value)
        pairs = tuple(check(f"each pair of {name}", tuple(pair)) for pair in numbers.tolist())
        return pairs if len(pairs) > 1 else pairs[0]

    def parse(self, text: str) -> Any:
        numbers = super().parse(text)
        is_several = len(numbers) > 2 and len(numbers) % 2 == 0
        return [*zip(numbers[::2], numbers[1::2], strict=True)] if is_several else numbers


def as_numbers(name: str, value: Any, allowed: str) -> Array:
    """`value` as an array of integers or floats, without a copy if it is one."""
    try:
        numbers = np.asarray(value)
    except ValueError:
        raise TypeError(_refusal(name, allowed, value)) from None
    if numbers.dtype.kind not in "uif":
        raise TypeError(_refusal(name, allowed, value))
    return numbers
