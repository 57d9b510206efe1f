"""Applying curves that were fitted earlier, perhaps to an image of another type."""

from collections.abc import Sequence

from .. import _core
from .._model.curve import Curve
from .._model.histogram import Needs, Origin
from .._model.types import (
    Array,
    DType,
    Output,
    nominal_range,
    pixel_type,
    same_type,
    storable_range,
)
from .._pixels.canvas import Canvas, output_for
from .._pixels.image import Image
from .._pixels.layout import Layout, layout_of
from .._pixels.options import AUTO, Options


def layout_for(curves: Sequence[Curve], shape: tuple[int, ...], options: Options) -> Layout:
    """How one curve, or one for each channel, reads an image."""
    first = curves[0]
    if len(first.grid) == len(shape) and options.channel_axis is AUTO:
        options = options._replace(channel_axis=None)
    layout = layout_of(shape, options, first.color, first.bands)
    if len(curves) not in (1, len(layout.groups)):
        raise ValueError(
            f"these curves are for {len(curves)} channels, each on its own; "
            f"the image has {layout.bands}, with color={layout.color!r}"
        )
    if first.grid and len(first.grid) != len(layout.space):
        raise ValueError(f"a grid of {first.grid} curves does not fit an image of shape {shape}")
    return layout


def adapted(curve: Curve, dtype: DType, options: Options) -> Curve:
    """The curve in the units of an image of this type, and of its result."""
    dtype = pixel_type(dtype, "image")
    return _with_input(_with_output(curve, dtype, options), dtype, options)


def apply_curves(curves: Sequence[Curve], image: Image) -> Array:
    """`curves` are adapted, one for each group of planes."""
    canvas = Canvas(image, curves[0].output)
    if image.options.bits is not None:
        # Finding the range checks it.
        _core.histograms(image, (), Needs("fixed"), False)
    return canvas.paint(curves)


def _with_input(curve: Curve, dtype: DType, options: Options) -> Curve:
    """Levels are in the image's units, but a curve for one whole type serves other types too."""
    levels, fitted_to = curve.levels, curve.in_dtype
    ends = levels.low, levels.high
    if options.in_range is not None or options.bits is not None:
        wanted = _core.fixed_range(Origin(dtype, options.in_range, options.bits))
    elif fitted_to is None:
        is_bare = ends == (0, levels.size - 1)
        wanted = nominal_range(dtype) if is_bare and dtype.kind == "f" else ends
    else:
        # Wider integers seldom mean their type's range: NumPy makes them by default.
        is_picture_type = dtype.kind == "f" or dtype.itemsize <= 2
        wanted = (
            nominal_range(dtype) if is_picture_type and ends == nominal_range(fitted_to) else ends
        )
    if wanted == ends:
        return curve._replace(is_identity=curve.is_identity and same_type(dtype, fitted_to))
    return curve._replace(levels=levels.stretched_to(*wanted), is_identity=False)


def _with_output(curve: Curve, dtype: DType, options: Options) -> Curve:
    """Values stay as they are unless the call asks for another type or range."""
    own = curve.output
    converts = own.dtype is not None and not same_type(own.dtype, curve.in_dtype)
    output = output_for(dtype, options, own.dtype if converts else None)
    assert output.dtype is not None
    if own.dtype is None:
        return _with_bare_output(curve, dtype, output, options)
    kept = output.dtype == own.dtype and options.out_range is None
    if kept and options.bits is not None and output.dtype == dtype:
        # A curve that was fitted at this depth keeps its own out_range.
        same_depth = curve.levels[:2] == output[:2]
        kept = same_depth and output.low <= own.low and own.high <= output.high
    return curve if kept else curve.rescaled(output)


def _with_bare_output(curve: Curve, dtype: DType, output: Output, options: Options) -> Curve:
    """Values of no particular type go into the image's as they are, saturating."""
    assert output.dtype is not None
    own, values = curve.output, curve.values
    asked = any(each is not None for each in (options.out_dtype, options.out_range, options.bits))
    if asked or output.dtype != dtype or (own.span > 1 and dtype.kind == "f"):
        return curve.within_reach().rescaled(output)
    least, most = storable_range(dtype)
    if dtype.kind == "f":
        values = values.clip(least, most)
    low = max(min(own.low, float(values.min()), most - 1), least)
    high = min(max(own.high, float(values.max()), low + 1), most)
    return curve._replace(values=values, output=Output(low, high, dtype)).within_reach()
