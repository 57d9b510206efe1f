"""Output files that appear whole or not at all."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .._replacing import replace, temporary_beside
from .errors import FileError, blame
from .formats import names_a_folder

_EXISTS = "already exists; pass --overwrite to replace it"


def check_destination(path: Path, overwrite: bool = False) -> None:
    """Refuse a destination that is taken, so that no work is spent on it."""
    with blame(path, "cannot write"):
        if path.exists() and not (_is_array(path) if names_a_folder(path) else path.is_file()):
            kind = "a Zarr array" if names_a_folder(path) else "an ordinary file"
            raise FileError(path, f"exists and is not {kind}")
        if not overwrite and os.path.lexists(path):
            raise FileError(path, _EXISTS)


@contextmanager
def atomic_output(path: Path, overwrite: bool = False) -> Iterator[Path]:
    """Yield an empty temporary file, which becomes `path` if the block succeeds.

    It has the suffix of `path`, for writers that choose a format by name. The folder must exist.
    For a Zarr array it is itself a folder.
    """
    check_destination(path, overwrite)
    target = Path(os.path.realpath(path))
    with temporary_beside(target, path.suffix) as temporary:
        with blame(path, "cannot write"):
            # Unlike those of tempfile, these give ordinary permissions.
            (temporary.mkdir if names_a_folder(path) else temporary.touch)(exist_ok=False)
        yield temporary
        with blame(path, "cannot write"):
            if overwrite and target.is_dir():
                _replace_folder(temporary, target)
            elif overwrite:
                replace(temporary, target)
            elif not _claim(temporary, target):
                raise FileError(path, _EXISTS)


def _is_array(path: Path) -> bool:
    """A group is not to be replaced by one array."""
    description = path / "zarr.json"
    if description.is_file():
        return re.search(rb'"node_type"\s*:\s*"group"', description.read_bytes()) is None
    return (path / ".zarray").is_file()


def _replace_folder(temporary: Path, target: Path) -> None:
    """No system does this in one step."""
    with temporary_beside(target, target.suffix) as old:
        try:
            target.rename(old)
            temporary.rename(target)
        finally:
            if not target.exists():
                old.rename(target)


def _claim(temporary: Path, target: Path) -> bool:
    """Give the file its name, unless someone else took that name in the meantime."""
    try:
        os.link(temporary, target)
    except OSError:
        if os.path.lexists(target):
            return False
        replace(temporary, target)  # FAT and some network shares have no hard links.
    return True
