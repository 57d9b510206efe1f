"""Putting a finished file in the place of another, on any system."""

import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from .draft import Draft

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


@contextmanager
def draft_beside(target: Path, suffix: str) -> Iterator[Draft]:
    with temporary_beside(target, suffix) as temporary, closing(Draft(temporary)) as draft:
        yield draft


def write_whole(data: bytes, path: str | os.PathLike[str]) -> None:
    """Make or replace a file, so that a failure leaves what was there."""
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # A pipe or a device is not to be replaced.
            return
        target = Path(os.path.realpath(path))
        with draft_beside(target, target.suffix) as draft:
            draft.write_bytes(data)
            replace(draft.path, target)
    except OSError as error:
        raise type(error)(error.errno, error.strerror, os.fspath(path)) from None


def replace(temporary: Path, target: Path) -> None:
    """Rename a file or a folder. If `target` exists, its permissions stay."""
    if not target.exists():
        _patiently(lambda: temporary.replace(target))
        return
    # The old contents are about to go, so the new ones must survive a power cut.
    for each in [*temporary.rglob("*"), temporary] if temporary.is_dir() else [temporary]:
        _sync_folder(each) if each.is_dir() else _sync(each, os.O_RDWR)
    # Windows has just a read-only flag. It protects the target, and would strand this file.
    if sys.platform != "win32":
        shutil.copymode(target, temporary)
    # No system replaces a folder in one step.
    with temporary_beside(target, target.suffix) as old:
        try:
            if temporary.is_dir():
                target.rename(old)
            _patiently(lambda: temporary.replace(target))
        finally:
            if old.exists() and not target.exists():
                old.rename(target)
        _sync_folder(target.parent)


def _sync(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _sync_folder(path: Path) -> None:
    with suppress(OSError):  # Windows and some network drives cannot.
        _sync(path, os.O_RDONLY)


def _patiently(action: Callable[[], object]) -> None:
    for pause in _PAUSES:
        try:
            action()
        except PermissionError:
            time.sleep(pause)
        else:
            return
    action()
