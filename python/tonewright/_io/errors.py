"""Errors that can be printed as one line, without a traceback."""

import logging
import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_LOGGERS = ("PIL", "imagecodecs", "matplotlib", "nibabel.global", "pydicom", "rasterio", "tifffile")


class ReportableError(Exception):
    """A failure whose message is all that the user needs to see."""


class FileError(ReportableError):
    """A file cannot be read or written. Prints as ``path: cause``."""

    def __init__(self, path: str | os.PathLike[str], cause: str) -> None:
        super().__init__(path, cause)
        self.path = path
        self.cause = " ".join(cause.split())

    def __str__(self) -> str:
        return f"{os.fspath(self.path)}: {self.cause}"


class MissingExtraError(ReportableError, ImportError):
    """An optional package is not installed."""


class UnsuitableError(Exception):
    """The cause of a `FileError`, raised by code that does not know the file's name."""


class DamagedError(ValueError):
    """What is wrong with a file, in our words and not a decoder's."""


def how_to_install(extra: str) -> str:
    return f'run pip install ".[{extra}]" in a checkout of Tonewright'


@contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    """Turn a failed import inside the block into the command that installs `extra`."""
    try:
        yield
    except MissingExtraError:
        raise
    except ImportError as error:
        package = (error.name or "a package").partition(".")[0]
        raise MissingExtraError(f"{package} is not installed; {how_to_install(extra)}") from error


@contextmanager
def blame(path: str | os.PathLike[str], failure: str, suspicion: str = "") -> Iterator[None]:
    """Report whatever goes wrong inside the block as a `FileError` about `path`.

    Decoders raise nearly every kind of exception on damaged input, so none is let through.
    `failure` introduces their messages, as in "cannot read this PNG file". Those mean little to a
    user, so where there is a `suspicion` they only follow it, in brackets.
    """
    try:
        yield
    except ReportableError:
        raise
    except UnsuitableError as error:
        raise FileError(path, str(error)) from error
    except MemoryError as error:
        raise FileError(path, f"{failure}: not enough memory") from error
    except Exception as error:
        system_cause = getattr(error, "strerror", None)
        detail = system_cause or str(error) or type(error).__name__
        if suspicion and not (system_cause or isinstance(error, DamagedError)):
            detail = f"{suspicion} ({detail})"
        raise FileError(path, f"{failure}: {detail}") from error


class _Silence:
    """Mutes the image libraries while any thread is inside.

    Warning filters belong to the process, so the first thread in sets them and the last one out
    restores them.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._undo = ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if self._users == 0:
                self._undo.enter_context(warnings.catch_warnings(action="ignore"))
                for name in _LOGGERS:
                    logger = logging.getLogger(name)
                    for setting, value in (
                        ("propagate", False),
                        ("handlers", [logging.NullHandler()]),
                    ):
                        self._undo.callback(setattr, logger, setting, getattr(logger, setting))
                        setattr(logger, setting, value)
            self._users += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            if self._users == 0:
                self._undo.close()


quiet_libraries = _Silence()
