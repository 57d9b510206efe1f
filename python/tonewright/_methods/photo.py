"""Restoring a photograph in the ways that one curve cannot."""

from __future__ import annotations

from .._plan.method import declare


@declare
def photo(strength: float) -> None:
    """Restore a photograph: backlit, hazy, under water or taken in the dark.

    It does what `enhance` does. It also opens backlit shadows, removes haze and
    a green or blue cast, and smooths the noise that it lifts. Each step acts
    only on a photograph that needs it.

    Parameters
    ----------
    strength
        0 gives the input on the output's scale, 1 is the usual amount, and up
        to 2 exaggerates it.

    References
    ----------
    K. He, J. Sun and X. Tang, "Single Image Haze Removal Using Dark Channel
    Prior" and "Guided Image Filtering". K. He and J. Sun, "Fast Guided Filter".

    Examples
    --------
    The dark half of a backlit picture becomes twice as bright:

    >>> backlit = np.tile(np.r_[0:60, 196:256].astype(np.uint8), (80, 1))
    >>> round(tw.photo(backlit)[:, :60].mean() / backlit[:, :60].mean())
    2
    """
