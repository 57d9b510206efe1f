"""Threads and the vector target."""

from typing import Any

from .. import _core
from .._plan.checks import integer

__version__ = "0.3.0"

_THREADS = integer(1, _core.MAX_THREADS)


def set_threads(count: int | None) -> None:
    """Set how many threads a call may use, for the whole process.

    Results never depend on it.

    Parameters
    ----------
    count
        The number of threads. None restores the default, which is the number of
        CPUs that the process may use.

    Returns
    -------
    None
    """
    _core.set_thread_count(0 if count is None else _THREADS("the thread count", count))


def get_threads() -> int:
    """Tell how many threads a call may use.

    Returns
    -------
    int
        The count given to `set_threads`, or else the default.
    """
    return _core.thread_count()


def build_info() -> dict[str, Any]:
    """Describe this build, for a bug report or a benchmark.

    Returns
    -------
    dict
        It has the keys `version`, `compiler`, `simd` (the vector instructions
        in use), `simd_available` and `threads`.
    """
    return {
        "version": __version__,
        "compiler": _core.COMPILER.strip(),
        "simd": _core.active_target(),
        "simd_available": _core.available_targets(),
        "threads": get_threads(),
    }
