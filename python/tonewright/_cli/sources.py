"""From the inputs on a command line to files."""

import glob
import os
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from .._files import READABLE_SUFFIXES, is_dicom
from .._files.errors import FileError, blame
from .report import complain, counted

_WILDCARD = re.compile(r"[*?[]")


class Source(NamedTuple):
    path: Path
    # The path below the folder that it was found in, which an output folder repeats.
    name: Path


class Found(NamedTuple):
    sources: list[Source]
    # The inputs that gave no file.
    failures: list[FileError]


def find_sources(
    inputs: Sequence[str],
    recursive: bool,
    suffixes: Collection[str] = READABLE_SUFFIXES,
    output: Path | None = None,
) -> Found:
    """Each file once. A search leaves out hidden files, other kinds, and the `output` folder."""
    sources: dict[str, Source] = {}
    failures: list[FileError] = []
    for text in inputs:
        try:
            with blame(text, "cannot read"):
                for source in _expand(text, recursive, suffixes, output, failures):
                    place = os.path.normcase(os.path.normpath(source.path.absolute()))
                    sources.setdefault(place, source)
        except FileError as error:
            failures.append(error)
    return Found(list(sources.values()), failures)


def _expand(
    text: str,
    recursive: bool,
    suffixes: Collection[str],
    output: Path | None,
    failures: list[FileError],
) -> list[Source]:
    path = Path(text)
    if text and path.is_dir():
        root, candidates = path, sorted(_walk(path, recursive, failures))
        nothing = "no images in this folder" + "; --recursive looks in subfolders" * (not recursive)
    elif os.path.lexists(text) or not _WILDCARD.search(text):
        os.stat(text)  # noqa: PTH116  Path would take an empty name for this folder.
        return [Source(path, Path(path.name))]
    else:
        root = Path(*takewhile(lambda part: not _WILDCARD.search(part), path.parts))
        matches = map(Path, glob.glob(text, recursive=True))  # noqa: PTH207  It may be absolute.
        candidates = sorted(match for match in matches if not match.is_dir())
        nothing = "no images match this pattern"
    if output is not None and root.resolve() in output.resolve().parents:
        earlier_results = output.resolve()
        candidates = [each for each in candidates if earlier_results not in each.resolve().parents]
    images = [each for each in candidates if _is_wanted(each, suffixes)]
    if not images:
        raise FileError(text, nothing)
    if others := sorted({*candidates} - {*images}):
        skipped = counted(len(others), "file")
        complain(f"{text}: skipping {skipped} of another kind, such as {others[0].name}")
    return [Source(each, _name_below(root, each)) for each in images]


def _walk(folder: Path, recursive: bool, failures: list[FileError]) -> Iterator[Path]:
    def unreadable(error: OSError) -> None:
        if Path(error.filename) == folder:
            raise error
        failures.append(FileError(error.filename, f"cannot read: {error.strerror}"))

    for parent, folders, names in os.walk(folder, onerror=unreadable):
        folders[:] = _visible(folders) if recursive else []
        yield from (Path(parent, name) for name in _visible(names))


def _visible(names: Iterable[str]) -> list[str]:
    return [name for name in names if not name.startswith(".")]


def _is_wanted(path: Path, suffixes: Collection[str]) -> bool:
    # Scanners write DICOM files with no suffix, beside an index that has no pixels.
    return path.suffix.lower() in suffixes or (path.name != "DICOMDIR" and is_dicom(path))


def _name_below(root: Path, path: Path) -> Path:
    name = path.relative_to(root)
    return Path(path.name) if ".." in name.parts else name
