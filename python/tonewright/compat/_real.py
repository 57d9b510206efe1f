"""The library that a drop-in module stands for. It is imported only for what the module lacks."""

from importlib import import_module
from typing import Any


def real_name(name: str, *modules: str) -> Any:
    """A drop-in module's `__getattr__`: the name from the first of `modules` that has it."""
    # Tools ask every module for private names, and must not cause an import.
    if name.startswith("_") and name != "__version__":
        raise AttributeError(name)
    for module in modules:
        try:
            real = import_module(module)
        except ImportError as cause:
            raise AttributeError(
                f"Tonewright has no {name!r}, and {module} cannot be imported: {cause}"
            ) from cause
        if hasattr(real, name):
            return getattr(real, name)
    raise AttributeError(f"module {modules[0]!r} has no attribute {name!r}")


def real_function(module: str, name: str, covered: str, error: type[Exception] = TypeError) -> Any:
    """For a call that is not among those `covered`."""
    try:
        return getattr(import_module(module), name)
    except ImportError as cause:
        raise error(
            f"Tonewright's {name} takes {covered}; other calls need {module}, which cannot be "
            f"imported: {cause}"
        ) from cause
