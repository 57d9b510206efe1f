from typing import Any

import numpy as np
from numpy.typing import NDArray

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
    gain: NDArray[np.float64],
    reach: NDArray[np.float64],
    lower: NDArray[np.float64],
    upper: NDArray[np.float64],
    max_mean_shift: float,
    low: float,
    high: float,
    /,
) -> NDArray[np.float64] | None: ...
