"""Output files that appear whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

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
    temporary = target.with_name(f".tonewright-{os.urandom(8).hex()}{path.suffix}")
    try:
        with blame(path, "cannot write"):
            temporary.touch(exist_ok=False)  # Unlike mkstemp, this gives ordinary permissions.
        yield temporary
        with blame(path, "cannot write"):
            if overwrite:
                _replace(temporary, target)
            elif not _claim(temporary, target):
                raise FileError(path, _EXISTS)
    finally:
        if os.path.lexists(temporary):
            temporary.unlink()


def _replace(temporary: Path, target: Path) -> None:
    if target.exists():
        # The old contents are about to go, so the new ones must survive a power cut.
        with temporary.open("r+b") as file:
            os.fsync(file.fileno())
        shutil.copymode(target, temporary)
    temporary.replace(target)


def _claim(temporary: Path, target: Path) -> bool:
    """Give the file its name, unless someone else took that name in the meantime."""
    try:
        os.link(temporary, target)
    except OSError:
        if os.path.lexists(target):
            return False
        temporary.rename(target)  # FAT and some network shares have no hard links.
    return True
