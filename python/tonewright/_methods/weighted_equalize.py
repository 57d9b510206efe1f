"""Weighted, thresholded histogram equalization (WTHE)."""

from __future__ import annotations

from .._plan.method import declare


@declare
def weighted_equalize(
    exponent: float, upper: float, lower: float, *, max_slope: float | None
) -> None:
    """Equalize, but leave rare tones their contrast.

    The histogram is first clamped between two thresholds, and raised to a
    power.

    Parameters
    ----------
    exponent
        Below 1, rare tones keep more of their contrast.
    upper
        The upper threshold, as a fraction of the tallest bin.
    lower
        The lower threshold, in multiples of the mean bin height. It is limited
        to half of the upper one.
    max_slope
        The steepest the curve may be. By default one curve has no limit, and
        tiles have a limit of 3. Infinity removes that too.

    References
    ----------
    Q. Wang and R. Ward, "Fast Image/Video Contrast Enhancement Based on
    Weighted Thresholded Histogram Equalization", as Arici, Dikbas and
    Altunbasak describe it.

    Examples
    --------
    Beside a large background, `equalize` nearly merges three rare tones. This
    keeps them apart:

    >>> image = np.array([[50] * 97 + [100, 150, 200]], np.uint8)
    >>> tw.equalize(image)[0, -3:]
    array([250, 252, 255], dtype=uint8)
    >>> tw.weighted_equalize(image)[0, -3:]
    array([204, 229, 255], dtype=uint8)
    """
