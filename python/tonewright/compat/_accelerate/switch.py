"""Switching the stand-ins on and off, and counting their calls."""

import sys
import threading
from collections import Counter
from contextlib import suppress
from importlib import import_module
from types import ModuleType
from typing import Any, Self

from .imports import ImportWatcher
from .places import Placement, swap_imported
from .stand_in import Function, Replacement, StandIn

# For each module that has something to replace, ours that says what.
_HOSTS = {
    "cv2": "for_opencv",
    "skimage.exposure": "for_skimage",
    "PIL.ImageOps": "for_pillow",
    "PIL.ImageEnhance": "for_pillow",
    "torchvision.transforms._functional_tensor": "for_torchvision",
    "torchvision.transforms.v2.functional._color": "for_torchvision",
    "kornia.enhance.adjust": "for_kornia",
    "kornia.enhance.equalization": "for_kornia",
}
_PROCESSES = "multiprocessing.process"


class _Inherited:
    """Travels with the settings of each new process, and accelerates one that starts afresh."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _inherit, ()


def _inherit() -> _Inherited:
    accelerate()
    return _Inherited()


class _Switch:
    """It is on while any Acceleration is."""

    def __init__(self) -> None:
        self.stand_ins: dict[tuple[str, Function], StandIn] = {}
        # What this version of a library lacks, or does not let anyone change.
        self.out_of_reach: set[str] = set()
        self._users = 0
        self._lock = threading.RLock()
        self._placements: list[Placement] = []
        self._watcher = ImportWatcher([*_HOSTS, _PROCESSES], self._take_over)

    def acquire(self) -> None:
        with self._lock:
            self._users += 1
            if self._users > 1:
                return
            sys.meta_path.insert(0, self._watcher)
            for name in (*_HOSTS, _PROCESSES):
                if (module := sys.modules.get(name)) is not None:
                    self._take_over(module)
            swap_imported(self._swaps())

    def release(self) -> None:
        with self._lock:
            self._users -= 1
            if self._users > 0:
                return
            with suppress(ValueError):
                sys.meta_path.remove(self._watcher)
            swaps = [(name, new, old) for name, old, new in self._swaps()]
            while self._placements:
                self._placements.pop().remove()
            swap_imported(swaps)
            if _PROCESSES in sys.modules:
                _process_settings().pop(__name__, None)

    def _swaps(self) -> list[tuple[str, Function, Function]]:
        placed = [each.stand_in for each in self._placements]
        return [(each.replacement.attribute, each.original, each.function) for each in placed]

    def _take_over(self, module: ModuleType) -> None:
        """Whatever is odd about a library, its import must succeed. So it takes no lock either."""
        name = module.__name__
        if self._users == 0:
            return
        try:
            if name == _PROCESSES:
                _process_settings()[__name__] = _Inherited()
                return
            replacements = import_module(f".{_HOSTS[name]}", __package__).replacements(module)
        except Exception:
            self.out_of_reach.add(name)
            return
        for replacement in replacements:
            try:
                self._place(replacement)
            except (AttributeError, TypeError):
                self.out_of_reach.add(replacement.name)

    def _place(self, replacement: Replacement) -> None:
        found = getattr(replacement.owner, replacement.attribute)
        if any(found is each.stand_in.function for each in self._placements):
            return
        key = replacement.name, found
        if key not in self.stand_ins:
            self.stand_ins[key] = StandIn(replacement, found)
        self._placements.append(Placement(self.stand_ins[key]))


def _process_settings() -> dict[str, Any]:
    settings: dict[str, Any] = sys.modules[_PROCESSES].current_process()._config
    return settings


_SWITCH = _Switch()


def _totals() -> tuple[Counter[str], Counter[str]]:
    """The calls that were served, and those that were passed on, since the process began."""
    served, passed = Counter[str](), Counter[str]()
    for each in list(_SWITCH.stand_ins.values()):
        served[each.replacement.name] += each.served
        passed[each.replacement.name] += each.passed
    return served, passed


class Acceleration:
    """What `accelerate` returns. As a context manager, it is undone at the end."""

    def __init__(self) -> None:
        self._first = _totals()
        self._last: tuple[Counter[str], Counter[str]] | None = None
        _SWITCH.acquire()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.undo()

    def undo(self) -> None:
        """Put the originals back, unless another `accelerate` is in force."""
        if self._last is None:
            self._last = _totals()
            _SWITCH.release()

    @property
    def served(self) -> dict[str, int]:
        """How many calls of each function Tonewright has answered."""
        return dict(self._counts()[0])

    def report(self) -> str:
        """Give a line for each function that was called, or that is left alone."""
        served, passed = self._counts()
        differing = {e.replacement.name for e in _SWITCH.stand_ins.values() if e.agrees is False}
        lines = [
            f"{name}: served {served[name]} of {count}"
            + "; left alone, since this build computes otherwise" * (name in differing)
            for name, count in sorted((served + passed).items())
        ]
        lines += [
            f"{name}: left alone, since this version has no place for ours"
            for name in sorted(_SWITCH.out_of_reach)
        ]
        return "\n".join(lines) or "None of the functions that Tonewright replaces was called."

    def _counts(self) -> tuple[Counter[str], Counter[str]]:
        served, passed = self._last or _totals()
        return served - self._first[0], passed - self._first[1]


def accelerate() -> Acceleration:
    """Speed up the contrast functions of other libraries, in this process.

    Tonewright's take the place of those of OpenCV, scikit-image, Pillow,
    torchvision and kornia, whether those are imported before or after. Each
    is checked against the original when it is first used. A call is served
    only if its result is the same to the last bit, and otherwise goes to the
    original. Worker processes are accelerated too.

    Returns
    -------
    context manager
        Its `undo()` puts the originals back, as does the end of a `with`. Its
        `served` counts the calls by name, and `report()` gives that as text.
    """
    return Acceleration()
