"""One call, checked: everything about it but the pixels."""

from functools import cache
from typing import Any, NamedTuple

from .._methods.registry import Method, Params
from .._model.distribution import Origin, Statistic
from .._model.types import DType, Output, pixel_type
from .._pixels.canvas import output_for
from .._pixels.layout import Layout, layout_of
from .._pixels.options import AUTO, SHARED, Options, parse_options


class Job(NamedTuple):
    method: Method
    params: Params
    options: Options
    layout: Layout
    dtype: DType
    output: Output
    # Tiles along each axis of space; empty for one curve.
    grid: tuple[int, ...]

    @property
    def origin(self) -> Origin:
        return Origin(self.dtype, self.options.in_range, self.options.bits)

    def statistics(self, params: Params) -> list[Statistic]:
        has_luma = self.layout.groups[0][0] < 0
        return [
            each for each in self.method.statistics(params) if has_luma or each.kind != "samples"
        ]


class Request(NamedTuple):
    """A method with its arguments, before an image is known."""

    method: Method
    params: Params
    options: Options

    def job(self, shape: tuple[int, ...], dtype: DType) -> Job:
        method, params, options = self
        dtype = pixel_type(dtype, "image")
        layout = layout_of(shape, options, method.color)
        grid = options.grid
        if options.window is not None and grid is not AUTO and grid is not None:
            raise ValueError("pass either grid or window, not both")
        if grid is AUTO:
            grid = method.grid if options.window is None else None
        output = output_for(dtype, options)
        return Job(method, params, options, layout, dtype, output, layout.tiles(grid))


@cache
def shared_options(without: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name for name in SHARED if name not in without)


def parse_request(method: Method, given: dict[str, Any], without: tuple[str, ...] = ()) -> Request:
    """Check all arguments. `without` names shared options that the caller does not take."""
    params = method.bind(given)
    allowed = shared_options(method.without + without)
    return Request(method, params, parse_options(given, method.name, allowed, method.parameters))
