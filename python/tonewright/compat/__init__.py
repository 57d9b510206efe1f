"""Faster forms of the contrast functions of other libraries, with the same results.

`accelerate` puts them in place of the originals. Or import one of the modules
`cv2`, `skimage`, `pillow`, `torchvision` and `kornia`, which load on first use.
"""

import importlib as _importlib
from types import ModuleType as _ModuleType

from ._accelerate import accelerate

__all__ = ["accelerate"]


def __getattr__(name: str) -> _ModuleType:
    if name not in ("cv2", "kornia", "pillow", "skimage", "torchvision"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _importlib.import_module(f".{name}", __name__)
