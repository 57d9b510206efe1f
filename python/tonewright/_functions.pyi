# Written by `make stubs` from the declarations in _methods/. Do not edit.
from collections.abc import Sequence
from typing import Any, Literal

from numpy.typing import ArrayLike, DTypeLike, NDArray

import tonewright

__all__ = ['asinh', 'bit_planes', 'black_white_stretch', 'clahe', 'document', 'equalize', 'gamma', 'gated_equalize', 'hillock', 'inverse_log', 'joint_octm', 'log', 'match', 'midtone', 'negative', 'octm', 'photo', 'piecewise', 'slice_levels', 'soft_equalize', 'split_equalize', 'stretch', 'threshold', 'warp', 'weighted_equalize', 'zscale']

def asinh(image: ArrayLike, softening: float = 0.1, percentiles: tuple[float, float] = (0.25, 99.75), *, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Stretch faint tones linearly, and bright ones logarithmically.

    From black to white, the curve is ``asinh(x / softening) / asinh(1 / softening)``.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    softening
        About where the curve bends, as a fraction of the way from black to white. A lower value
        lifts faint things more.
    percentiles
        The tones to become black and white, as for `stretch`.
    """

def bit_planes(image: ArrayLike, planes: int | Sequence[int], *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Show one bit plane, or rebuild the image from several.

    Bits are those of a pixel's distance from the bottom of its range. Floats are taken as 8 bits.
    Of integers with a range wider than 16 bits, only the top 8 planes can be had.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    planes
        One number gives that plane in black and white. A list gives the image with only those
        bits. 0 is the least significant; -1 is the most significant, at any depth.
    """

def black_white_stretch(image: ArrayLike, black: float | None = None, white: float | None = None, black_slope: float = 0.5, white_slope: float = 0.5, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Push dark tones toward black and bright ones toward white, and stretch what lies between.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    black, white
        The inner ends of the dark and bright tones; by default a tenth of the range from its ends.
    black_slope, white_slope
        The contrast left to those tones.
    """

def clahe(image: ArrayLike, clip_limit: float = 2.0, *, grid: int | Sequence[int] | None = 8, window: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Equalize each tile, with a limit on how much contrast it may gain.

    Each bin is cut at the limit, and the excess is spread evenly over all bins.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    clip_limit
        The tallest a bin may be, in multiples of the mean bin height.
    """

def document(image: ArrayLike, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Make a photographed or scanned page evenly white, with dark ink.

    Shadows and the paper's tint go. Coloured ink and pictures stay, and a blank page stays blank.
    The edges of strokes keep their greys: it does not binarize.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    """

def equalize(image: ArrayLike, *, grid: int | Sequence[int] | None = None, window: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Flatten the histogram: each tone goes to the share of pixels at or below it.

    This is the textbook ``floor((L - 1) * cdf + 0.5)``. `tonewright.compat.cv2` has OpenCV's
    variant, which sends the darkest tone to 0.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    """

def gamma(image: ArrayLike, gamma: float, gain: float = 1.0, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """The power law ``gain * x ** gamma`` on 0..1.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    gamma
        Below 1 brightens, above 1 darkens.
    gain
        Multiplies the result, which saturates.
    """

def gated_equalize(image: ArrayLike, strength: float = 1.0, threshold: float = 0.04, stretch: float = 1.0, *, black: float | None = None, white: float | None = None, min_uniform: float = 0.25, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Equalize gently, counting only pixels with local contrast, so flat areas stay calm.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    strength
        Scales the weight of the histogram against a flat one. The weight also grows with the
        image's own contrast. 0 changes nothing, and a huge one equalizes the pixels that count.
    threshold
        A pixel counts if it differs from the one two to its left by more than this fraction of
        the range.
    stretch
        How strongly the ends of the range are compressed; 0 turns that off.
    black, white
        The inner ends of those dark and bright tones, in the image's own units. By default they
        are the nearly empty ones.
    min_uniform
        The flat histogram holds as many pixels as count, but at least this share of all.
    """

def hillock(image: ArrayLike, delta: ArrayLike = 1.0, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Raise local contrast without halos or clipping, within a bound.

    A plane rises through the image, and every hillock above it is stretched as far as its peak
    allows. Then the same is done to the valleys. The difference between any two neighbours is
    multiplied by between 1 and ``1 + delta``, and nothing leaves the range. In colour this holds
    for luma, and red, green and blue are scaled by one factor.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    delta
        The most by which a difference may grow, as a fraction of itself. With an array of one
        value for each pixel, a pair is bounded by the larger of its two, and pixels with 0 stay
        as they are.
    """

def inverse_log(image: ArrayLike, compression: float = 255.0, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Undo `log`: expand the highlights and compress the shadows.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    compression
        As for `log`.
    """

def joint_octm(image: ArrayLike, *, max_seam: float = 0.011764705882352941, boundary_tolerance: float = 0.00784313725490196, group: int | Sequence[int] | None = None, min_slope: float = 0.5, max_slope: float | None = 2.0, rare: float = 1e-05, max_mean_shift: float | None = 0.1, min_variance: float | None = None, variance_window: int = 5, context_sigma: float | None = None, emphasis: tuple[float, float] | None = None, weights: ArrayLike | None = None, emphasis_weight: float = 1.0, black: float | None = None, white: float | None = None, end_slope: float = 0.5, max_distortion: float | None = None, max_deviation: float | None = None, min_deviation: float | None = None, gamma: float | None = None, gamma_tolerance: float = 0.05, constraints: tonewright.LinearConstraint | Sequence[tonewright.LinearConstraint] | None = None, solver: Literal['auto', 'highs'] = 'auto', grid: int | Sequence[int] | None = 2, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Give each block of a grid its own optimal curve, with a limit on the seams between them.

    Blocks are not blended, so a flat background gets no halo from an object in front of it. All
    the parameters of `octm` apply to each block.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    max_seam
        How differently two neighbouring blocks may map a tone that runs on across their border,
        as a fraction of the range. A tone that is flat across it gets only what exceeds the
        default.
    boundary_tolerance
        A tone runs on if one of the five nearest pixels across the border is this close to it,
        as a fraction of the range.
    group
        Solve at most this many blocks along each axis together, and blend between the groups.
        By default the whole grid is solved at once.
    min_slope
        The flattest the curve may be, in multiples of the neutral slope. The default gives way to
        `max_distortion`, `end_slope` and `gamma`.
    max_slope
        The steepest the curve may be, or None for no limit. The default gives way to `gamma`.
    rare
        Levels with a smaller share of the pixels are exempt from `min_slope`; 0 exempts none.
    max_mean_shift
        How far the mean may move, as a fraction of the range, or None for no limit. The default is
        measured from the mean that `gamma` gives, and is lifted if other options cannot be met.
    min_variance
        Count only pixels whose local variance, of tones scaled to 0..1, is above this, so that
        smooth areas win no contrast. Try 1e-4.
    variance_window
        The side of the square that local variance is measured over.
    context_sigma
        Lower the steepest slope at levels whose local standard deviation is unlike the image's
        average: it falls by a factor of e at this distance, a fraction of the range. Try 0.03.
    emphasis
        An interval (low, high) of tones, in the image's own units, that get a weight of 1.
    weights
        A weight for each level. Any other number of them is spread evenly over the range.
    emphasis_weight
        Multiplies those weights before they are added to the levels' shares of the pixels.
    black
        Tones up to this one are no steeper than `end_slope`.
    white
        Tones from this one up are no steeper than `end_slope`.
    end_slope
        The steepest slope for `black` and `white`.
    max_distortion
        Tones further apart than this, in the image's own units, never merge.
    max_deviation
        The greatest mean distance from the straight line, as a fraction of the range.
    min_deviation
        The least such distance. It is always met, but a better curve may exist.
    gamma
        Stay near the curve with this exponent.
    gamma_tolerance
        The greatest mean distance from that curve, as a fraction of the range.
    constraints
        Limits of your own: a `LinearConstraint`, or a list of them.
    solver
        "highs" solves the linear program even where there is a quicker way.
    """

def log(image: ArrayLike, compression: float = 255.0, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Expand the shadows and compress the highlights: ``log(1 + c x) / log(1 + c)`` on 0..1.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    compression
        The c above. The default is the textbook's ``log(1 + r)`` for 8 bits, and gives the same
        picture at any depth. For ``log(1 + r)`` of other data, pass the width of its range.
    """

def match(image: ArrayLike, reference: ArrayLike | tonewright.Histogram | Sequence[tonewright.Histogram], *, grid: int | Sequence[int] | None = None, window: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Give the image the histogram of a reference.

    Each tone goes to the reference's tone with the closest cumulative share, the darker of two.
    Only tones that occur in the reference are used.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    reference
        An image, read with the same `nodata` and colour options, or a `Histogram` (or one for
        each channel). If it has the result's type, its values carry over as they are. So do
        measurements (signed or wide integers, and floats beyond 0..1) if the result can hold them.
        Otherwise its range is laid over the result's; `bits` gives that range too, if it has the
        image's type.
    """

def midtone(image: ArrayLike, sigmas: float = 2.8, target: float = 0.25, *, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Lift the background to a dark grey, and keep detail in everything brighter.

    White is the top of the input range. The curve up to it is the midtone transfer function,
    ``(m - 1) x / ((2 m - 1) x - m)``.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    sigmas
        Black is this many deviations below the median. A deviation is 1.4826 times the median
        distance from the median.
    target
        Where the median goes, as a fraction of the output range.
    """

def negative(image: ArrayLike, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Swap black and white.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    """

def octm(image: ArrayLike, *, min_slope: float = 0.5, max_slope: float | None = 2.0, rare: float = 1e-05, max_mean_shift: float | None = 0.1, min_variance: float | None = None, variance_window: int = 5, context_sigma: float | None = None, emphasis: tuple[float, float] | None = None, weights: ArrayLike | None = None, emphasis_weight: float = 1.0, black: float | None = None, white: float | None = None, end_slope: float = 0.5, max_distortion: float | None = None, max_deviation: float | None = None, min_deviation: float | None = None, gamma: float | None = None, gamma_tolerance: float = 0.05, constraints: tonewright.LinearConstraint | Sequence[tonewright.LinearConstraint] | None = None, solver: Literal['auto', 'highs'] = 'auto', grid: int | Sequence[int] | None = None, window: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Give the most contrast to the most common tones, within limits that you set.

    The curve maximises the sum, over levels, of the level's share of the pixels times the slope
    up to it. Among equally good curves it keeps the mean closest to the input's.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    min_slope
        The flattest the curve may be, in multiples of the neutral slope. The default gives way to
        `max_distortion`, `end_slope` and `gamma`.
    max_slope
        The steepest the curve may be, or None for no limit. The default gives way to `gamma`.
    rare
        Levels with a smaller share of the pixels are exempt from `min_slope`; 0 exempts none.
    max_mean_shift
        How far the mean may move, as a fraction of the range, or None for no limit. The default is
        measured from the mean that `gamma` gives, and is lifted if other options cannot be met.
    min_variance
        Count only pixels whose local variance, of tones scaled to 0..1, is above this, so that
        smooth areas win no contrast. Try 1e-4.
    variance_window
        The side of the square that local variance is measured over.
    context_sigma
        Lower the steepest slope at levels whose local standard deviation is unlike the image's
        average: it falls by a factor of e at this distance, a fraction of the range. Try 0.03.
    emphasis
        An interval (low, high) of tones, in the image's own units, that get a weight of 1.
    weights
        A weight for each level. Any other number of them is spread evenly over the range.
    emphasis_weight
        Multiplies those weights before they are added to the levels' shares of the pixels.
    black
        Tones up to this one are no steeper than `end_slope`.
    white
        Tones from this one up are no steeper than `end_slope`.
    end_slope
        The steepest slope for `black` and `white`.
    max_distortion
        Tones further apart than this, in the image's own units, never merge.
    max_deviation
        The greatest mean distance from the straight line, as a fraction of the range.
    min_deviation
        The least such distance. It is always met, but a better curve may exist.
    gamma
        Stay near the curve with this exponent.
    gamma_tolerance
        The greatest mean distance from that curve, as a fraction of the range.
    constraints
        Limits of your own: a `LinearConstraint`, or a list of them.
    solver
        "highs" solves the linear program even where there is a quicker way.
    """

def photo(image: ArrayLike, strength: float = 1.0, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Restore a photograph: backlit, hazy, under water or taken in the dark.

    It does what `enhance` does. It also opens backlit shadows, removes a veil and a green or blue
    cast, and smooths the noise that it lifts. Each step acts only on a photograph that needs it.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    strength
        0 gives the input on the output's scale, 1 is the usual amount, and up to 2 exaggerates it.
    """

def piecewise(image: ArrayLike, points: ArrayLike, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Draw straight lines from black, through the points given, to white.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    points
        Pairs (input, output), both in the image's units; on the command line, 70:20,180:240. Two
        with the same input make a jump. A point at an end of the range replaces that end.
    """

def slice_levels(image: ArrayLike, low: float, high: float, keep: bool = True, highlight: float | None = None, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Highlight a band of levels.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    low, high
        The band, both ends included.
    keep
        Whether the other levels are kept, or become black.
    highlight
        What the band becomes, in the image's units; by default white.
    """

def soft_equalize(image: ArrayLike, uniformity: float = 1.0, smoothing: float = 0.0, weighted: bool = False, norm: Literal['l2', 'l1'] = 'l2', black: float | None = None, white: float | None = None, stretch: float = 0.0, *, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Equalize with an adjustable strength, and without following spikes in the histogram.

    The histogram that is equalized minimises its distance from the image's, plus the penalties
    below. Both are scaled so that the mean bin is 1.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    uniformity
        The penalty on the distance from a flat histogram. 0 equalizes; a large one changes nothing.
    smoothing
        The penalty on differences between neighbouring bins, of 256. Try 1000.
    weighted
        Follow the histogram only at levels whose pixels have local variance, not in flat areas.
    norm
        With "l1", the distance from the image's histogram is absolute, not squared, which limits
        each bin to ``1 +- 1 / (2 * uniformity)``. It cannot be combined with `smoothing`.
    black, white
        The inner ends of the dark and bright tones that `stretch` compresses.
    stretch
        The penalty on the bins of those tones.
    """

def split_equalize(image: ArrayLike, at: Literal['mean', 'median', 'valleys'] = 'mean', *, max_slope: float | None = None, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Split the histogram and equalize each part in place, which keeps the brightness better.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    at
        Where to split: at the mean (BBHE), the median (DSIHE), or the valleys that `warp` finds.
    max_slope
        The steepest the curve may be. None is no limit for one curve, and 3 for tiles; infinity is
        none for either.
    """

def stretch(image: ArrayLike, percentiles: tuple[float, float] = (1.0, 99.0), max_slope: float | None = None, *, sigmas: float | None = None, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Stretch linearly, so that two percentiles become black and white.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    percentiles
        The tones to become black and white. If they are the same tone, the darkest and the
        brightest are taken instead.
    max_slope
        A cap on the gain. A capped line turns about the tone that the full one leaves in place.
        None is no cap for one curve, and 3 for tiles; infinity is none for either.
    sigmas
        In place of percentiles, take the tones this many standard deviations below and above the
        mean. Hot pixels count toward neither.
    """

def threshold(image: ArrayLike, level: float, *, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Make pixels above a level white, and the rest black.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    level
        The brightest value that becomes black.
    """

def warp(image: ArrayLike, resolution: float = 0.02, outliers: float = 0.01, max_slope: float = 5.0, importance: ArrayLike | Literal['edges'] | None = None, *, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Spread the histogram's modes apart with a smooth curve, without flattening them.

    The curve that `fit` returns has `details`: the `valleys` found, and the spline's `knots`,
    `knot_values` and `knot_slopes`.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    resolution
        The share of pixels that a valley must have on each side before the next mode.
    outliers
        The share of pixels at each end that is compressed into that fraction of the range.
    max_slope
        The slope at each knot lies between this and its reciprocal. The curves of tiles are
        nowhere steeper.
    importance
        A weight for each pixel, or "edges" to weigh pixels by their gradient.
    """

def weighted_equalize(image: ArrayLike, exponent: float = 0.5, upper: float = 0.5, lower: float = 0.025, *, max_slope: float | None = None, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Clamp the histogram between two thresholds, apply a power law to it, and equalize.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    exponent
        Below 1, rare tones keep more of their contrast.
    upper
        The upper threshold, as a fraction of the tallest bin.
    lower
        The lower threshold, in multiples of the mean bin height; at most half the upper is used.
    max_slope
        The steepest the curve may be. None is no limit for one curve, and 3 for tiles; infinity is
        none for either.
    """

def zscale(image: ArrayLike, contrast: float = 0.25, *, grid: int | Sequence[int] | None = None, mask: ArrayLike | None = None, nodata: float | None = None, in_range: tuple[float, float] | Sequence[tuple[float, float]] | None = None, bits: int | None = None, out_dtype: DTypeLike | None = None, out_range: tuple[float, float] | None = None, out: NDArray[Any] | None = None, channel_axis: int | None = ..., color: Literal['luminance', 'channels', 'linked'] | None = None, channel_order: Literal['rgb', 'bgr'] = 'rgb', sample: int | None = None, blend_tiles: bool = True, batch_axis: int | Sequence[int] | None = None, amount: float = 1.0) -> NDArray[Any]:
    """Stretch linearly around the background, as the astronomers' viewers do.

    A line is fitted to the sorted values, without the darkest and brightest. Its slope says how far
    black and white lie from the median. Neither lies beyond the data.

    Parameters
    ----------
    image
        An array of any integer or floating-point type, or anything that converts to one.
    contrast
        The slope is divided by this, so a higher value gives a harder picture.
    """
