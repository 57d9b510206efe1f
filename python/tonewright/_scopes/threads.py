"""Working as one of many."""

from collections.abc import Iterator
from contextlib import contextmanager

from .. import _core


@contextmanager
def serial(wanted: bool = True) -> Iterator[None]:
    """Keep the kernels on this thread, where there is a worker for each core already."""
    was_serial = _core.set_serial(True)
    try:
        _core.set_serial(was_serial or wanted)
        yield
    finally:
        _core.set_serial(was_serial)
