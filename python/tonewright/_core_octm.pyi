from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core import _Source

# These two return None if no curve meets the bounds.
def octm(
    counts: NDArray[Any],
    min_slope: float,
    max_slope: float,
    rare: float,
    max_mean_shift: float,
    lag: float,
    low: float,
    high: float,
    /,
) -> NDArray[np.float64] | None: ...
def octm_by_step(
    steps: tuple[NDArray[np.float64], ...],
    max_mean_shift: float,
    low: float,
    high: float,
    /,
) -> NDArray[np.float64] | None: ...
def tones(source: _Source, /) -> NDArray[np.float64]: ...

# Values are in steps; the two limits are fractions of the range.
def polish(
    values: NDArray[np.float64],
    steps: tuple[NDArray[np.float64], ...],
    max_mean_shift: float,
    seams: tuple[NDArray[Any], ...],
    max_seam: float,
    /,
) -> NDArray[np.float64]: ...
