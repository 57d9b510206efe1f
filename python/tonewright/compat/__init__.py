"""Drop-in replacements for the contrast functions of OpenCV, scikit-image and Pillow.

The modules `cv2`, `skimage` and `pillow` load on first use; only the last needs its original.
"""

import importlib as _importlib
from types import ModuleType as _ModuleType


def __getattr__(name: str) -> _ModuleType:
    if name not in ("cv2", "pillow", "skimage"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _importlib.import_module(f".{name}", __name__)
