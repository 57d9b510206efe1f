"""Output files that appear whole or not at all."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import FileError, blame
from ..formats import names_a_folder
from .draft import Draft
from .replacing import draft_beside, replace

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
def atomic_output(path: Path, overwrite: bool = False) -> Iterator[Draft]:
    """Yield an empty draft, which becomes `path` if the block and every write in it succeed.

    It has the suffix of `path`, for writers that choose a format by name. The folder must exist.
    For a Zarr array it is itself a folder.
    """
    check_destination(path, overwrite)
    target = Path(os.path.realpath(path))
    with draft_beside(target, path.suffix) as draft:
        temporary = draft.path
        with blame(path, "cannot write"):
            # Unlike those of tempfile, these give ordinary permissions.
            (temporary.mkdir if names_a_folder(path) else temporary.touch)(exist_ok=False)
        try:
            yield draft
        except Exception:
            with blame(path, "cannot write"):
                draft.check()  # That is the cause, whatever the writer made of it.
            raise
        with blame(path, "cannot write"):
            draft.check()
            if overwrite:
                replace(temporary, target)
            elif not _claim(temporary, target):
                raise FileError(path, _EXISTS)


def _is_array(path: Path) -> bool:
    """A group is not to be replaced by one array."""
    description = path / "zarr.json"
    if description.is_file():
        return re.search(rb'"node_type"\s*:\s*"group"', description.read_bytes()) is None
    return (path / ".zarray").is_file()


def _claim(temporary: Path, target: Path) -> bool:
    """Give the file its name, unless someone else took that name in the meantime."""
    try:
        os.link(temporary, target)
    except OSError:
        if os.path.lexists(target):
            return False
        replace(temporary, target)  # FAT and some network shares have no hard links.
    return True
