"""A curve for each pixel, from the rectangle around it.

A design that runs millions of times has to be in C++, so a method that takes `window` says which of
these rules it is.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from .curve import Chroma, Mix
from .levels import Levels
from .types import Floats, Output


class RankRule(NamedTuple):
    """By the share of the window at or below the pixel.

    With no targets, that share of the output range. Otherwise the first target whose boundary the
    share does not exceed.
    """

    targets: Floats | Sequence[float] = ()
    boundaries: Floats | Sequence[float] = ()


class ClipRule(NamedTuple):
    clip_limit: float


class SlopeRule(NamedTuple):
    """The most contrast within these limits, which are infinite if there are none."""

    min_slope: float
    max_slope: float
    rare: float
    max_mean_shift: float


Rule: TypeAlias = RankRule | ClipRule | SlopeRule


class Windows(NamedTuple):
    """What all windows of one group of planes share."""

    size: tuple[int, int]
    levels: Levels
    rule: Rule
    output: Output
    chroma: Chroma
    # For a SlopeRule: whether to solve only some windows, and blend their curves.
    is_blended: bool
    mix: Mix | None = None
