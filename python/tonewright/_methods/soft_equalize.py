"""Histogram modification: equalize a compromise between the histogram and a flat one."""

from __future__ import annotations

from typing import Literal

from .._plan.method import declare


@declare
def soft_equalize(
    uniformity: float,
    smoothing: float,
    weighted: bool,
    norm: Literal["l2", "l1"],
    black: float | None,
    white: float | None,
    stretch: float,
    published: bool,
) -> None:
    """Equalize part of the way, with an adjustable strength.

    It equalizes a compromise between the image's histogram and a flat one. That
    compromise minimises its distance from the image's histogram, plus the
    penalties below. Histograms are scaled so that the mean bin is 1.

    Parameters
    ----------
    uniformity
        The penalty on the distance from a flat histogram. 0 equalizes; a large
        one changes nothing.
    smoothing
        The penalty on differences between neighbouring bins, which flattens
        spikes. It is on the scale of 256 bins. Try 1000.
    weighted
        Follow the histogram only at levels whose pixels have local variance,
        not in flat areas. This does little until `uniformity` is as low as
        about 0.03.
    norm
        With "l1", the distance from the image's histogram is absolute, not
        squared, which limits each bin to ``1 +- 1 / (2 * uniformity)``. It
        cannot be combined with `smoothing`.
    black, white
        Tones up to `black` and from `white` up are the ones that `stretch`
        compresses.
    stretch
        The penalty on the bins of those tones.
    published
        With `weighted`, take the paper's weights: the mean local variance in
        8-bit levels, without a limit. `uniformity` is then a variance too. Try
        100.

    References
    ----------
    T. Arici, S. Dikbas and Y. Altunbasak, "A Histogram Modification Framework
    and Its Application for Image Contrast Enhancement", section 3.

    Examples
    --------
    Tones from 100 to 131 are spread less far as `uniformity` rises:

    >>> dull = np.arange(100, 132, dtype=np.uint8).reshape(4, 8)
    >>> for uniformity in (0, 1, 4):
    ...     result = tw.soft_equalize(dull, uniformity)
    ...     print(result.min(), result.max())
    8 255
    54 193
    82 156
    """
