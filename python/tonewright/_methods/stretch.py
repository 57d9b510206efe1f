"""The linear stretch between percentiles."""

from typing import Annotated

from .. import _core
from .._model.checks import Interval, Number
from .._model.types import Range
from .registry import compiled_method


@compiled_method("rank")
def stretch(
    percentiles: Annotated[Range, Interval(0, 100)] = (1.0, 99.0),
    max_slope: Annotated[float | None, Number(1, infinite=True)] = None,
) -> _core.Designer:
    """Stretch linearly, so that two percentiles become black and white.

    Parameters
    ----------
    percentiles
        The tones to become black and white. If they are the same tone, the darkest and the
        brightest are taken instead.
    max_slope
        A cap on the gain. A capped line turns about the tone that the full one leaves in place.
        None is no cap for one curve, and 3 for tiles; infinity is none for either.

    Examples
    --------
    >>> tw.stretch(np.array([[100, 110, 150]], np.uint8), (0, 100))
    array([[  0,  51, 255]], dtype=uint8)
    """
    return _core.stretch(percentiles, max_slope)
