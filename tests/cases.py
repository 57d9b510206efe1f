"""Every registered method, in every scope it has, for the tests that all methods inherit."""

from dataclasses import dataclass

import numpy as np
import pytest

import tonewright as tw
from tonewright._plan.method import METHODS
from tonewright._plan.types import nominal_range

REFERENCE = np.random.default_rng(5).triangular(0, 180, 255, (50, 50)).astype(np.uint8)

# They judge an image as a whole picture, in which zero is black. They have tests of their own.
RESTORERS = ("photo", "document")

# For methods with required parameters, or whose defaults change little. `at` turns an 8-bit
# level into the image's own units.
ARGUMENTS = {
    "match": lambda at: {"reference": REFERENCE},
    "gamma": lambda at: {"gamma": 0.6},
    "adjust": lambda at: {"brightness": 0.1, "contrast": 2.5},
    "threshold": lambda at: {"level": at(115.5)},
    "piecewise": lambda at: {"points": [(at(90), at(20)), (at(140), at(230))]},
    "slice_levels": lambda at: {"low": at(109.5), "high": at(120.5)},
    "black_white_stretch": lambda at: {"black": at(40), "white": at(200)},
    "bit_planes": lambda at: {"planes": [-1, -2, -3, -4]},
}


@dataclass(frozen=True)
class Case:
    name: str
    scope: tuple = ()

    @property
    def method(self):
        return METHODS[self.name]

    @property
    def uses_histogram(self):
        return not self.method.is_fixed and self.name not in ("hillock", "tone_map", *RESTORERS)

    def takes(self, option):
        return option in self.method.signature.options

    def arguments(self, image, **options):
        dtype = getattr(image, "dtype", np.dtype("u1"))
        low, high = nominal_range(dtype, options.get("bits")) if dtype.kind in "uif" else (0, 1)
        own = ARGUMENTS.get(self.name, lambda at: {})(lambda n: low + n / 255 * (high - low))
        return {**own, **dict(self.scope), **options}

    def __call__(self, image, **options):
        return tw.enhance(image, self.name, **self.arguments(image, **options))

    def fit(self, image, **options):
        return tw.fit(image, self.name, **self.arguments(image, **options))

    def __str__(self):
        return "-".join([self.name, *(name for name, _ in self.scope)])


WHOLE = [Case(name) for name in METHODS]
TILED = [Case(c.name, (("grid", 4),)) for c in WHOLE if c.takes("grid")]
WINDOWED = [Case(c.name, (("window", 15),)) for c in WHOLE if c.takes("window")]
CASES = WHOLE + TILED + WINDOWED


def each(cases=CASES, where=lambda case: True):
    return pytest.mark.parametrize("case", [case for case in cases if where(case)], ids=str)


each_histogram_method = each(where=lambda case: case.uses_histogram)
each_curve = each(WHOLE + TILED, lambda case: not case.method.is_spatial)


def narrow(shape=(64, 64), seed=0):
    """Random 8-bit values from 100 to 131."""
    return np.random.default_rng(seed).integers(100, 132, shape, np.uint8)
