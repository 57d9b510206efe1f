"""python -m tonewright.compat: runs a program as Python would, but accelerated."""

import atexit
import os
import runpy
import sys
from pathlib import Path

from . import accelerate

_USAGE = "usage: python -m tonewright.compat [--report] (SCRIPT | -m MODULE) [ARGUMENT ...]"
_HELP = f"""{_USAGE}

Run a Python program with Tonewright's functions in place of the contrast functions
of OpenCV, scikit-image, Pillow, torchvision and kornia. The results are the same.

options:
  --report   at the end, say on standard error which calls were served
  -m MODULE  run a module, as python -m does"""


def _refuse(message: str) -> None:
    print(f"{_USAGE}\nerror: {message}", file=sys.stderr)
    sys.exit(2)


def _main(words: list[str]) -> None:
    reports = words[:1] == ["--report"]
    words = words[reports:]
    if words[:1] in (["-h"], ["--help"]):
        print(_HELP)
        return
    is_module = words[:1] == ["-m"]
    words = words[is_module:]
    if not words:
        _refuse("give a script, or -m and a module")
    if words[0].startswith("-"):
        _refuse(f"there is no option {words[0]}")
    if not is_module and not Path(words[0]).exists():
        _refuse(f"there is no file {words[0]}")

    acceleration, process = accelerate(), os.getpid()

    def report() -> None:
        if os.getpid() == process:  # A forked child has the same handlers.
            print(acceleration.report(), file=sys.stderr)

    if reports:
        atexit.register(report)
    sys.argv = words
    _run_module(words[0]) if is_module else _run_script(Path(words[0]))


def _fresh_main() -> dict[str, object]:
    """The program's own `__main__`. It must outlast the run, for threads and exit handlers."""
    module = sys.modules["__main__"] = type(sys)("__main__")
    return vars(module)


def _run_module(name: str, names_itself: bool = True) -> None:
    # This is what `python -m` calls. `run_module` would take the module away again at the end.
    _fresh_main()
    runpy._run_module_as_main(name, names_itself)  # type: ignore[attr-defined]


def _run_script(path: Path) -> None:
    # Python has put the current folder first, as it does for -m, unless it was told not to.
    first = slice(0, 0 if sys.flags.safe_path else 1)
    if path.is_dir() or path.suffix in (".zip", ".pyz"):
        sys.path[first] = [str(path.absolute())]
        _run_module("__main__", names_itself=False)
        return
    sys.path[first] = [str(path.resolve().parent)] * first.stop
    names, file = _fresh_main(), str(path.absolute())
    names.update(__file__=file, __cached__=None, __builtins__=sys.modules["builtins"])
    exec(compile(path.read_bytes(), file, "exec", dont_inherit=True), names)


if __name__ == "__main__":
    _main(sys.argv[1:])
