"""Names for the types that are passed around, and the ranges of pixel types."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Range: TypeAlias = tuple[float, float]
DType: TypeAlias = np.dtype[Any]
Shape: TypeAlias = tuple[int, ...]

# The type in native byte order. It refuses one that pixels cannot have.
pixel_type = _core.pixel_type
# From black to white: the whole of an integer type, 0..1 for floats, or the range of `bits`.
nominal_range = _core.nominal_range
# The value that a pixel of a type holds when set to a value, or None if it cannot.
as_stored = _core.as_stored
