"""Other libraries' images as arrays, and back. None of those libraries is imported here."""

import sys
from typing import Any

from . import labelled, pictures, tensors
from .recipe import Recipe


def transformed(image: Any, recipe: Recipe) -> Any:
    for module_name, class_name, transform in (
        ("torch", "Tensor", tensors.transformed),
        ("PIL.Image", "Image", pictures.transformed),
        ("xarray", "DataArray", labelled.transformed),
    ):
        # If a library has not been imported, there can be none of its images.
        if isinstance(image, getattr(sys.modules.get(module_name), class_name, ())):
            return transform(image, recipe)
    return recipe.apply(image)
