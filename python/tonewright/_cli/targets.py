"""Where each input's result goes."""

import os
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from .._io import (
    READABLE_SUFFIXES,
    WRITABLE_SUFFIXES,
    default_suffix,
    format_to_write,
    is_zarr,
    names_a_folder,
    suffix_of,
)
from .._io.errors import FileError, blame
from .._io.video import VIDEO_SUFFIXES, is_video
from .errors import UsageError
from .sources import Source

_KNOWN_SUFFIXES = READABLE_SUFFIXES | VIDEO_SUFFIXES


def plan_targets(
    sources: Sequence[Source], output: str, format_name: str | None, one_file: bool
) -> dict[Path, Path]:
    """The destination of each source. `one_file` says that the user named exactly one."""
    path, suffix = Path(output), _suffix_for(format_name)
    if not output:
        raise UsageError("--output is empty")
    with blame(output, "cannot write"):
        is_array = is_zarr(path) or names_a_folder(path)
        is_folder = not is_array and (output.endswith(("/", os.sep)) or path.is_dir())
        named_file = suffix_of(path) in _KNOWN_SUFFIXES or (one_file and path.suffix != "")
        if is_folder or not (named_file or path.exists()):
            targets = _in_folder(sources, path, suffix)
        elif len(sources) > 1:
            raise UsageError(f"{output}: {len(sources)} inputs need a folder as their output")
        elif suffix not in (None, suffix_of(path)):
            raise UsageError(f"--format {format_name} contradicts the name {output}")
        else:
            targets = {source.path: path for source in sources}
            for source in targets:
                _check_format(source, path)
    _refuse_clashes(targets)
    return targets


def make_folder_for(path: Path) -> None:
    with blame(path.parent, "cannot make this folder"):
        path.parent.mkdir(parents=True, exist_ok=True)


def _check_format(source: Path, target: Path) -> None:
    if is_video(source):
        return
    if is_video(target):
        suffixes = ", ".join(sorted(VIDEO_SUFFIXES))
        raise FileError(source, f"only a video ({suffixes}) can be written as {target.suffix}")
    format_to_write(target)


def _suffix_for(format_name: str | None) -> str | None:
    if format_name is None:
        return None
    suffix = "." + format_name.lower().removeprefix(".")
    if suffix not in WRITABLE_SUFFIXES | VIDEO_SUFFIXES:
        names = ", ".join(sorted(each[1:] for each in WRITABLE_SUFFIXES | VIDEO_SUFFIXES))
        raise UsageError(f"--format must be one of {names}, not {format_name!r}")
    return suffix


def _in_folder(sources: Sequence[Source], folder: Path, suffix: str | None) -> dict[Path, Path]:
    targets = {source.path: folder / _renamed(source, suffix) for source in sources}
    if suffix is None:
        # Nobody asked for scan.dcm to become scan.tif, so it gives way to a real scan.tif.
        uses = Counter(targets.values())
        for source in sources:
            target = targets[source.path]
            if uses[target] > 1 and target.name != source.name.name:
                targets[source.path] = target.with_name(source.name.name + target.suffix)
    return targets


def _renamed(source: Source, suffix: str | None) -> Path:
    name = source.name
    if suffix is None or (suffix in VIDEO_SUFFIXES) != is_video(name):
        try:
            suffix = name.suffix if is_video(name) else default_suffix(source.path)
        except FileError:
            return name  # It is reported when its turn comes to be read.
    # What follows the last dot of a DICOM file's name is often its number.
    old = suffix_of(name)
    return name.with_name(
        (name.name[: -len(old)] if old in _KNOWN_SUFFIXES else name.name) + suffix
    )


def _refuse_clashes(targets: dict[Path, Path]) -> None:
    inputs = {_identity(source): source for source in targets}
    taken: dict[str, Path] = {}
    for source, target in targets.items():
        place = _identity(target)
        if place in taken:
            raise FileError(target, f"would be the output of both {taken[place]} and {source}")
        if place in inputs and place != _identity(source):
            raise FileError(target, f"is an input, and would also be the output of {source}")
        taken[place] = source


def _identity(path: Path) -> str:
    real = os.path.realpath(path)
    return real.casefold() if sys.platform in ("darwin", "win32") else real
