"""One call, checked: everything about it but the pixels."""

from typing import Any, NamedTuple

from .._core import Designer
from .._methods.registry import Method, Params
from .._model.curve import Curve
from .._model.histogram import Needs, Origin
from .._model.types import UINT8, DType, Output, pixel_type
from .._pixels.canvas import output_for
from .._pixels.image import check_mask_type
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
    def origins(self) -> list[Origin]:
        """That of each group of planes."""
        ranges = self.options.channel_ranges or [self.options.in_range] * len(self.layout.groups)
        return [Origin(self.dtype, each, self.options.bits) for each in ranges]

    @property
    def needs(self) -> Needs:
        """What must be measured."""
        return self.designer().needs

    def designer(self) -> Designer:
        return self.method.designer(self.params, self.origin, self.output)

    def curve(self, found: Any) -> Curve:
        """From what the engine returns."""
        curve = Curve.of(found, self.dtype, self.output.dtype)
        return curve._replace(is_blended=self.options.blend_tiles)


class Request(NamedTuple):
    """A method with its arguments, before an image is known."""

    method: Method
    params: Params
    options: Options

    @property
    def grid(self) -> int | tuple[int, ...] | None:
        grid, window = self.options.grid, self.options.window
        if window is not None and grid is not AUTO and grid is not None:
            raise ValueError("pass either grid or window, not both")
        if window is not None and self.options.sample is not None:
            raise ValueError("a window counts every pixel, so it cannot be used with sample")
        return grid if grid is not AUTO else self.method.grid if window is None else None

    @property
    def is_local(self) -> bool:
        """Whether a pixel's result depends on where it is."""
        has_tiles = self.grid is not None
        return has_tiles or self.options.window is not None or self.method.basis == "spatial"

    def check(self) -> None:
        """Refuse parameters that do not go together, as far as that needs no image."""
        method, options, output = self.method, self.options, Output(0.0, 1.0)
        if options.mask is not None:
            check_mask_type(options.mask)
        if options.out_dtype is not None:
            output_for(options.out_dtype, options._replace(bits=None))
        if method.basis != "spatial" and method.reference is None:
            method.designer(self.params, None, output)
            if method.window is not None and self.options.window is not None:
                method.window(self.params, Origin(UINT8), output)

    def job(self, shape: tuple[int, ...], dtype: DType) -> Job:
        method, params, options = self
        dtype = pixel_type(dtype, "image")
        layout = layout_of(shape, options, method.color)
        grid = layout.tiles(self.grid)
        return Job(method, params, options, layout, dtype, output_for(dtype, options), grid)


def parse_request(method: Method, given: dict[str, Any], without: tuple[str, ...] = ()) -> Request:
    """Check all arguments. `without` names shared options that the caller does not take."""
    params = method.bind(given)
    allowed = shared_options(method.without + without)
    return Request(method, params, parse_options(given, method.name, allowed, method.parameters))
