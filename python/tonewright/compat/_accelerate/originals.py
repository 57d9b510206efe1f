"""Where pickle finds a function that the program took before it was replaced.

Pickle refuses a function unless its module still has it under its name.
"""

from importlib import import_module
from inspect import unwrap
from typing import Any

# For the functions that are replaced in the very module that defines them.
NAMES = {
    "cv2": ("LUT", "calcHist", "convertScaleAbs", "equalizeHist", "normalize"),
    "PIL.ImageOps": ("autocontrast", "equalize", "invert", "posterize", "solarize"),
}


def __getattr__(name: str) -> Any:
    for module, names in NAMES.items():
        if name in names:
            return unwrap(getattr(import_module(module), name))
    raise AttributeError(name)
