"""Letting GDAL write through a draft, since it drops the errors that it meets on closing a file."""

import atexit
import contextvars
import errno
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, TypeVar

# `rasterio.open` has a public form of this, but `rasterio.shutil.copy` has none.
from rasterio._vsiopener import _opener_registration

from .._draft import Draft

_Result = TypeVar("_Result")
# By their names, which are unique, the files that GDAL is writing.
_FILES: dict[str, tuple[Draft, Path]] = {}


def _open(name: str, mode: str = "rb") -> BinaryIO:
    draft, path = _FILES.get(name, (None, None))
    if draft is None or path is None or ("w" not in mode and not path.stat().st_size):
        raise FileNotFoundError(errno.ENOENT, name)
    return draft.open(mode, path)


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


def writing_through(draft: Draft, write: Callable[[], _Result]) -> _Result:
    with draft.deferring():
        return _CONTEXT.copy().run(write)
