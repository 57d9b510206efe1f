"""Patterns such as `shots/**/*.jpg`.

Unlike in `glob`, a name that exists stands for itself even if it has brackets, and a suffix matches
in either case.
"""

import os
import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatch
from pathlib import Path

from .._io import is_zarr

WILDCARD = re.compile(r"[*?[]")


def split(pattern: Path) -> tuple[Path, tuple[str, ...]]:
    """The folder that a search starts in, and the rest of the pattern."""
    root, parts = Path(), pattern.parts
    while len(parts) > 1 and _is_literal(root, parts[0]):
        root, parts = root / parts[0], parts[1:]
    return root, parts


def matches(folder: Path, parts: Sequence[str]) -> Iterator[Path]:
    if not parts:
        if os.path.lexists(folder):
            yield folder
    elif parts[0] == "**":
        yield from matches(folder, parts[1:] or ["*"])
        for name in _names(folder, "*"):
            if not is_zarr(folder / name):
                yield from matches(folder / name, parts) if (folder / name).is_dir() else ()
    else:
        for name in parts[:1] if _is_literal(folder, parts[0]) else _names(folder, parts[0]):
            yield from matches(folder / name, parts[1:])


def _is_literal(folder: Path, part: str) -> bool:
    return not WILDCARD.search(part) or os.path.lexists(folder / part)


def _names(folder: Path, part: str) -> list[str]:
    try:
        names = [entry.name for entry in folder.iterdir()]
    except OSError:
        return []
    return [
        name
        for name in names
        if (part.startswith(".") or not name.startswith("."))
        and (fnmatch(name, part) or fnmatch(_lower_suffix(name), _lower_suffix(part)))
    ]


def _lower_suffix(name: str) -> str:
    return re.sub(r"\.[^.]*(\.gz)?$", lambda found: found[0].lower(), name, flags=re.IGNORECASE)
