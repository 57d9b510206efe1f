"""What the commands print."""

import errno
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

# What the user calls each file that stands in for a pipe.
ALIASES: dict[str, str] = {}


class OutputError(Exception):
    """Standard output takes no more, as on a full disk."""


@contextmanager
def standard_output() -> Iterator[TextIO]:
    """All that is written to it has arrived by the end of the block."""
    try:
        yield sys.stdout
        sys.stdout.flush()
    except OSError as error:
        # The second is how Windows says that the reader has gone.
        if error.errno == errno.EPIPE or (sys.platform == "win32" and error.errno == errno.EINVAL):
            raise BrokenPipeError(errno.EPIPE, "the output is closed") from error
        raise OutputError(f"standard output: cannot write: {error.strerror}") from error


def say(text: object) -> None:
    """Print a result, even if it has a file name that the terminal's encoding cannot spell."""
    encoding = sys.stdout.encoding or "utf-8"
    with standard_output() as output:
        print(str(text).encode(encoding, "backslashreplace").decode(encoding), file=output)


def complain(problem: object) -> None:
    """Print an error or a note, on one line."""
    print(printable(f"tonewright: {problem}"), file=sys.stderr)


def printable(text: object) -> str:
    """One line, which may have file names in it."""
    # Imported here, so that --version and --help do not load the file formats.
    from .._io.terminal import escaped

    return escaped(as_typed(text))


def as_typed(text: object) -> str:
    line = str(text)
    for stand_in, name in ALIASES.items():
        # In a folder that stands in, the name of the file is not known beforehand.
        line = re.sub(re.escape(stand_in) + r"[^\s:;,]*", name.replace("\\", r"\\"), line)
    return line


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
