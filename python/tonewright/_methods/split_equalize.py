"""Equalization of the parts of a histogram, each within its own range."""

from typing import Annotated

import numpy as np

from .. import _core
from .._model.checks import Choice, Number
from .._model.histogram import Histogram
from .._model.types import Floats, Output
from .registry import method
from .warp import RESOLUTION


@method("rank")
def split_equalize(
    tones: Histogram,
    output: Output,
    at: Annotated[str, Choice("mean", "median", "valleys")] = "mean",
    *,
    max_slope: Annotated[float | None, Number(1, infinite=True)] = None,
) -> Floats:
    """Equalize, but keep the image's brightness.

    The histogram is split, and each part is equalized within its own range.

    Parameters
    ----------
    at
        Where to split: at the mean (BBHE), the median (DSIHE), or the valleys
        that `warp` finds.
    max_slope
        The steepest the curve may be. By default one curve has no limit, and
        tiles have a limit of 3. Infinity removes that too.

    References
    ----------
    Y.-T. Kim, "Contrast Enhancement Using Brightness Preserving Bi-Histogram
    Equalization", and Y. Wang, Q. Chen and B. Zhang, "Image Enhancement Based
    on Equal Area Dualistic Sub-Image Histogram Equalization Method", as Arici,
    Dikbas and Altunbasak describe them.

    Examples
    --------
    A dark image stays dark, where `equalize` would make it mid-grey:

    >>> dark = np.array([[10, 20, 30, 40, 50, 200]], np.uint8)
    >>> tw.split_equalize(dark)
    array([[ 12,  23,  35,  46,  58, 255]], dtype=uint8)
    >>> tw.equalize(dark)
    array([[ 43,  85, 128, 170, 213, 255]], dtype=uint8)
    """
    levels, fractions, cumulative = tones.levels, tones.levels.fractions, tones.cumulative
    if at == "mean":
        cuts = (tones.shares * fractions).sum(axis=-1, keepdims=True)
    elif at == "median":
        cuts = fractions[np.argmax(cumulative >= 0.5 * (1 - 1e-14), axis=-1, keepdims=True)]
    else:
        cuts = _core.find_valleys(tones, RESOLUTION)
    # The part above a cut starts at the next level, if levels are even.
    gap = 0.0 if levels.knots is not None else 1 / (levels.size - 1)
    if gap:
        cuts = np.floor(cuts * (levels.size - 1) + 1e-9) / (levels.size - 1)

    edge = np.ones((*tones.grid, 1))
    starts, ends = np.concatenate([0 * edge, cuts + gap], -1), np.concatenate([cuts, edge], -1)
    last_levels = np.searchsorted(fractions, ends, side="right") - 1
    through = np.take_along_axis(cumulative, last_levels, -1)
    before = np.concatenate([0 * edge, through[..., :-1]], -1)
    part = sum(
        (fractions > cut[..., None] for cut in np.moveaxis(cuts, -1, 0)), 0 * last_levels[..., :1]
    )
    start, end, below, within = (
        np.take_along_axis(each, part, -1) for each in (starts, ends, before, through - before)
    )
    equalized = start + (end - start) * (cumulative - below) / np.where(within > 0, within, 1)
    values = output.at(np.where(within > 0, equalized, fractions))
    return _core.slope_limited(tones, values, output, max_slope)
