"""Putting a stand-in wherever its original is kept, and taking it out again."""

import sys
from collections.abc import Iterable
from types import ModuleType

from . import originals
from .stand_in import Function, StandIn


class Placement:
    """One stand-in, from now until `remove`. Raises if its owner cannot be changed."""

    def __init__(self, stand_in: StandIn) -> None:
        self.stand_in = stand_in
        replacement, original = stand_in.replacement, stand_in.original
        owner = replacement.owner
        # It may instead be inherited, or come from a module's __getattr__.
        self._was_own = replacement.attribute in vars(owner)
        setattr(owner, replacement.attribute, stand_in.function)
        if replacement.register:
            replacement.register(stand_in.function)
        self._module = getattr(original, "__module__", None)
        if owner.__name__ in originals.NAMES:
            original.__module__ = originals.__name__
        stand_in.is_installed = True

    def remove(self) -> None:
        stand_in = self.stand_in
        replacement, original = stand_in.replacement, stand_in.original
        owner, attribute = replacement.owner, replacement.attribute
        stand_in.is_installed = False
        if owner.__name__ in originals.NAMES:
            original.__module__ = self._module  # type: ignore[assignment]
        if replacement.register:
            replacement.register(original)
        # Whoever has put something else there since keeps it.
        if vars(owner).get(attribute) is stand_in.function:
            setattr(owner, attribute, original) if self._was_own else delattr(owner, attribute)


def swap_imported(swaps: Iterable[tuple[str, Function, Function]]) -> None:
    """Changes the names that `from library import name` has made, each from old to new."""
    swaps = list(swaps)
    for module in list(sys.modules.values()) if swaps else ():
        if not issubclass(type(module), ModuleType):
            continue
        # A lazy module would load itself if it were asked.
        names = ModuleType.__getattribute__(module, "__dict__")
        for name, old, new in swaps:
            # The module that defines a function keeps it, for pickle.
            if names.get(name) is old and names.get("__name__") != old.__module__:
                names[name] = new
