"""Stretches for sky and instrument data: a faint background, and a few very bright things."""

from __future__ import annotations

from .._plan.method import declare


@declare
def zscale(contrast: float) -> None:
    """Stretch linearly around the background, as astronomers' viewers do.

    A line is fitted to the sorted values, without the darkest and brightest.
    Its slope says how far black and white lie from the median. Neither lies
    beyond the data.

    Parameters
    ----------
    contrast
        The slope is divided by this, so a higher value gives a harder picture.

    References
    ----------
    D. Tody, "The IRAF Data Reduction and Analysis System".

    Examples
    --------
    White is put just above the background, however bright a star is:

    >>> sky = np.random.default_rng(0).normal(1000, 10, (200, 200))
    >>> sky[50:60, 50:60] = np.geomspace(1000, 60000, 100).reshape(10, 10)
    >>> round(tw.fit(sky, "zscale").details["white"], -1)
    1060.0
    """


@declare
def midtone(sigmas: float, target: float) -> None:
    """Lift the background to a dark grey, and keep detail in brighter things.

    White is the top of the input range. The curve up to it is the midtone
    transfer function, ``(m - 1) x / ((2 m - 1) x - m)``.

    Parameters
    ----------
    sigmas
        Black is this many deviations below the median. A deviation is 1.4826
        times the median distance from the median.
    target
        Where the median goes, as a fraction of the output range.

    Examples
    --------
    The background ends up at a quarter of the way to white:

    >>> sky = np.random.default_rng(0).normal(1000, 10, (200, 200))
    >>> round(float(np.median(tw.midtone(sky))), 2)
    0.25
    """


@declare
def asinh(softening: float, percentiles: tuple[float, float]) -> None:
    """Stretch faint tones linearly, and bright ones logarithmically.

    From black to white, the curve is
    ``asinh(x / softening) / asinh(1 / softening)``.

    Parameters
    ----------
    softening
        About where the curve bends, as a fraction of the way from black to
        white. A lower value lifts faint things more.
    percentiles
        The tones to become black and white, as for `stretch`.

    References
    ----------
    R. Lupton and others, "Preparing Red-Green-Blue Images from CCD Data".

    Examples
    --------
    A tone at a tenth of the way to white is lifted to three tenths:

    >>> tw.asinh(np.array([[100, 110, 200]], np.uint8))
    array([[  0,  75, 255]], dtype=uint8)
    """
