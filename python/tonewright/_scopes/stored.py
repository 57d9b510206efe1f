"""Applying curves that were fitted earlier, perhaps to an image of another type."""

from collections.abc import Sequence

from .. import _core
from .._model.curve import Curve, Mix
from .._model.histogram import Origin
from .._model.levels import Levels
from .._model.types import (
    Array,
    DType,
    Output,
    pixel_type,
    same_type,
)
from .._pixels.canvas import Canvas, output_for
from .._pixels.image import Image
from .._pixels.layout import Layout, layout_of
from .._pixels.options import AUTO, Options


def layout_for(curves: Sequence[Curve], shape: tuple[int, ...], options: Options) -> Layout:
    """How one curve, or one for each channel, reads an image."""
    first = curves[0]
    if (
        len(first.grid) == len(shape) - len(options.batch_axis or ()) > 0
        and options.channel_axis is AUTO
    ):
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
    if curve.is_relative and (dtype.kind != "f" or options.in_range):
        if dtype.itemsize > 2 and not (options.in_range or options.bits):
            raise ValueError(f"a .cube file needs in_range or bits to say what white is in {dtype}")
        curve = curve.from_black_to_white()
    own = curve.output.dtype
    converts = own is not None and not same_type(own, curve.in_dtype)
    output = output_for(dtype, options, own if converts else None)
    if output.dtype != (dtype if own is None else own):
        # Said outright, because the engine cannot tell long double from float64.
        options = options._replace(out_range=output[:2])
    if found := _core.adapted(curve, dtype, options, output):
        low, high = found.out_range
        curve = curve._replace(
            levels=Levels.of(found.levels),
            values=found.values,
            output=Output(low, high, output.dtype),
            is_identity=found.is_identity,
            mix=Mix.of(found.mix),
        )
    elif not same_type(own, output.dtype):
        curve = curve._replace(output=curve.output._replace(dtype=output.dtype))
    return with_amount(curve, dtype, options, output)


def with_amount(curve: Curve, dtype: DType, options: Options, output: Output) -> Curve:
    """A curve in the units of this call, weakened by the call's `amount`."""
    if output.amount == 1:
        return curve
    origin = Origin(dtype, options.in_range, options.bits)
    return curve._replace(mix=Mix.of(_core.mix_for(origin, curve, output)))


def apply_curves(curves: Sequence[Curve], image: Image) -> Array:
    """`curves` are adapted, one for each group of planes."""
    return Canvas(image, curves[0].output).paint(curves, checks_bits=True)
