"""Histogram specification."""

from typing import Annotated

import numpy as np

from .._core import enclosing_range
from .._model.curve import Curve
from .._model.histogram import Histogram, Origin
from .._model.types import Floats, Output, same_type
from .._model.windows import RankRule
from .images import Reference
from .registry import Params, method

# Shares this close are a tie, whatever rounding has done to them.
TIE = 1e-13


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
    origin = reference.origin
    low, high = reference.levels.low, reference.levels.high
    if origin is not None:
        if image is not None and image.dtype == origin.dtype and origin.bits is None:
            origin = origin._replace(bits=image.bits)
        # NumPy's default integers seldom mean their type's range.
        wide = origin.dtype.kind != "f" and origin.dtype.itemsize > 2 and origin.bits is None
        if origin.dtype.kind == "f" and not output.whole:
            if output[:2] == (0, 1):
                output = output._replace(low=min(0.0, low), high=max(1.0, high))
            low, high = output[:2]
        elif same_type(origin.dtype, output.dtype) or (wide and output.whole):
            low, high = output[:2]
        elif origin.in_range is None and not wide:
            low, high = enclosing_range(origin)
    if (low, high) != output[:2]:
        values = output.at((values - low) / (high - low))
    return values.clip(output.low, output.high), (shares[:-1] + shares[1:]) / 2 + TIE, output


def _in_windows(params: Params, image: Origin, output: Output) -> tuple[RankRule, Output]:
    values, boundaries, output = _targets(params["reference"], output, image)
    return RankRule(values, boundaries), output


@method("rank", window=_in_windows)
def match(tones: Histogram, output: Output, reference: Annotated[Histogram, Reference()]) -> Curve:
    """Give the image the histogram of a reference.

    Each tone goes to the reference's tone with the closest cumulative share, the darker of two.
    Only tones that occur in the reference are used.

    Parameters
    ----------
    reference
        An image, read with the same `nodata` and colour options, or a `Histogram` (or one for
        each channel). If it has the result's type its values carry over as they are, even floats
        beyond 0..1. Otherwise its range is laid over the result's; `bits` gives that range
        too, if it has the image's type.

    Examples
    --------
    >>> source = tw.Histogram([790, 1023, 850, 656, 329, 245, 122, 81])
    >>> tw.fit(source, "match", reference=tw.Histogram([0, 0, 0, 15, 20, 30, 20, 15])).table
    array([3, 4, 5, 6, 6, 7, 7, 7])
    """
    values, boundaries, output = _targets(reference, output, tones.origin)
    return Curve(tones.levels, values[np.searchsorted(boundaries, tones.cumulative)], output)
