"""The linear stretch between percentiles, or about the mean."""

from __future__ import annotations

from .._plan.method import declare


@declare
def stretch(
    percentiles: tuple[float, float], max_slope: float | None, *, sigmas: float | None
) -> None:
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
