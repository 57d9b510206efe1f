"""Output files that appear whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .._replacing import replace, temporary_beside
from .errors import FileError, blame

_EXISTS = "already exists; pass --overwrite to replace it"


def check_destination(path: Path, overwrite: bool = False) -> None:
    """Refuse a destination that is taken, so that no work is spent on it."""
    with blame(path, "cannot write"):
        if path.exists() and not path.is_file():
            raise FileError(path, "exists and is not an ordinary file")
        if not overwrite and os.path.lexists(path):
            raise FileError(path, _EXISTS)


@contextmanager
def atomic_output(path: Path, overwrite: bool = False) -> Iterator[Path]:
    """Yield an empty temporary file, which becomes `path` if the block succeeds.

    It has the suffix of `path`, for writers that choose a format by name. The folder must exist.
    """
    check_destination(path, overwrite)
    target = Path(os.path.realpath(path))
    with temporary_beside(target, path.suffix) as temporary:
        with blame(path, "cannot write"):
            temporary.touch(exist_ok=False)  # Unlike mkstemp, this gives ordinary permissions.
        yield temporary
        with blame(path, "cannot write"):
            if overwrite:
                replace(temporary, target)
            elif not _claim(temporary, target):
                raise FileError(path, _EXISTS)


def _claim(temporary: Path, target: Path) -> bool:
    """Give the file its name, unless someone else took that name in the meantime."""
    try:
        os.link(temporary, target)
    except OSError:
        if os.path.lexists(target):
            return False
        replace(temporary, target)  # FAT and some network shares have no hard links.
    return True
