"""Threads and the vector target."""

from typing import Any

from . import _core
from ._model.checks import Integer

__version__ = "0.1.0"

_THREADS = Integer(1, _core.MAX_THREADS)


def set_threads(count: int | None) -> None:
    """Set how many threads a call may use, for the whole process. Results never depend on it.

    None restores the default: as many as the process has CPUs to run on, and time for.
    """
    _core.set_thread_count(0 if count is None else _THREADS("the thread count", count))


def get_threads() -> int:
    """How many threads a call may use."""
    return _core.thread_count()


def build_info() -> dict[str, Any]:
    """The version, the compiler, the vector target in use (`simd`) and more, by name."""
    return {
        "version": __version__,
        "compiler": _core.COMPILER.strip(),
        "simd": _core.active_target(),
        "simd_available": _core.available_targets(),
        "threads": get_threads(),
    }
