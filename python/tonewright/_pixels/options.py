"""The options that all functions share: declared, checked and documented here."""

import enum
import math
from collections.abc import Callable, Collection, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._model.checks import (
    Choice,
    Flag,
    Integer,
    Interval,
    Intervals,
    Number,
    OddInteger,
    PerAxis,
    is_several,
)
from .._model.types import DType, Range, pixel_type

MAX_TILES = 2**16


class Default(enum.Enum):
    """For an option whose None has a meaning of its own."""

    AUTO = "auto"

    def __repr__(self) -> str:
        return "<auto>"


AUTO = Default.AUTO


class Options(NamedTuple):
    grid: int | tuple[int, ...] | Default | None = AUTO
    window: tuple[int, int] | None = None
    mask: Any = None
    nodata: float | None = None
    in_range: Range | None = None
    bits: int | None = None
    out_dtype: DType | None = None
    out_range: Range | None = None
    out: Any = None
    channel_axis: int | Default | None = AUTO
    color: str | None = None
    channel_order: str = "rgb"
    sample: int | None = None
    blend_tiles: bool = True
    batch_axis: tuple[int, ...] | None = None
    amount: float = 1.0
    # If each channel has an in_range of its own: all of them, and `in_range` is the first.
    channel_ranges: tuple[Range, ...] | None = None

    def of_group(self, group: int) -> "Options":
        if self.channel_ranges is None:
            return self
        return self._replace(in_range=self.channel_ranges[group], channel_ranges=None)


class Option(NamedTuple):
    check: Callable[[str, Any], Any]
    hint: str
    doc: str


_AXIS = Integer()
_WINDOW_SIDE = OddInteger(1, _core.MAX_WINDOW)


def _window(name: str, value: Any) -> tuple[int, int]:
    if not is_several(value):
        return (_WINDOW_SIDE(name, value),) * 2
    if len(value) != 2:
        raise ValueError(f"{name} must be one number or (rows, columns), not {len(value)} numbers")
    rows, columns = (_WINDOW_SIDE(f"each number of {name}", side) for side in value)
    return rows, columns


def _axes(name: str, value: Any) -> tuple[int, ...]:
    return tuple([_AXIS(name, axis) for axis in (value if is_several(value) else [value])])


def _nodata(name: str, value: Any) -> float | None:
    number = np.asarray(value)
    if number.ndim != 0 or number.dtype.kind not in "uif":
        raise TypeError(f"{name} must be one number, not {value!r}")
    return None if math.isnan(number) else float(number)


def _dtype(name: str, value: Any) -> DType:
    try:
        dtype = np.dtype(value)
    except (TypeError, ValueError, SyntaxError):
        raise TypeError(
            f"{name} must be an integer or floating-point type, not {value!r}"
        ) from None
    return pixel_type(dtype, name)


def _checked_with_the_image(name: str, value: Any) -> Any:
    return value


SHARED = {
    "grid": Option(
        PerAxis(),
        "int | Sequence[int] | None",
        "Split the image into tiles, each with its own curve. Give (rows, columns), three "
        "numbers for a volume, or one for all axes. None is one curve for the whole image.",
    ),
    "window": Option(
        _window,
        "int | Sequence[int] | None",
        "Give each pixel a curve of its own, from the window around it: an odd size, or two as "
        "(rows, columns).",
    ),
    "mask": Option(
        _checked_with_the_image,
        "ArrayLike | None",
        "A region of interest. True pixels are counted and changed, and the rest are left alone.",
    ),
    "nodata": Option(
        _nodata,
        "float | None",
        "The value of missing pixels. They are ignored and kept, like NaN and the masked entries "
        "of a masked array. No valid pixel is given this value.",
    ),
    "in_range": Option(
        Intervals(),
        f"{Intervals.hint} | None",
        "The input's black and white. Values beyond them are clipped to these. If channels are "
        "treated on their own, each may have a pair.",
    ),
    "bits": Option(
        Integer(1, 64),
        "int | None",
        "The depth of the data, such as 12. The result keeps it, unless its type differs.",
    ),
    "out_dtype": Option(_dtype, "DTypeLike | None", "The result's type; by default the input's."),
    "out_range": Option(
        Interval(),
        "tuple[float, float] | None",
        "The result's black and white; by default the whole of an integer type, 0..1 for floats.",
    ),
    "out": Option(
        _checked_with_the_image,
        "NDArray[Any] | None",
        "The array to write to, which may be the image itself.",
    ),
    "channel_axis": Option(
        _AXIS,
        "int | None",
        "The axis of the channels, or None for grey. By default a 2-D array is grey, and a 3-D "
        "one ending in 1 to 4 is grey, grey and alpha, RGB or RGBA.",
    ),
    "color": Option(
        Choice("luminance", "channels", "linked"),
        "Literal['luminance', 'channels', 'linked'] | None",
        "'luminance' changes brightness and keeps the hue, 'channels' gives each channel its own "
        "curve, and 'linked' gives one curve to all. The default is 'luminance' for three colour "
        "channels and 'channels' for any other number, but 'linked' for fixed curves.",
    ),
    "channel_order": Option(
        Choice("rgb", "bgr"), "Literal['rgb', 'bgr']", "The order of the colour channels."
    ),
    "sample": Option(
        Integer(1, 2**62),
        "int | None",
        "Measure only about this many evenly scattered pixels, which is faster. All are mapped.",
    ),
    "blend_tiles": Option(
        Flag(),
        "bool",
        "Whether to blend the curves of neighbouring tiles, or of the windows of `octm`. "
        "Otherwise each keeps its own, and edges show between them.",
    ),
    "batch_axis": Option(
        _axes,
        "int | Sequence[int] | None",
        "The axis, or axes, of a batch of images. Each image is enhanced on its own.",
    ),
    "amount": Option(
        Number(0, 1),
        "float",
        "Mix the result with the input, scaled to the output range: from 0, which changes nothing, "
        "to 1, the whole effect.",
    ),
}
# These say how curves are fitted, and mean nothing to one that is given.
FITTING = ("grid", "window", "sample", "blend_tiles")
# These shape a curve, and mean nothing to the histogram that it is fitted to.
SHAPING = ("out_dtype", "out_range", "blend_tiles", "amount")

_NO_OPTIONS = Options()


@cache
def shared_options(without: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name for name in SHARED if name not in without)


def parse_options(
    given: Mapping[str, Any], function: str, allowed: Collection[str], own: Collection[str] = ()
) -> Options:
    """Check the shared options in `given`. `own` names the function's other parameters."""
    if not given:
        return _NO_OPTIONS
    checked: dict[str, Any] = {}
    for name, value in given.items():
        default = Options._field_defaults.get(name, _NO_OPTIONS)
        if value is default or (value is None and default is AUTO and name not in allowed):
            continue
        if name not in allowed:
            raise TypeError(
                f"{function} has no option {name!r}; it takes {', '.join([*own, *allowed])}"
            )
        checked[name] = (
            None if value is None and default is AUTO else SHARED[name].check(name, value)
        )
    if (ranges := checked.get("in_range")) and isinstance(ranges[0], tuple):
        checked |= {"in_range": ranges[0], "channel_ranges": ranges}
    return Options(**checked)
