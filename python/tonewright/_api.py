"""enhance, fit and histogram."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._curve import Curve, curves_of
from ._custom import as_method
from ._histogram import Histogram
from ._methods.auto import channel_samples
from ._methods.registry import Method
from ._model.distribution import Distribution
from ._model.transfer import Transfer
from ._model.types import UINT8, Array, DType, Output
from ._pixels.canvas import output_for
from ._pixels.image import Image, as_array, is_lazy
from ._scopes.apply import every_value
from ._scopes.design import design, design_fixed
from ._scopes.job import Request, parse_request, shared_options
from ._scopes.measure import coarsened
from ._scopes.memory import enhance_array, enhance_simply, fit_image, is_simple, measure_image
from ._scopes.reference import measure_reference
from ._scopes.reuse import Fitted

_MethodChoice = str | Callable[[Histogram], Curve] | Callable[..., Array]

_OUTPUT_OPTIONS = ("out_dtype", "out_range")
_COUNTING = Method(
    "histogram",
    Histogram,
    "rank",
    {},
    statistics=channel_samples,
    without=("out", *_OUTPUT_OPTIONS),
)


def run(method: Method, image: Any, args: Sequence[Any], given: dict[str, Any]) -> Array:
    if args:
        method.name_arguments(args, given)
    if type(image) is np.ndarray and all(map(_is_constant, given.values())):
        return _remembered(method, image.shape, image.dtype, **given)(image)
    request = parse_request(method, given)
    if is_lazy(image):
        from ._scopes.chunks import enhance_lazily

        result: Array = enhance_lazily(request.job(image.shape, image.dtype), image)
        return result
    array = as_array(image)
    return enhance_array(request.job(array.shape, array.dtype), array)


def _is_constant(value: Any) -> bool:
    if type(value) is tuple:
        return all(type(each) is int for each in value)
    return type(value) in (int, float, str) or value is None


# On small images, checking the same arguments again would be a good part of the call.
@lru_cache(maxsize=64, typed=True)
def _remembered(
    method: Method, shape: tuple[int, ...], dtype: DType, /, **given: Any
) -> Callable[[Array], Array]:
    job = parse_request(method, given).job(shape, dtype)
    return partial(enhance_simply if is_simple(job) else enhance_array, job)


def enhance(image: ArrayLike, method: _MethodChoice = "auto", **options: Any) -> Array:
    """Enhance an image, automatically or by the method given.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    method
        A method's name, or your own function from a `Histogram` to a `Curve`. The default chooses
        its parameters from the image; it takes `strength`, from 0 (no change) to 2, by default 1.
    **options
        The method's parameters, and the options that all methods share: see `equalize`.

    Examples
    --------
    >>> image = np.array([[10, 10, 11, 12]], np.uint8)
    >>> tw.enhance(image, "equalize")
    array([[128, 128, 191, 255]], dtype=uint8)
    >>> tw.enhance(image, lambda h: tw.Curve(h.levels * 3, out_range=h.in_range))
    array([[30, 30, 33, 36]], dtype=uint8)
    """
    return run(as_method(method), image, (), options)


def fit(image: ArrayLike | Histogram, method: _MethodChoice = "auto", **options: Any) -> Any:
    """Design a method's curve without applying it.

    Takes what `enhance` takes, but for `out` and `window`. With `mask`, the curve is fitted to
    that region. In place of an image it takes a `Histogram`; one made from counts is solved at
    its own levels, with as many levels out.

    Returns
    -------
    Curve, CurveGrid or ChannelCurves
        A `CurveGrid` if there is a grid, and `ChannelCurves` if channels are treated separately.

    Examples
    --------
    >>> curve = tw.fit(np.array([[10, 10, 11, 12]], np.uint8), "equalize")
    >>> curve.table[9:13]
    array([  0, 128, 191, 255], dtype=uint8)
    """
    chosen = as_method(method)
    if chosen.basis == "spatial":
        raise ValueError(f"{chosen.name} depends on where pixels are, so it has no curve to fit")
    if isinstance(image, tuple | list) and image and isinstance(image[0], Histogram):
        raise TypeError("fit takes one Histogram: add these up, or fit each of them")
    if isinstance(image, Histogram):
        refused = shared_options(_OUTPUT_OPTIONS)
        fitted = _fit_histogram(parse_request(chosen, options, refused), image)
    else:
        fitted = _fit_pixels(parse_request(chosen, options, ("out", "window")), image)
    return curves_of(fitted._replace(transfers=tuple(map(_at_full_depth, fitted.transfers))))


def histogram(image: ArrayLike, **options: Any) -> Any:
    """Count an image's pixels at full depth.

    Takes the shared options that describe the input: `grid`, `mask`, `nodata`, `in_range`,
    `bits`, `channel_axis`, `color` and `channel_order`. A colour image's luma is counted unless
    `color` says otherwise. The tiles of a deep image are counted at about 256 levels.

    Returns
    -------
    Histogram, or a tuple with one for each channel if they are treated separately

    Examples
    --------
    >>> found = tw.histogram(np.array([[700, 700, 702]], np.uint16))
    >>> found.levels, found.counts
    (array([700., 701., 702.]), array([2, 0, 1]))
    """
    request = parse_request(_COUNTING, options)
    array: Any = image if is_lazy(image) else as_array(image)
    job = request.job(array.shape, array.dtype)
    if is_lazy(array):
        from ._scopes.chunks import measure_chunks

        measured = measure_chunks(job, array)
    else:
        measured = measure_image(job, Image(array, job.layout, job.options))
    found = tuple(Histogram._of(tones, job.layout.color, job.layout.bands) for tones in measured)
    return found if len(found) > 1 else found[0]


def _fit_pixels(request: Request, image: Any) -> Fitted:
    array = image if is_lazy(image) else as_array(image)
    job = request.job(array.shape, array.dtype)
    if is_lazy(array):
        from ._scopes.chunks import fit_chunks

        transfers = fit_chunks(job, array)
    else:
        transfers = fit_image(job, Image(array, job.layout, job.options))
    color = (
        request.options.color or request.method.color if job.layout.bands == 1 else job.layout.color
    )
    return Fitted(tuple(transfers), color, job.layout.bands)


def _fit_histogram(request: Request, histogram: Histogram) -> Fitted:
    method, params, options = request
    tones = histogram._tones
    origin = tones.origin
    if origin is not None:
        output = output_for(origin.dtype, options._replace(bits=origin.bits))
    elif options.out_dtype is not None:
        output = output_for(UINT8, options)
    else:
        output = Output(*options.out_range or (0.0, tones.levels.size - 1.0))
    if "reference" in params:
        params = {**params, "reference": _one_reference(params["reference"], request)}
    if method.basis != "fixed":
        if origin is not None and not tones.grid:
            tones = coarsened(tones, method.basis)
        transfer = design(method, params, tones, output, options)
    else:
        transfer = design_fixed(method, params, origin or tones.levels, output)
    by_default = method.basis == "fixed" or origin is None or histogram._bands == 1
    color = method.color if by_default else histogram._color
    return Fitted((transfer,), color, histogram._bands)


def _one_reference(reference: Any, request: Request) -> Distribution:
    first, *others = measure_reference(reference, request.options, request.method.color)
    if others:
        raise ValueError("reference must have one channel, or be RGB, to fit one histogram")
    return first


def _at_full_depth(transfer: Transfer) -> Transfer:
    """Give a curve for 8 or 16 bits a level for every value, so that its table can be indexed."""
    dtype, levels = transfer.in_dtype, transfer.levels
    if transfer.grid or dtype is None or dtype.kind == "f" or dtype.itemsize > 2:
        return transfer
    finest = every_value(levels, np.dtype(np.int16) if dtype == UINT8 else dtype)
    return transfer.resampled(finest) if finest[:2] == levels[:2] else transfer
