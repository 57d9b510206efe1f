"""One call, checked: everything about it but the pixels."""

from typing import Any, NamedTuple

from .._core import Designer
from .._methods.registry import Method, Params
from .._model.curve import Curve
from .._model.histogram import Needs, Origin
from .._model.types import DType, Output, pixel_type
from .._pixels.canvas import output_for
from .._pixels.layout import Layout, layout_of
from .._pixels.options import AUTO, Options, parse_options, shared_options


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

    @property
    def needs(self) -> Needs:
        """What must be measured."""
        return self.designer(self.params).needs

    def designer(self, params: Params) -> Designer:
        return self.method.designer(params, self.origin, self.output)

    def curve(self, found: Any) -> Curve:
        """From what the engine returns."""
        curve = Curve.of(found, self.dtype, self.output.dtype)
        return curve._replace(is_blended=self.options.blend_tiles)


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
        if options.window is not None and options.sample is not None:
            raise ValueError("a window counts every pixel, so it cannot be used with sample")
        if grid is AUTO:
            grid = method.grid if options.window is None else None
        output = output_for(dtype, options)
        return Job(method, params, options, layout, dtype, output, layout.tiles(grid))


def parse_request(method: Method, given: dict[str, Any], without: tuple[str, ...] = ()) -> Request:
    """Check all arguments. `without` names shared options that the caller does not take."""
    params = method.bind(given)
    allowed = shared_options(method.without + without)
    return Request(method, params, parse_options(given, method.name, allowed, method.parameters))
