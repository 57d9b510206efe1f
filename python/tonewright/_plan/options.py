"""The types and the help of the options that all functions share. The library has their rules."""

from typing import Any, NamedTuple

from .. import _core

_HELP = {
    "grid": (
        "int | Sequence[int] | None",
        "Split the image into tiles, each with its own curve. Give (rows, columns), three "
        "numbers for a volume, or one for all axes. None is one curve for the whole image.",
    ),
    "window": (
        "int | Sequence[int] | None",
        "Give each pixel a curve of its own, from the window around it: an odd size, or two as "
        "(rows, columns).",
    ),
    "mask": (
        "ArrayLike | None",
        "A region of interest. True pixels are counted and changed, and the rest are left alone.",
    ),
    "nodata": (
        "float | None",
        "The value of missing pixels. They are ignored and kept, like NaN and the masked entries "
        "of a masked array. No valid pixel is given this value.",
    ),
    "in_range": (
        "tuple[float, float] | Sequence[tuple[float, float]] | None",
        "The input's black and white. Values beyond them are clipped to these. Reversed, it "
        "inverts the image. If channels are treated on their own, each may have a pair.",
    ),
    "bits": (
        "int | None",
        "The depth of the data, such as 12. The result keeps it, unless its type differs.",
    ),
    "out_dtype": (
        "DTypeLike | None",
        "The result's type; by default the input's.",
    ),
    "out_range": (
        "tuple[float, float] | None",
        "The result's black and white; by default the whole of an integer type, 0..1 for floats. "
        "Reversed, it inverts the result.",
    ),
    "out": (
        "NDArray[Any] | tuple[NDArray[Any], ...] | None",
        "The array to write to, which may be the image itself.",
    ),
    "channel_axis": (
        "int | None",
        "The axis of the channels, or None for grey. By default a 2-D array is grey, and a 3-D "
        "one ending in 1 to 4 is grey, grey and alpha, RGB or RGBA.",
    ),
    "color": (
        "Literal['luminance', 'channels', 'linked'] | None",
        "'luminance' changes brightness and keeps the hue, 'channels' gives each channel its own "
        "curve, and 'linked' gives one curve to all. The default is 'luminance' for three colour "
        "channels and 'channels' for any other number, but 'linked' for fixed curves.",
    ),
    "channel_order": (
        "Literal['rgb', 'bgr']",
        "The order of the colour channels.",
    ),
    "luma": (
        "Literal['bt601', 'bt709', 'bt2020']",
        "The weights of red, green and blue in brightness. A fitted curve remembers its own.",
    ),
    "pixel_format": (
        "str | None",
        "The image is a YUV frame in this layout, such as 'nv12', 'yuv420p' or 'p010le': one "
        "array as OpenCV and PyAV have it, or a tuple of planes. Luma is mapped, and chroma "
        "follows it.",
    ),
    "video_range": (
        "Literal['limited', 'full']",
        "Whether such a frame's black and white are 16 and 235 (at 8 bits), or all of its bits.",
    ),
    "sample": (
        "int | None",
        "Measure only about this many evenly scattered pixels, which is faster. All are mapped.",
    ),
    "blend_tiles": (
        "bool",
        "Whether to blend the curves of neighbouring tiles, or of the windows of `octm` and "
        "`warp`. Otherwise each keeps its own, and edges show between them.",
    ),
    "batch_axis": (
        "int | Sequence[int] | None",
        "The axis, or axes, of a batch of images. Each image is enhanced on its own.",
    ),
    "amount": (
        "float",
        "Mix the result with the input, scaled to the output range: from 0, which changes nothing, "
        "to 1, the whole effect.",
    ),
    "threads": (
        "int | None",
        "The most threads that this call may use, for a program that makes many calls at once.",
    ),
}


class Option(NamedTuple):
    default: Any
    check: _core.Check
    hint: str
    doc: str


SHARED = {
    name: Option(default, check, *_HELP[name])
    for name, check, default, _ in _core.options()
    if name in _HELP
}
