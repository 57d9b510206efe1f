"""What the commands print."""

import sys


def say(text: object) -> None:
    """Print a result, even if it has a file name that the terminal's encoding cannot spell."""
    encoding = sys.stdout.encoding or "utf-8"
    print(str(text).encode(encoding, "backslashreplace").decode(encoding))


def complain(problem: object) -> None:
    """Print an error or a note, on one line."""
    line = "\\n".join(f"tonewright: {problem}".splitlines())
    print(line.encode(errors="backslashreplace").decode(), file=sys.stderr)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
