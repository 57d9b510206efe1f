"""enhance, fit and histogram."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import ArrayLike

from .. import _core
from .._plan.arguments import Arguments
from .._plan.arrays import is_lazy
from .._plan.method import Signature
from .._plan.options import SHARED
from .._plan.types import Array
from .curve import Curve, curves_of
from .custom import as_method
from .histogram import Histogram
from .running import run

NameOrFunction = str | Callable[[Histogram], Curve] | Callable[..., Array]

_PAINTING = ("out", "window")
_MEASURING = tuple(name for name in SHARED if name not in (*_core.SHAPING, "threads"))
_COUNTING = Signature("histogram", without=("out", *_core.SHAPING))


def enhance(image: ArrayLike, method: NameOrFunction = "auto", **options: Any) -> Array:
    """Enhance an image, automatically or by the method given.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that
        converts to one.
    method
        The name of a method, such as "clahe", or your own function from a
        `Histogram` to a `Curve`. The default, "auto", restores black and white
        and corrects the exposure, as far as the image needs it.
    **options
        The method's parameters, and the options that all methods share, which
        `equalize` lists. "auto" takes `strength`: 0 changes nothing, 1 is the
        default, and up to 2 exaggerates.

    Returns
    -------
    numpy.ndarray
        The enhanced image. It has the input's shape, and its type unless
        `out_dtype` or `out` asks for another. A Dask array gives a Dask array.

    Examples
    --------
    An underexposed image is brought to a normal brightness:

    >>> dark = np.random.default_rng(0).integers(0, 60, (64, 64), np.uint8)
    >>> round(dark.mean()), round(tw.enhance(dark).mean())
    (29, 120)

    Any other method can be chosen by its name:

    >>> tw.enhance(np.array([[10, 10, 11, 12]], np.uint8), "equalize")
    array([[128, 128, 191, 255]], dtype=uint8)

    Or pass your own:

    >>> def triple(histogram):
    ...     return tw.Curve(histogram.levels * 3, out_range=histogram.in_range)
    >>> tw.enhance(np.array([[10, 10, 11, 12]], np.uint8), triple)
    array([[30, 30, 33, 36]], dtype=uint8)
    """
    return run(Arguments(as_method(method).signature, options), image)


def fit(image: ArrayLike | Histogram, method: NameOrFunction = "auto", **options: Any) -> Any:
    """Find a method's curve for an image, without applying it.

    Parameters
    ----------
    image
        An image, or a `Histogram`. For a histogram that you made from counts,
        the output has as many levels as the input.
    method
        As for `enhance`. `photo`, `document` and `hillock` have no curve.
    **options
        Those of `enhance`, except `out` and `window`. With `mask`, the curve is
        fitted to that region.

    Returns
    -------
    Curve, CurveGrid or ChannelCurves
        A `CurveGrid` if there is a grid, and `ChannelCurves` if channels are
        treated separately. With `batch_axis`, a list of one for each image.

    Examples
    --------
    Fit a curve to one image, and apply it to another:

    >>> curve = tw.fit(np.array([[10, 10, 11, 12]], np.uint8), "equalize")
    >>> curve(np.array([[12, 11, 9]], np.uint8))
    array([[255, 191,   0]], dtype=uint8)
    """
    chosen = as_method(method)
    if chosen.is_spatial and not chosen.grid:
        raise ValueError(f"{chosen.name} depends on where pixels are, so it has no curve to fit")
    if chosen.is_spatial and (isinstance(image, Histogram) or is_lazy(image)):
        raise ValueError(f"{chosen.name} depends on where pixels are, so it needs the whole image")
    for name in _PAINTING:
        if options.get(name) is not None:
            raise TypeError(f"fit has no option {name!r}, because it returns curves and no pixels")
    if isinstance(image, tuple | list) and image and isinstance(image[0], Histogram):
        raise TypeError("fit takes one Histogram: add these up, or fit each of them")
    if isinstance(image, Histogram):
        return _fit_histogram(Arguments(chosen.lacking(_MEASURING), options), image)
    arguments = Arguments(chosen.lacking(_PAINTING), options)
    if not is_lazy(array := _to_measure(arguments, image)):
        fitted = arguments.plan_for(array).fit(arguments.inputs(array))
    else:
        from .._dask.scope import fit_chunks

        fitted = fit_chunks(arguments, array)
    return _for_each_image(arguments, [*map(curves_of, fitted)])


def histogram(image: ArrayLike, **options: Any) -> Any:
    """Count how many pixels an image has at each level.

    Images of more than 8 bits are counted at full depth, or with `grid` at
    about 256 levels.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that
        converts to one. For a colour image the luma is counted, unless `color`
        says otherwise.
    **options
        `grid`, `mask`, `nodata`, `in_range`, `bits`, `channel_axis`, `color`,
        `channel_order`, `luma`, `pixel_format`, `video_range`, `sample`,
        `batch_axis` and `threads`, as for the methods.

    Returns
    -------
    Histogram
        Or a tuple of one for each channel, if channels are treated separately.
        With `batch_axis`, a list of one for each image.

    Examples
    --------
    >>> found = tw.histogram(np.array([[700, 700, 702]], np.uint16))
    >>> found.levels, found.counts
    (array([700., 701., 702.]), array([2, 0, 1]))
    """
    arguments = Arguments(_COUNTING, options)
    array = _to_measure(arguments, image)
    plan = arguments.plan_for(array)
    if not is_lazy(array):
        measured = plan.histograms(arguments.inputs(array))
    else:
        from .._dask.scope import measure_chunks

        measured = measure_chunks(arguments, plan, array)
    return _for_each_image(arguments, [_public_histograms(plan, each) for each in measured])


def _to_measure(arguments: Arguments, image: Any) -> Any:
    """A labelled array over Dask is measured in chunks too."""
    is_wrapped = hasattr(image, "dims") and is_lazy(getattr(image, "data", None))
    return arguments.image(image.data if is_wrapped else image)


def _for_each_image(arguments: Arguments, found: list[Any]) -> Any:
    is_batch = "batch_axis" in arguments.given and arguments.settings.get("batch_axis")
    return found if is_batch else found[0]


def _public_histograms(plan: _core.Plan, groups: Sequence[_core.Histogram]) -> Any:
    found = [
        Histogram._of(tones, plan.dtype, plan.color, plan.bands, plan.luma) for tones in groups
    ]
    return tuple(found) if len(found) > 1 else found[0]


def _fit_histogram(arguments: Arguments, counted: Histogram) -> Any:
    known = counted._histogram, counted._dtype, counted._color, counted._bands, counted._luma
    references = arguments.references(None)
    return curves_of(_core.fit_histogram(arguments.settings, *known, references))
