"""Paths as people type them: `~`, and `-` or a pipe in place of a file.

Most formats need to seek, so a temporary file stands in for each pipe.
"""

import os
import re
import shutil
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from .._io import detect
from .._io.errors import FileError, blame
from .errors import UsageError
from .report import ALIASES, standard_output

_STANDARD_INPUT = ("-", "/dev/stdin")
_STANDARD_OUTPUT = ("-", "/dev/stdout")
# What else than an image a pipe may bring, by its first bytes.
_SIGNATURES = {
    ".json": rb"\s*\{",
    ".mov": rb".{4}(ftypqt|moov|mdat|wide)",
    ".mp4": rb".{4}ftyp",
    ".webm": rb"\x1a\x45\xdf\xa3.{,60}webm",
    ".mkv": rb"\x1a\x45\xdf\xa3",
    ".avi": rb"RIFF.{4}AVI ",
    ".mts": rb"G.{187}G|.{4}G.{191}G",
}


class Streams:
    """Rewrites the paths among the arguments to those of ordinary files."""

    def __init__(self, undo: ExitStack) -> None:
        self._undo = undo
        self._has_read_input = False
        # The folder that takes the result, and the pipe that it is then sent down.
        self._outbox: tuple[Path, str] | None = None

    def redirect(self, arguments: Namespace) -> None:
        given = vars(arguments)
        if given.get("output") is not None:
            self._redirect_output(arguments)
        for name, value in given.items():
            if isinstance(value, Path):
                given[name] = Path(self._input(str(value)))
            elif name in ("input", "curve") and value is not None:
                given[name] = self._input(value)
            elif name == "inputs":
                given[name] = [self._input(each) for each in value]

    def deliver(self) -> None:
        if self._outbox is None:
            return
        folder, pipe = self._outbox
        for result in folder.iterdir():
            with result.open("rb") as file, _opened(pipe) as sink:
                shutil.copyfileobj(file, sink)

    def _redirect_output(self, arguments: Namespace) -> None:
        text = arguments.output = _expanded(arguments.output)
        is_standard = text in _STANDARD_OUTPUT
        arguments.is_piped = is_standard or _is_pipe(text)
        if not arguments.is_piped:
            return
        if is_standard and sys.stdout.isatty():
            raise UsageError("standard output is a terminal; send it to a file or a program")
        folder = self._stand_in("standard output" if is_standard else text)
        self._outbox = folder, text
        suffix = Path(text).suffix or arguments.piped_suffix
        arguments.output = str(folder / f"result{suffix}") if suffix else f"{folder}{os.sep}"
        arguments.quiet |= is_standard

    def _input(self, text: str) -> str:
        text = _expanded(text)
        is_standard = text in _STANDARD_INPUT
        if not (is_standard or _is_pipe(text)):
            return text
        if is_standard:
            if self._has_read_input:
                raise UsageError("standard input (-) can be given only once")
            if sys.stdin is None or sys.stdin.isatty():
                raise UsageError("- stands for standard input, but nothing is piped in")
            self._has_read_input = True
        name = "standard input" if is_standard else text
        copy = self._stand_in(name) / ("stdin" if is_standard else Path(text).name)
        with blame(name, "cannot read"):
            with copy.open("wb") as file, ExitStack() as opened:
                pipe = sys.stdin.buffer if is_standard else opened.enter_context(open(text, "rb"))  # noqa: PTH123
                shutil.copyfileobj(pipe, file)
            if not copy.suffix:
                copy = copy.rename(copy.with_suffix(_suffix_of(copy)))
        return str(copy)

    def _stand_in(self, name: str) -> Path:
        from tempfile import TemporaryDirectory

        with blame(name, "cannot make a temporary folder"):
            folder = self._undo.enter_context(TemporaryDirectory(prefix="tonewright-"))
        ALIASES[folder] = name
        self._undo.callback(ALIASES.pop, folder)
        return Path(folder)


def _suffix_of(path: Path) -> str:
    with suppress(FileError):
        return detect(path).suffixes[0]
    with path.open("rb") as file:
        start = file.read(256)
    return next(
        (name for name, form in _SIGNATURES.items() if re.match(form, start, re.DOTALL)), ""
    )


def _expanded(text: str) -> str:
    """Shells leave `~` alone in quotes and after `=`. A file of that very name comes first."""
    return text if os.path.lexists(text) else os.path.expanduser(text)  # noqa: PTH111


def _is_pipe(text: str) -> bool:
    try:
        return Path(text).is_fifo()
    except OSError:
        return False  # It is reported when its turn comes.


@contextmanager
def _opened(pipe: str) -> Iterator[IO[bytes]]:
    if pipe in _STANDARD_OUTPUT:
        with standard_output() as output:
            yield output.buffer
        return
    try:
        with Path(pipe).open("wb") as file:
            yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        raise FileError(pipe, f"cannot write: {error.strerror}") from error
