"""Working as one of many."""

from .. import _core


class Serial:
    """Keeps the kernels on this thread, where there is a worker for each core already."""

    def __enter__(self) -> None:
        self._limit = _core.set_thread_limit(1)

    def __exit__(self, *_: object) -> None:
        _core.set_thread_limit(self._limit)
