"""The parser that each command fills, and the flags that several commands have."""

import argparse
import re
import shutil
import textwrap
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from .._io import DEFAULT_MAX_PIXELS
from .._plan.checks import integer
from .._plan.method import METHODS
from .._plan.options import SHARED
from .errors import UsageError

# A file settles its own axes and pixel format, and the others take Python objects.
WITHOUT_FLAGS = (
    "pixel_format",
    "video_range",
    "batch_axis",
    "channel_axis",
    "constraints",
    "out",
    "threads",
)
_NEGATIVE = re.compile(r"-(\.?\d|inf)")


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, usage: str, description: str) -> None:
        super().__init__(
            prog=f"tonewright {command}",
            usage=f"%(prog)s {usage}",
            description=wrapped(description),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            # An abbreviation would stop working when a method gained a parameter.
            allow_abbrev=False,
        )

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")

    def parse(self, words: Sequence[str]) -> argparse.Namespace:
        words = _with_negatives_attached(words)
        # Flags may stand between inputs, but argparse cannot combine that with "--".
        parse = self.parse_known_args if "--" in words else self.parse_known_intermixed_args
        arguments, unknown = parse(words)
        if unknown:
            self.error(_not_understood(unknown[0]))
        return arguments

    def add_inputs(self) -> None:
        self.add_argument(
            "inputs",
            nargs="+",
            metavar="INPUT",
            help="a file, a folder, a pattern like '*.tif', or - for standard input",
        )
        self.add_argument("-r", "--recursive", action="store_true", help="look in subfolders too")
        self.add_argument(
            "-j",
            "--jobs",
            type=_count("--jobs"),
            metavar="N",
            help="files to work on at once (default: one for each CPU, up to 4)",
        )
        self.add_argument(
            "-q", "--quiet", action="store_true", help="show no progress bar and no summary"
        )
        self.add_reading()

    def add_reading(self) -> None:
        self.add_argument(
            "--dicom-window",
            action="store_true",
            help="read a DICOM file through its own window or VOI table, as a viewer shows it",
        )
        self.add_argument(
            "--max-pixels",
            type=_count("--max-pixels"),
            default=DEFAULT_MAX_PIXELS,
            metavar="N",
            help=f"refuse a file that claims more pixels (default: {DEFAULT_MAX_PIXELS})",
        )

    def add_output(self, meaning: str, piped_suffix: str = "", required: bool = True) -> None:
        self.add_argument(
            "-o", "--output", required=required, help=f"{meaning}; - is standard output"
        )
        self.set_defaults(piped_suffix=piped_suffix)
        self.add_argument("--overwrite", action="store_true", help="replace files that exist")

    def add_image_outputs(self) -> None:
        self.add_output("the file to write, in the format that its suffix names, or a folder")
        self.add_argument(
            "--format",
            metavar="SUFFIX",
            help="the format for a folder or a pipe, such as png (default: each input's own)",
        )
        self.add_argument(
            "--quality",
            type=_quality,
            metavar="1..100",
            help="for JPEG and WebP (default: 95), and AVIF, HEIC and video (default: 90)",
        )
        self.add_argument(
            "--keep-chroma",
            action="store_true",
            help="change only a video's luma; otherwise its colours follow, as a picture's do",
        )
        self.add_argument(
            "--colormap",
            metavar="NAME",
            help="show the result in false colour, by a name of matplotlib's, such as inferno",
        )


def wrapped(text: str, indent: str = "") -> str:
    width = max(40, min(shutil.get_terminal_size().columns - 2, 100))
    return textwrap.fill(text, width, subsequent_indent=indent)


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def _count(flag: str) -> Callable[[str], Any]:
    def convert(text: str) -> Any:
        try:
            number = float(text)  # So that 1e10 will do.
            return integer(1)(flag, int(number) if number.is_integer() else text)
        except (TypeError, ValueError):
            raise UsageError(f"{flag} must be a positive integer, not {text!r}") from None

    return convert


def _quality(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 100):
        raise UsageError(f"--quality must be an integer from 1 to 100, not {text!r}")
    return int(text)


def _with_negatives_attached(words: Sequence[str]) -> list[str]:
    """argparse would take the value of ``--in-range -160,240`` for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and _NEGATIVE.match(word) and re.fullmatch(r"--[\w-]+", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _not_understood(word: str) -> str:
    flag = word.partition("=")[0]
    name = flag.removeprefix("--").replace("-", "_")
    if not flag.startswith("-"):
        return f"unexpected argument {word!r}"
    if flag != flag_of(name):
        return f"unknown option {flag}"
    owners = [method for method in sorted(METHODS) if name in METHODS[method].parameters]
    if owners and name not in WITHOUT_FLAGS:
        return f"{flag} is an option of --method {' or '.join(owners)}"
    return f"{flag} does not apply here" if name in SHARED else f"unknown option {flag}"
