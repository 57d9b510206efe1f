"""Parameters that are images themselves. The scopes know them by these checks."""

from typing import Any

import numpy as np

from .._model.checks import Check, as_numbers
from .._model.histogram import Histogram
from .._pixels.image import as_array, is_lazy


class Reference(Check):
    """An image, or a tuple of histograms. The design is given the Histogram for its planes."""

    hint = "ArrayLike | tonewright.Histogram | Sequence[tonewright.Histogram]"

    def __call__(self, name: str, value: Any) -> Any:
        given = value if isinstance(value, tuple | list) and value else [value]
        if all(isinstance(getattr(each, "_tones", None), Histogram) for each in given):
            return tuple(each._tones.pooled() for each in given)
        if is_lazy(value):
            return value
        image = as_array(value, name)
        as_numbers(name, image, "an image or a Histogram")
        return image


class Weights(Check):
    """A weight for each pixel, which the engine gets with the image; or the word "edges"."""

    hint = "ArrayLike | Literal['edges']"

    def __call__(self, name: str, value: Any) -> Any:
        allowed = "'edges' or an array of finite weights that are not negative"
        if isinstance(value, str) and value == "edges":
            return value
        if is_lazy(value):
            return value
        if getattr(value, "dtype", None) == np.bool_:
            value = np.asarray(value).view(np.uint8)
        weights = as_numbers(name, value, allowed)
        if not (weights.min(initial=0) >= 0 and np.isfinite(weights.max(initial=0))):
            raise ValueError(f"{name} must be {allowed}")
        return weights

    def parse(self, text: str) -> Any:
        return text
