"""Histogram specification."""

from typing import Annotated

import numpy as np

from .._core import enclosing_range, measured_range
from .._model.curve import Curve
from .._model.histogram import Histogram, Origin
from .._model.types import Floats, Output, same_type, storable_range
from .._model.windows import RankRule
from .images import Reference
from .registry import Params, method

# Shares this close are a tie, whatever rounding has done to them.
TIE = 1e-13
# Floats are rounded to integers as they are only if they span so many.
FEWEST_LEVELS = 16


def _targets(
    reference: Histogram, output: Output, image: Origin | None
) -> tuple[Floats, Floats, Output]:
    """The reference's occupied levels as output values, and where one gives way to the next.

    A cumulative share goes to the first target whose boundary it does not exceed.
    """
    occupied = reference.counts > 0
    if not occupied.any():
        raise ValueError("reference has no valid pixels")
    shares, values = reference.cumulative[occupied], reference.levels.positions[occupied]
    low, high, output = _scale(reference, output, image)
    if (low, high) != output[:2]:
        values = output.at((values - low) / (high - low))
    return values.clip(output.low, output.high), (shares[:-1] + shares[1:]) / 2 + TIE, output


def _scale(
    reference: Histogram, output: Output, image: Origin | None
) -> tuple[float, float, Output]:
    """The reference's values that become the output's black and white, and that output."""
    origin, (low, high) = reference.origin, reference.levels[:2]
    if origin is None:
        return low, high, output
    if image is not None and image.dtype == origin.dtype and origin.bits is None:
        origin = origin._replace(bits=image.bits)
    is_physical = _is_physical(origin, low, high)
    is_real = origin.dtype.kind == "f"
    if not output.whole and output[:2] == (0, 1) and (is_real or is_physical):
        assert output.dtype is not None
        least, most = storable_range(output.dtype)
        if least <= low and high <= most:
            output = output._replace(low=min(0.0, low), high=max(1.0, high))
    # Colours are rebuilt on the scale of the output, so it should be no wider than the values.
    narrowed = output._replace(low=max(output.low, low), high=min(output.high, high))
    if origin.bulk is not None:
        origin = origin.without_outliers()
        low, high = measured_range(origin)
        is_physical = _is_physical(origin, low, high)
    holds = output.low <= low and high <= output.high
    if output.whole and is_real:
        holds &= high - low >= FEWEST_LEVELS
    same_kind = same_type(origin.dtype, output.dtype) or (is_real and not output.whole)
    if same_kind or (is_physical and holds):
        output = narrowed if narrowed.low < narrowed.high else output
        return output.low, output.high, output
    if origin.in_range is None and not is_physical:
        low, high = enclosing_range(origin)
    return low, high, output


def _is_physical(origin: Origin, low: float, high: float) -> bool:
    """Whether values are measurements, and not a picture that fills its type."""
    if origin.dtype.kind == "f":
        return origin.bits is None and (low < 0 or high > 1)
    return origin.bits is None and (origin.dtype.kind == "i" or origin.dtype.itemsize > 2)


def _in_windows(params: Params, image: Origin, output: Output) -> tuple[RankRule, Output]:
    values, boundaries, output = _targets(params["reference"], output, image)
    return RankRule(values, boundaries), output


@method("rank", window=_in_windows, keeps_outliers="in_grey")
def match(tones: Histogram, output: Output, reference: Annotated[Histogram, Reference()]) -> Curve:
    """Give the image the histogram of a reference.

    Each tone goes to the reference's tone with the closest cumulative share of
    the pixels, or to the darker of two that are equally close. Only tones that
    occur in the reference are used.

    Parameters
    ----------
    reference
        An image, read with the same `nodata` and colour options, or a
        `Histogram` (or one for each channel). If it has the result's type, its
        values carry over as they are. So do measurements (signed or wide
        integers, and floats beyond 0..1) if the result can hold them. Otherwise
        its range is scaled to the result's. If it has the image's type, `bits`
        applies to it too.

    Examples
    --------
    The pixels keep their order, and take on the reference's tones:

    >>> reference = np.array([[200, 10, 90, 50]], np.uint8)
    >>> tw.match(np.array([[1, 2, 3, 4]], np.uint8), reference)
    array([[ 10,  50,  90, 200]], dtype=uint8)
    """
    values, boundaries, output = _targets(reference, output, tones.origin)
    return Curve(tones.levels, values[np.searchsorted(boundaries, tones.cumulative)], output)
