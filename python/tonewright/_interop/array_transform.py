"""What the kinds of image are told of a Transform."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple


class ArrayTransform(NamedTuple):
    # The shared options that were given, checked. Axes may be names, and a mask is as it came.
    given: Mapping[str, Any]
    # Whether a pixel's result depends on where it is.
    is_local: bool
    # Takes an array, perhaps an `out`, and checked options in place of those given. With
    # `keeps_order`, the result has its axes in memory as the array has.
    apply: Callable[..., Any]
    # Takes an array of (..., frames, channels, rows, columns), and gives all frames one curve.
    apply_to_clips: Callable[[Any, bool], Any]
