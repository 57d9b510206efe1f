"""What the commands print."""

import errno
import sys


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
    line = "\\n".join(f"tonewright: {problem}".splitlines())
    print(line.encode(errors="backslashreplace").decode(), file=sys.stderr)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
