"""What the commands print."""

import errno
import re
import sys
from typing import Any

# They would steer the terminal, break the line, or turn the text around.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
# What the user calls each file that stands in for a pipe.
ALIASES: dict[str, str] = {}


def say(text: object) -> None:
    """Print a result, even if it has a file name that the terminal's encoding cannot spell."""
    encoding = sys.stdout.encoding or "utf-8"
    try:
        print(str(text).encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except OSError as error:
        # This is how Windows says that the reader has gone.
        if sys.platform == "win32" and error.errno == errno.EINVAL:
            raise BrokenPipeError(errno.EPIPE, "the output is closed") from error
        raise


def complain(problem: object) -> None:
    """Print an error or a note, on one line."""
    print(printable(f"tonewright: {problem}"), file=sys.stderr)


def printable(text: object) -> str:
    """One line, which may have file names in it."""
    return _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], as_typed(text))


def as_typed(text: object) -> str:
    line = str(text)
    for stand_in, name in ALIASES.items():
        # In a folder that stands in, the name of the file is not known beforehand.
        line = re.sub(re.escape(stand_in) + r"[^\s:;,]*", name.replace("\\", r"\\"), line)
    return line


def progress_bar(title: str, total: int, **options: Any) -> Any:
    """None if tqdm is not installed."""
    try:
        from tqdm import tqdm
    except ImportError:
        return None
    return tqdm(desc=printable(title), total=total, leave=False, **options)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
