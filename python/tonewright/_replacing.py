"""Putting a finished file in the place of another, on any system."""

import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

# Windows will not rename or delete a file that is open, and virus scanners open every new one.
_PAUSES = (0.01, 0.04, 0.15, 0.8) if sys.platform == "win32" else ()


@contextmanager
def temporary_beside(target: Path, suffix: str) -> Iterator[Path]:
    """A name for a hidden file or folder, which is deleted afterwards if it is there."""
    temporary = target.with_name(f".tonewright-{os.urandom(8).hex()}{suffix}")
    try:
        yield temporary
    finally:
        if temporary.is_dir():
            _patiently(lambda: shutil.rmtree(temporary))
        elif os.path.lexists(temporary):
            _patiently(temporary.unlink)


def replace(temporary: Path, target: Path) -> None:
    """Rename in one step. If `target` exists, its permissions stay."""
    if target.is_file():
        # The old contents are about to go, so the new ones must survive a power cut.
        with temporary.open("r+b") as file:
            os.fsync(file.fileno())
        # Windows has just a read-only flag. It protects the target, and would strand this file.
        if sys.platform != "win32":
            shutil.copymode(target, temporary)
    _patiently(lambda: temporary.replace(target))


def _patiently(action: Callable[[], object]) -> None:
    for pause in _PAUSES:
        try:
            action()
        except PermissionError:
            time.sleep(pause)
        else:
            return
    action()
