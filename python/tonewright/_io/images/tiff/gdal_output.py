"""Letting GDAL write through a draft, since it drops the errors that it meets on closing a file."""

import atexit
import contextvars
import errno
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

# `rasterio.open` has a public form of this, but `rasterio.shutil.copy` has none.
from rasterio._vsiopener import _opener_registration

from ...writing.draft import Draft

# By their names, which are unique, the files that GDAL is writing.
_FILES: dict[str, tuple[Draft, Path]] = {}


def _open(name: str, mode: str = "rb") -> BinaryIO:
    if name in _FILES:
        draft, path = _FILES[name]
        if "w" in mode or path.stat().st_size:  # An empty draft is not yet a file to read.
            return draft.open(mode, path)
    raise FileNotFoundError(errno.ENOENT, name)


# Once for the process: GDAL changes its table of file systems without a lock, while other threads
# read it. rasterio keeps the entry in a context variable, so each thread needs this context.
_CONTEXT, _registration = contextvars.Context(), ExitStack()
_FOLDER = _CONTEXT.run(_registration.enter_context, _opener_registration("_", _open))[:-1]
atexit.register(_CONTEXT.run, _registration.close)


@contextmanager
def gdal_name(draft: Draft, path: Path) -> Iterator[str]:
    """What GDAL is to call the draft or a scratch file of it, within `writing_through`."""
    _FILES[path.name] = draft, path
    try:
        yield _FOLDER + path.name
    finally:
        del _FILES[path.name]


def writing_through(draft: Draft, write: Callable[[], None]) -> None:
    with draft.deferring():
        _CONTEXT.copy().run(write)
