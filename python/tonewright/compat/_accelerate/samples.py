"""Images for probes. They are the same each time, and use nobody's random generator."""

from typing import Any

import numpy as np

from .._arrays import Array


def noise(shape: tuple[int, ...], dtype: Any = "u1") -> Array:
    """Unevenly spread, over most of the type's range or of 0..1."""
    shares = 0.07 + 0.8 * np.random.default_rng(shape).random(shape) ** 2
    white = 1 if np.dtype(dtype).kind == "f" else np.iinfo(dtype).max
    return np.asarray(shares * white, dtype)
