"""Choosing a command, and ending cleanly however it ends."""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib import import_module

from .._api.runtime import __version__
from .report import OutputError, complain, say

COMMANDS = {
    "enhance": "enhance images, folders of images, or videos",
    "fit": "design one curve for one or more images, and save it",
    "apply": "apply a saved curve",
    "compare": "score methods on a folder, or draw a sheet for one image",
    "measure": "print measures of contrast",
    "bench": "time Tonewright beside OpenCV and other libraries",
}
# Windows has no SIGHUP. It has SIGBREAK, for Ctrl-Break.
_STOPPING = ("SIGTERM", "SIGHUP", "SIGBREAK")


class _Stopped(BaseException):
    """A signal as an exception, so that temporary files are removed on the way out."""


def main(words: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    if sys.stdout is None:
        complain("standard output is closed")
        return 1
    try:
        with _signals_raise():
            return _run(sys.argv[1:] if words is None else list(words))
    except KeyboardInterrupt:
        complain("interrupted")
        return 128 + signal.SIGINT
    except _Stopped as stop:
        return 128 + int(stop.args[0])
    except (BrokenPipeError, OutputError) as error:
        if isinstance(error, OutputError):  # Otherwise the reader has gone, which needs no word.
            complain(error)
        # Python flushes once more at exit, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _run(words: list[str]) -> int:
    first = words[0] if words else None
    if first in COMMANDS:
        return _run_command(first, words[1:])
    if first == "--version":
        say(f"tonewright {__version__}")
    elif first in ("-h", "--help"):
        say(_overview())
    elif first is None:
        print(_overview(), file=sys.stderr)
        return 2
    else:
        complain(f"the command must be one of {', '.join(COMMANDS)}, not {first!r}")
        return 2
    return 0


def _run_command(name: str, words: list[str]) -> int:
    # Imported here, so that --version and --help do not load the file formats.
    from .._io.errors import ReportableError
    from .errors import UsageError
    from .streams import Streams

    command = import_module(f".commands.{name}", __package__)
    with ExitStack() as undo:
        # The commands say this themselves, of a file and with their flags.
        undo.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", ".* treats this image as")
        try:
            arguments, streams = command.parse(words), Streams(undo)
            streams.redirect(arguments)
            status: int = command.run(arguments)
            streams.deliver()
        except ReportableError as error:
            complain(error)
            return 2 if isinstance(error, UsageError) else 1
    return status


def _overview() -> str:
    return "\n".join(
        [
            "usage: tonewright COMMAND ...\n\nContrast enhancement for image files.\n\ncommands:",
            *(f"  {name:11}{summary}" for name, summary in COMMANDS.items()),
            "\noptions:\n  --help     show this, or after a command its own help",
            "  --version  show the version",
            "\nTo begin: tonewright enhance photo.jpg -o better.jpg",
        ]
    )


@contextmanager
def _signals_raise() -> Iterator[None]:
    def stop(number: int, frame: object) -> None:
        raise _Stopped(number)

    with ExitStack() as undo:
        if threading.current_thread() is threading.main_thread():
            for number in signal.Signals:
                # One that is ignored stays so, as under nohup.
                if number.name in _STOPPING and signal.getsignal(number) is signal.SIG_DFL:
                    undo.callback(signal.signal, number, signal.signal(number, stop))
        yield
