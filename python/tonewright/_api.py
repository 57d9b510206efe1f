"""enhance, fit and histogram."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _spatial  # noqa: F401 (it registers its methods)
from ._curve import Curve, curves_of
from ._custom import as_method
from ._histogram import Histogram
from ._methods.registry import Method
from ._model import curve as model
from ._model.histogram import Needs, Statistic
from ._model.levels import Levels
from ._model.types import Array
from ._pixels.image import array_or_lazy, is_lazy
from ._pixels.options import SHAPING, shared_options
from ._scopes.counts import fit_counts
from ._scopes.job import Job, Request, parse_request
from ._scopes.memory import Prepared, fit_image, image_for, measure_image
from ._scopes.parameters import jobs_by_group
from ._scopes.recent import checked_call

NameOrFunction = str | Callable[[Histogram], Curve] | Callable[..., Array]

_PAINTING = ("out", "window")
# The automatic method reads these too, so it can be fitted to a sum of histograms.
_CHANNELS = (Statistic("samples"),)
_COUNTING = Method("histogram", Histogram, "rank", {}, without=("out", *SHAPING))


def run(method: Method, image: Any, args: Sequence[Any], given: dict[str, Any]) -> Array:
    if args:
        method.name_arguments(args, given)
    array = image if type(image) is np.ndarray else array_or_lazy(image)
    return run_prepared(checked_call(method, array.shape, array.dtype, given), array)


def run_prepared(prepared: Prepared, array: Any) -> Array:
    if isinstance(array, np.ndarray):
        return prepared.enhance(array)
    from ._dask.scope import enhance_lazily

    result: Array = enhance_lazily(prepared.job, array)
    return result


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
    (29, 118)

    Any other method can be chosen by its name:

    >>> tw.enhance(np.array([[10, 10, 11, 12]], np.uint8), "equalize")
    array([[128, 128, 191, 255]], dtype=uint8)

    Or pass your own:

    >>> def triple(histogram):
    ...     return tw.Curve(histogram.levels * 3, out_range=histogram.in_range)
    >>> tw.enhance(np.array([[10, 10, 11, 12]], np.uint8), triple)
    array([[30, 30, 33, 36]], dtype=uint8)
    """
    return run(as_method(method), image, (), options)


def fit(image: ArrayLike | Histogram, method: NameOrFunction = "auto", **options: Any) -> Any:
    """Find a method's curve for an image, without applying it.

    Parameters
    ----------
    image
        An image, or a `Histogram`. For a histogram that you made from counts,
        the output has as many levels as the input.
    method
        As for `enhance`. `photo`, `document`, `hillock` and `joint_octm` have
        no curve.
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
    if chosen.basis == "spatial":
        raise ValueError(f"{chosen.name} depends on where pixels are, so it has no curve to fit")
    for name in _PAINTING:
        if options.get(name) is not None:
            raise TypeError(f"fit has no option {name!r}, because it returns curves and no pixels")
    if isinstance(image, tuple | list) and image and isinstance(image[0], Histogram):
        raise TypeError("fit takes one Histogram: add these up, or fit each of them")
    if isinstance(image, Histogram):
        request = parse_request(chosen, options, shared_options(SHAPING))
        return curves_of([_at_full_depth(_fit_histogram(request, image))])
    array = _to_measure(image)
    job = parse_request(chosen, options, _PAINTING).job(array.shape, array.dtype)
    if is_lazy(array):
        from ._dask.scope import fit_chunks

        fitted = fit_chunks(job, array)
    else:
        jobs = jobs_by_group(job)
        fitted = [fit_image(jobs, each) for _, each in image_for(job, array).each()]
    found = [_public_curves(job, curves) for curves in fitted]
    return found if job.layout.batch else found[0]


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
        `channel_order`, `sample` and `batch_axis`, as for the methods.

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
    request, array = parse_request(_COUNTING, options), _to_measure(image)
    job = request.job(array.shape, array.dtype)
    needs = Needs("density", _CHANNELS) if job.grid else Needs("rank", _CHANNELS, "always")
    if is_lazy(array):
        from ._dask.scope import measure_chunks

        measured = measure_chunks(job, array, needs)
    else:
        measured = [measure_image(job, each, needs) for _, each in image_for(job, array).each()]
    found = [_public_histograms(job, groups) for groups in measured]
    return found if job.layout.batch else found[0]


def _to_measure(image: Any) -> Any:
    """A labelled array over Dask is measured in chunks too."""
    is_wrapped = hasattr(image, "dims") and is_lazy(getattr(image, "data", None))
    return image.data if is_wrapped else array_or_lazy(image)


def _public_histograms(job: Job, groups: Sequence[Any]) -> Histogram | tuple[Histogram, ...]:
    found = tuple(Histogram._of(tones, job.layout.color, job.layout.bands) for tones in groups)
    return found if len(found) > 1 else found[0]


def _public_curves(job: Job, curves: Sequence[model.Curve]) -> Any:
    bands = job.layout.bands
    color = job.options.color or job.method.color if bands == 1 else job.layout.color
    return curves_of([_at_full_depth(each._replace(color=color, bands=bands)) for each in curves])


def _fit_histogram(request: Request, histogram: Histogram) -> model.Curve:
    method, tones, bands = request.method, histogram._tones, histogram._bands
    by_default = method.basis == "fixed" or tones.origin is None or bands == 1
    color = method.color if by_default else histogram._color
    return fit_counts(request, tones)._replace(color=color, bands=bands)


def _at_full_depth(curve: model.Curve) -> model.Curve:
    """Give a curve for 8 or 16 bits a level for every value, so that its table can be indexed."""
    found = None if curve.in_dtype is None else _core.at_full_depth(curve, curve.in_dtype)
    return curve._replace(levels=Levels.of(found.levels), values=found.values) if found else curve
