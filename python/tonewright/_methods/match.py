"""Histogram specification."""

from typing import Annotated, Any

import numpy as np

from .._model.checks import Check, as_numbers
from .._model.distribution import Distribution, Origin
from .._model.resolution import enclosing_range
from .._model.transfer import Design
from .._model.types import Floats, Output, same_type
from .._pixels.image import as_array, is_lazy
from .registry import method

# Shares this close are a tie, whatever rounding has done to them.
TIE = 1e-13


class Reference(Check):
    """An image, which the scope measures, or histograms, given as a tuple of Distributions."""

    hint = "ArrayLike | tonewright.Histogram | Sequence[tonewright.Histogram]"

    def __call__(self, name: str, value: Any) -> Any:
        given = value if isinstance(value, tuple | list) and value else [value]
        if all(isinstance(getattr(each, "_tones", None), Distribution) for each in given):
            return tuple(each._tones.pooled() for each in given)
        if is_lazy(value):
            return value
        image = as_array(value, name)
        as_numbers(name, image, "an image or a Histogram")
        return image


def targets(
    reference: Distribution, output: Output, image: Origin | None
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


@method("rank", windowed=True)
def match(
    tones: Distribution, output: Output, reference: Annotated[Distribution, Reference()]
) -> Design:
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
    values, boundaries, output = targets(reference, output, tones.origin)
    return Design(values[np.searchsorted(boundaries, tones.cumulative)], output=output)
