# Written by `make stubs` from the declarations in _methods/. Do not edit.
from collections.abc import Sequence
from typing import Any, Literal

from numpy.typing import ArrayLike, DTypeLike, NDArray

import tonewright

__all__ = ['adjust', 'asinh', 'bit_planes', 'black_white_stretch', 'clahe', 'document', 'equalize', 'gamma', 'gated_equalize', 'hillock', 'inverse_log', 'joint_octm', 'log', 'match', 'midtone', 'negative', 'octm', 'photo', 'piecewise', 'sigmoid', 'slice_levels', 'soft_equalize', 'split_equalize', 'stretch', 'threshold', 'tone_map', 'warp', 'weighted_equalize', 'zscale']

def adjust(image: ArrayLike, brightness: float = 0.0, contrast: float = 1.0, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Change brightness and contrast.

    With tones scaled to 0..1, the curve is
    ``0.5 + contrast * (x - 0.5) + brightness``, and it saturates.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    brightness : float
        Added to every tone, as a fraction of the range, from -1 to 1.
    contrast : float
        Multiplies each tone's distance from mid-grey. Below 1 flattens.
    """

def asinh(image: ArrayLike, softening: float = 0.1, percentiles: tuple[float, float] = (0.25, 99.75), *, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Stretch faint tones linearly, and bright ones logarithmically.

    From black to white, the curve is
    ``asinh(x / softening) / asinh(1 / softening)``.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    softening : float
        About where the curve bends, as a fraction of the way from black to
        white. A lower value lifts faint things more.
    percentiles : tuple[float, float]
        The tones to become black and white, as for `stretch`.
    """

def bit_planes(image: ArrayLike, planes: int | Sequence[int], *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Show one bit plane, or rebuild the image from several.

    Pixels are counted from the bottom of their range, so a signed type has no
    sign bit. Floats are taken as 8 bits. For integers with a range wider than
    16 bits, only the top 8 planes are available.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    planes : int | Sequence[int]
        One number gives that plane in black and white. A list gives the image
        with only those bits. 0 is the least significant; -1 is the most
        significant, at any depth.
    """

def black_white_stretch(image: ArrayLike, black: float | None = None, white: float | None = None, black_slope: float = 0.5, white_slope: float = 0.5, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Deepen shadows, brighten highlights, and stretch what lies between.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    black, white : float | None
        Tones up to `black` are the shadows, and those from `white` up the
        highlights. By default each is a tenth of the range.
    black_slope, white_slope : float
        The contrast that is left to the shadows and the highlights.
    """

def clahe(image: ArrayLike, clip_limit: float = 2.0, *, grid: int | Sequence[int] | None = 8, window: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Equalize each tile, with a limit on how much contrast it may gain.

    This brings out detail in shadows and highlights at once. In the histogram
    of each tile, bins are cut at the clip limit, and the excess is spread
    evenly over all bins.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    clip_limit : float
        The tallest a bin may be, in multiples of the mean bin height. A higher
        limit gives more contrast, and more noise.
    """

def document(image: ArrayLike, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Make a photographed or scanned page evenly white, with dark ink.

    Shadows and the paper's tint are removed. Coloured ink and pictures stay,
    and a blank page stays blank. The edges of strokes keep their greys: it does
    not binarize.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    """

def equalize(image: ArrayLike, *, grid: int | Sequence[int] | None = None, window: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Flatten the histogram, which makes every difference visible.

    Each tone goes to the share of the pixels that are at or below it. This is
    the textbook ``floor((L - 1) * cdf + 0.5)``. `tonewright.compat.cv2` has
    OpenCV's variant, which sends the darkest tone to 0.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    """

def gamma(image: ArrayLike, gamma: float, gain: float = 1.0, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Brighten or darken the middle tones by a power law.

    With tones scaled to 0..1, the curve is ``gain * x ** gamma``.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    gamma : float
        Below 1 brightens, above 1 darkens.
    gain : float
        Multiplies the result, which saturates.
    """

def gated_equalize(image: ArrayLike, strength: float = 1.0, threshold: float = 0.04, stretch: float = 1.0, *, black: float | None = None, white: float | None = None, min_uniform: float = 0.25, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Equalize gently, without raising the noise in flat areas.

    Only pixels with local contrast are counted, and their histogram is mixed
    with a flat one.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    strength : float
        Scales the weight of the histogram against a flat one. The weight also
        grows with the image's own contrast. 0 changes nothing, and a huge one
        equalizes the pixels that count.
    threshold : float
        A pixel counts if it differs from the one two to its left by more than
        this fraction of the range.
    stretch : float
        How strongly the ends of the range are compressed; 0 turns that off.
    black, white : float | None
        Tones up to `black` and from `white` up are compressed. They are in the
        image's own units. By default, the nearly empty ends of the histogram
        are.
    min_uniform : float
        The flat histogram holds as many pixels as were counted, but at least
        this share of all pixels.
    """

def hillock(image: ArrayLike, delta: ArrayLike = 1.0, refine: int = 0, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Raise local contrast without halos or clipping, within a bound.

    A plane rises through the image, and every hillock above it is stretched as
    far as its peak allows. Then the same is done to the valleys. The difference
    between any two neighbours is multiplied by between 1 and ``1 + delta``, and
    nothing leaves the range. In colour this holds for luma, and red, green and
    blue are scaled by one factor.

    For 10-bit or 12-bit data in a 16-bit type, pass `bits`. Otherwise the range
    is that of the type, and the result outgrows the data's depth.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    delta : ArrayLike
        The most by which a difference may grow, as a fraction of itself. With
        an array of one value for each pixel, a pair is bounded by the larger of
        its two, and pixels with 0 stay as they are.
    refine : int
        How many iterations carry the result on toward the greatest gain that
        the bound allows. Try 100, which takes three to five times as long.
    """

def inverse_log(image: ArrayLike, compression: float = 255.0, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Undo `log`: expand the highlights and compress the shadows.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    compression : float
        A higher value bends the curve more. It undoes `log` with the same
        value.
    """

def joint_octm(image: ArrayLike, *, max_seam: float = 0.011764705882352941, boundary_tolerance: float = 0.00784313725490196, group: int | Sequence[int] | None = None, published: bool = False, min_slope: float = 0.5, max_slope: float | None = 2.0, rare: float = 1e-05, max_mean_shift: float | None = 0.1, min_variance: float | None = None, variance_window: int = 5, context_sigma: float | None = None, emphasis: tuple[float, float] | None = None, weights: ArrayLike | None = None, emphasis_weight: float = 1.0, black: float | None = None, white: float | None = None, end_slope: float = 0.5, max_distortion: float | None = None, max_deviation: float | None = None, min_deviation: float | None = None, gamma: float | None = None, gamma_tolerance: float = 0.05, constraints: tonewright.LinearConstraint | Sequence[tonewright.LinearConstraint] | None = None, solver: Literal['auto', 'highs'] = 'auto', grid: int | Sequence[int] | None = 2, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Give each block of a grid its own optimal curve, and limit the seams.

    Blocks are not blended, so a flat background gets no halo from an object in
    front of it. All the parameters of `octm` apply to each block. Without
    `group`, `fit` returns the blocks' curves.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    max_seam : float
        How differently two neighbouring blocks may map a tone that continues
        across their border, as a fraction of the range. For smooth ground
        there, the limit is 3/255 lower, so by default it has no seam.
    boundary_tolerance : float
        A tone continues across a border if one of the five nearest pixels on
        the other side is this close to it, as a fraction of the range. Ground
        is smooth where pixels are this close on average.
    group : int | Sequence[int] | None
        Solve at most this many blocks along each axis together, and blend
        between the groups. By default the whole grid is solved at once.
    published : bool
        Allow `max_seam` on smooth ground too, as the thesis does.
    min_slope : float
        The flattest the curve may be, which keeps tones from merging. Unless
        you pass it, it gives way to `max_distortion`, `end_slope` and `gamma`.
    max_slope : float | None
        The steepest the curve may be, or None for no limit. Unless you pass it,
        it gives way to `gamma`.
    rare : float
        Levels with a smaller share of the pixels are exempt from `min_slope`; 0
        exempts none.
    max_mean_shift : float | None
        How far the mean may move, as a fraction of the range, or None for no
        limit. Try 0.02 to keep a portrait from darkening. Unless you pass it,
        it is measured from the mean that `gamma` gives, and is lifted if other
        options cannot be met.
    min_variance : float | None
        Count only pixels whose local variance, of tones scaled to 0..1, is
        above this, so that smooth areas win no contrast. Try 1e-4.
    variance_window : int
        The side of the square that local variance is measured over.
    context_sigma : float | None
        Lower the steepest slope at levels whose local standard deviation is
        unlike the image's average: it falls by a factor of e at this distance,
        a fraction of the range. Try 0.03.
    emphasis : tuple[float, float] | None
        An interval (low, high) of tones, in the image's own units, that get a
        weight of 1.
    weights : ArrayLike | None
        A weight for each level. Any other number of them is spread evenly over
        the range.
    emphasis_weight : float
        Multiplies those weights before they are added to the levels' shares of
        the pixels.
    black : float | None
        Tones up to this one are no steeper than `end_slope`.
    white : float | None
        Tones from this one up are no steeper than `end_slope`.
    end_slope : float
        The steepest slope for `black` and `white`.
    max_distortion : float | None
        Tones further apart than this, in the image's own units, never merge.
    max_deviation : float | None
        The greatest mean distance from the straight line, as a fraction of the
        range.
    min_deviation : float | None
        The least such distance. It is always met, but a better curve may exist.
    gamma : float | None
        Stay near the curve with this exponent.
    gamma_tolerance : float
        The greatest mean distance from that curve, as a fraction of the range.
    constraints : LinearConstraint | Sequence[LinearConstraint] | None
        Limits of your own: a `LinearConstraint`, or a list of them.
    solver : Literal['auto', 'highs']
        "highs" solves the linear program even where there is a quicker way.
    """

def log(image: ArrayLike, compression: float = 255.0, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Expand the shadows and compress the highlights.

    With tones scaled to 0..1, the curve is ``log(1 + c x) / log(1 + c)``.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    compression : float
        The c in the formula; a higher one bends the curve more. The default is
        the textbook's ``log(1 + r)`` for 8 bits, and gives the same picture at
        any depth. For ``log(1 + r)`` of other data, pass the width of its
        range.
    """

def match(image: ArrayLike, reference: ArrayLike | tonewright.Histogram | Sequence[tonewright.Histogram], *, grid: int | Sequence[int] | None = None, window: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Give the image the histogram of a reference.

    Each tone goes to the reference's tone with the closest cumulative share of
    the pixels, or to the darker of two that are equally close. Only tones that
    occur in the reference are used.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    reference : ArrayLike | Histogram | Sequence[Histogram]
        An image, read with the same `nodata` and colour options, or a
        `Histogram` (or one for each channel). If it has the result's type, its
        values carry over as they are. So do measurements (signed or wide
        integers, and floats beyond 0..1) if the result can hold them. Otherwise
        its range is scaled to the result's. If it has the image's type, `bits`
        applies to it too.
    """

def midtone(image: ArrayLike, sigmas: float = 2.8, target: float = 0.25, *, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Lift the background to a dark grey, and keep detail in brighter things.

    White is the top of the input range. The curve up to it is the midtone
    transfer function, ``(m - 1) x / ((2 m - 1) x - m)``.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    sigmas : float
        Black is this many deviations below the median. A deviation is 1.4826
        times the median distance from the median.
    target : float
        Where the median goes, as a fraction of the output range.
    """

def negative(image: ArrayLike, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Swap black and white.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    """

def octm(image: ArrayLike, *, min_slope: float = 0.5, max_slope: float | None = 2.0, rare: float = 1e-05, max_mean_shift: float | None = 0.1, min_variance: float | None = None, variance_window: int = 5, context_sigma: float | None = None, emphasis: tuple[float, float] | None = None, weights: ArrayLike | None = None, emphasis_weight: float = 1.0, black: float | None = None, white: float | None = None, end_slope: float = 0.5, max_distortion: float | None = None, max_deviation: float | None = None, min_deviation: float | None = None, gamma: float | None = None, gamma_tolerance: float = 0.05, constraints: tonewright.LinearConstraint | Sequence[tonewright.LinearConstraint] | None = None, solver: Literal['auto', 'highs'] = 'auto', grid: int | Sequence[int] | None = None, window: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Give the most contrast to the most common tones, within your limits.

    This is optimal contrast-tone mapping. A slope of 1 leaves contrast as it
    is, and 2 doubles it. The curve maximises the sum, over levels, of the
    level's share of the pixels times the slope up to it. Among equally good
    curves it keeps the mean closest to the input's.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    min_slope : float
        The flattest the curve may be, which keeps tones from merging. Unless
        you pass it, it gives way to `max_distortion`, `end_slope` and `gamma`.
    max_slope : float | None
        The steepest the curve may be, or None for no limit. Unless you pass it,
        it gives way to `gamma`.
    rare : float
        Levels with a smaller share of the pixels are exempt from `min_slope`; 0
        exempts none.
    max_mean_shift : float | None
        How far the mean may move, as a fraction of the range, or None for no
        limit. Try 0.02 to keep a portrait from darkening. Unless you pass it,
        it is measured from the mean that `gamma` gives, and is lifted if other
        options cannot be met.
    min_variance : float | None
        Count only pixels whose local variance, of tones scaled to 0..1, is
        above this, so that smooth areas win no contrast. Try 1e-4.
    variance_window : int
        The side of the square that local variance is measured over.
    context_sigma : float | None
        Lower the steepest slope at levels whose local standard deviation is
        unlike the image's average: it falls by a factor of e at this distance,
        a fraction of the range. Try 0.03.
    emphasis : tuple[float, float] | None
        An interval (low, high) of tones, in the image's own units, that get a
        weight of 1.
    weights : ArrayLike | None
        A weight for each level. Any other number of them is spread evenly over
        the range.
    emphasis_weight : float
        Multiplies those weights before they are added to the levels' shares of
        the pixels.
    black : float | None
        Tones up to this one are no steeper than `end_slope`.
    white : float | None
        Tones from this one up are no steeper than `end_slope`.
    end_slope : float
        The steepest slope for `black` and `white`.
    max_distortion : float | None
        Tones further apart than this, in the image's own units, never merge.
    max_deviation : float | None
        The greatest mean distance from the straight line, as a fraction of the
        range.
    min_deviation : float | None
        The least such distance. It is always met, but a better curve may exist.
    gamma : float | None
        Stay near the curve with this exponent.
    gamma_tolerance : float
        The greatest mean distance from that curve, as a fraction of the range.
    constraints : LinearConstraint | Sequence[LinearConstraint] | None
        Limits of your own: a `LinearConstraint`, or a list of them.
    solver : Literal['auto', 'highs']
        "highs" solves the linear program even where there is a quicker way.
    """

def photo(image: ArrayLike, strength: float = 1.0, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Restore a photograph: backlit, hazy, under water or taken in the dark.

    It does what `enhance` does. It also opens backlit shadows, removes haze and
    a green or blue cast, and smooths the noise that it lifts. Each step acts
    only on a photograph that needs it.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    strength : float
        0 gives the input on the output's scale, 1 is the usual amount, and up
        to 2 exaggerates it.
    """

def piecewise(image: ArrayLike, points: ArrayLike, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Draw straight lines from black, through the points given, to white.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    points : ArrayLike
        Pairs (input, output), both in the image's units; on the command line,
        70:20,180:240. Two with the same input make a jump. A point at an end of
        the range replaces that end.
    """

def sigmoid(image: ArrayLike, gain: float = 5.0, middle: float = 0.5, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Raise the contrast of the middle tones with an S-curve.

    With tones scaled to 0..1, the curve is
    ``1 / (1 + exp(gain * (middle - x)))``, stretched so that black and white
    stay where they are. No tone is clipped.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    gain : float
        A higher value gives a harder picture. 0 changes nothing.
    middle : float
        The tone that gains the most contrast, as a fraction of the range. Below
        0.5 also brightens.
    """

def slice_levels(image: ArrayLike, low: float, high: float, keep: bool = True, highlight: float | None = None, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Highlight a band of levels.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    low, high : float
        The band, both ends included.
    keep : bool
        Whether the other levels are kept, or become black.
    highlight : float | None
        What the band becomes, in the image's units; by default white.
    """

def soft_equalize(image: ArrayLike, uniformity: float = 1.0, smoothing: float = 0.0, weighted: bool = False, norm: Literal['l2', 'l1'] = 'l2', black: float | None = None, white: float | None = None, stretch: float = 0.0, published: bool = False, *, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Equalize part of the way, with an adjustable strength.

    It equalizes a compromise between the image's histogram and a flat one. That
    compromise minimises its distance from the image's histogram, plus the
    penalties below. Histograms are scaled so that the mean bin is 1.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    uniformity : float
        The penalty on the distance from a flat histogram. 0 equalizes; a large
        one changes nothing.
    smoothing : float
        The penalty on differences between neighbouring bins, which flattens
        spikes. It is on the scale of 256 bins. Try 1000.
    weighted : bool
        Follow the histogram only at levels whose pixels have local variance,
        not in flat areas. This does little until `uniformity` is as low as
        about 0.03.
    norm : Literal['l2', 'l1']
        With "l1", the distance from the image's histogram is absolute, not
        squared, which limits each bin to ``1 +- 1 / (2 * uniformity)``. It
        cannot be combined with `smoothing`.
    black, white : float | None
        Tones up to `black` and from `white` up are the ones that `stretch`
        compresses.
    stretch : float
        The penalty on the bins of those tones.
    published : bool
        With `weighted`, take the paper's weights: the mean local variance in
        8-bit levels, without a limit. `uniformity` is then a variance too. Try
        100.
    """

def split_equalize(image: ArrayLike, at: Literal['mean', 'median', 'valleys'] = 'mean', *, max_slope: float | None = None, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Equalize, but keep the image's brightness.

    The histogram is split, and each part is equalized within its own range.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    at : Literal['mean', 'median', 'valleys']
        Where to split: at the mean (BBHE), the median (DSIHE), or the valleys
        that `warp` finds.
    max_slope : float | None
        The steepest the curve may be. By default one curve has no limit, and
        tiles have a limit of 3. Infinity removes that too.
    """

def stretch(image: ArrayLike, percentiles: tuple[float, float] = (1.0, 99.0), max_slope: float | None = None, *, sigmas: float | None = None, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Stretch linearly, so that two percentiles become black and white.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    percentiles : tuple[float, float]
        The percentiles that become black and white. If they are the same tone,
        the darkest and the brightest are taken instead.
    max_slope : float | None
        The steepest the line may be. By default one curve has no limit, and
        tiles have a limit of 3. Infinity removes that too. A limited line
        pivots on the tone that the full stretch would leave unchanged.
    sigmas : float | None
        In place of percentiles, take the tones this many standard deviations
        below and above the mean. Hot pixels count toward neither.
    """

def threshold(image: ArrayLike, level: float, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Make pixels above a level white, and the rest black.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    level : float
        The brightest value that becomes black.
    """

def tone_map(image: ArrayLike, exposure: float = 0.0, detail: float = 0.5, saturation: float = 1.0, *, grid: int | Sequence[int] | None = 6, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt709', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Take linear light of any range to a display's values.

    Use it for renders, merged exposures and other images of high dynamic range.
    It is optimal contrast-tone mapping of the logarithm of luminance, in tiles.
    The unit of light does not matter. Zero and less is black, and the result
    needs no further gamma.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    exposure : float
        Stops by which to raise the light that the curve sees, or to lower it
        if negative.
    detail : float
        From 0 to 1: how far each tile adapts to its own light. With 0, one
        curve serves the whole image.
    saturation : float
        Scales the colours. 0 gives grey. It acts only where `color` is
        "luminance".
    """

def warp(image: ArrayLike, resolution: float = 0.02, outliers: float = 0.01, max_slope: float = 5.0, importance: ArrayLike | Literal['edges'] | None = None, published: bool = False, *, grid: int | Sequence[int] | None = None, window: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Move the peaks of the histogram apart, with a smooth curve.

    The peaks keep their shape, so the result looks more natural than that of
    `equalize`. The curve that `fit` returns has `details`: the `valleys` found,
    and the spline's `knots`, `knot_values` and `knot_slopes`.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    resolution : float
        The share of pixels that a valley must have on each side before the next
        peak. A higher one finds fewer valleys.
    outliers : float
        The share of pixels at each end that is compressed into that fraction of
        the range.
    max_slope : float
        The slope at each knot lies between this and its reciprocal. The curves
        of tiles and windows are nowhere steeper.
    importance : ArrayLike | Literal['edges'] | None
        A weight for each pixel, or "edges" to weigh pixels by their gradient.
        It cannot be combined with `window`.
    published : bool
        Follow the paper to the letter, where it stretches only the outer knots.
        That can burn out the bright parts of a dark image.
    """

def weighted_equalize(image: ArrayLike, exponent: float = 0.5, upper: float = 0.5, lower: float = 0.025, *, max_slope: float | None = None, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Equalize, but leave rare tones their contrast.

    The histogram is first clamped between two thresholds, and raised to a
    power.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    exponent : float
        Below 1, rare tones keep more of their contrast.
    upper : float
        The upper threshold, as a fraction of the tallest bin.
    lower : float
        The lower threshold, in multiples of the mean bin height. It is limited
        to half of the upper one.
    max_slope : float | None
        The steepest the curve may be. By default one curve has no limit, and
        tiles have a limit of 3. Infinity removes that too.
    """

def zscale(image: ArrayLike, contrast: float = 0.25, *, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | tuple[NDArray[Any], ...] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', luma: Literal['bt601', 'bt709', 'bt2020'] = 'bt601', pixel_format: str | None = None, video_range: Literal['limited', 'full'] = 'limited', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0, threads: int | None = None) -> NDArray[Any]:
    """Stretch linearly around the background, as astronomers' viewers do.

    A line is fitted to the sorted values, without the darkest and brightest.
    Its slope says how far black and white lie from the median. Neither lies
    beyond the data.

    Parameters
    ----------
    image : ArrayLike
        An array of any integer or floating-point type, or anything that
        converts to one.
    contrast : float
        The slope is divided by this, so a higher value gives a harder picture.
    """
