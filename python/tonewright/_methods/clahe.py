"""Contrast-limited adaptive histogram equalization."""

from typing import Annotated

from .. import _core
from .._model.checks import Number
from .._model.windows import ClipRule
from .registry import compiled_method


@compiled_method(
    "density", grid=8, window=lambda params, _, output: (ClipRule(params["clip_limit"]), output)
)
def clahe(clip_limit: Annotated[float, Number(above=0, infinite=True)] = 2.0) -> _core.Designer:
    """Equalize each tile, with a limit on how much contrast it may gain.

    Each bin is cut at the limit, and the excess is spread evenly over all bins.

    Parameters
    ----------
    clip_limit
        The tallest a bin may be, in multiples of the mean bin height.

    References
    ----------
    K. Zuiderveld, "Contrast Limited Adaptive Histogram Equalization".

    Examples
    --------
    >>> ramp = np.tile(np.arange(100, 132, dtype=np.uint8), (32, 1))
    >>> int(np.ptp(tw.clahe(ramp, clip_limit=3, grid=None)))
    112
    """
    return _core.clahe(clip_limit)
