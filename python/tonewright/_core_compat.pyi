from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

ADAPTHIST_LEVELS: int

def cv_equalize(src: NDArray[Any], dst: NDArray[Any] | None, /) -> NDArray[Any]: ...
def cv_lut(src: NDArray[Any], lut: NDArray[Any], dst: NDArray[Any] | None, /) -> NDArray[Any]: ...
def cv_clahe(
    src: NDArray[Any],
    dst: NDArray[Any] | None,
    clip_limit: float,
    columns: int,
    rows: int,
    shift: int,
    /,
) -> NDArray[Any]: ...
def adapthist(
    bins: NDArray[Any], kernel: Sequence[int], clip_limit: float, bin_count: int, /
) -> NDArray[np.uint16]: ...
