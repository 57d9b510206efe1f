"""The linear stretch between percentiles, or about the mean."""

from typing import Annotated

from .. import _core
from .._model.checks import Interval, Number
from .._model.types import Range
from .registry import compiled_method

_USUAL = (1.0, 99.0)


@compiled_method("rank")
def stretch(
    percentiles: Annotated[Range, Interval(0, 100)] = _USUAL,
    max_slope: Annotated[float | None, Number(1, infinite=True)] = None,
    *,
    sigmas: Annotated[float | None, Number(above=0)] = None,
) -> _core.Designer:
    """Stretch linearly, so that two percentiles become black and white.

    Parameters
    ----------
    percentiles
        The percentiles that become black and white. If they are the same tone,
        the darkest and the brightest are taken instead.
    max_slope
        The steepest the line may be. By default one curve has no limit, and
        tiles have a limit of 3. Infinity removes that too. A limited line
        pivots on the tone that the full stretch would leave unchanged.
    sigmas
        In place of percentiles, take the tones this many standard deviations
        below and above the mean. Hot pixels count toward neither.

    Examples
    --------
    The darkest pixel becomes black, and the brightest white:

    >>> tw.stretch(np.array([[100, 110, 150]], np.uint8), percentiles=(0, 100))
    array([[  0,  51, 255]], dtype=uint8)
    """
    if sigmas is None:
        return _core.stretch(percentiles, max_slope)
    if percentiles != _USUAL:
        raise ValueError("pass either percentiles or sigmas, not both")
    return _core.stretch_about_the_mean(sigmas, max_slope)
