"""The low-complexity histogram modification algorithm."""

from __future__ import annotations

from .._plan.method import declare


@declare
def gated_equalize(
    strength: float,
    threshold: float,
    stretch: float,
    *,
    black: float | None,
    white: float | None,
    min_uniform: float,
) -> None:
    """Equalize gently, without raising the noise in flat areas.

    Only pixels with local contrast are counted, and their histogram is mixed
    with a flat one.

    Parameters
    ----------
    strength
        Scales the weight of the histogram against a flat one. The weight also
        grows with the image's own contrast. 0 changes nothing, and a huge one
        equalizes the pixels that count.
    threshold
        A pixel counts if it differs from the one two to its left by more than
        this fraction of the range.
    stretch
        How strongly the ends of the range are compressed; 0 turns that off.
    black, white
        Tones up to `black` and from `white` up are compressed. They are in the
        image's own units. By default, the nearly empty ends of the histogram
        are.
    min_uniform
        The flat histogram holds as many pixels as were counted, but at least
        this share of all pixels.

    References
    ----------
    T. Arici, S. Dikbas and Y. Altunbasak, "A Histogram Modification Framework
    and Its Application for Image Contrast Enhancement", section 4.

    Examples
    --------
    `equalize` turns the faint noise of a clear sky into a blizzard. This leaves
    it as it was:

    >>> sky = np.random.default_rng(0).normal(120, 2, (64, 64)).astype(np.uint8)
    >>> round(sky.std()), round(tw.equalize(sky).std())
    (2, 73)
    >>> round(tw.gated_equalize(sky).std())
    2
    """
