"""From the inputs on a command line to files."""

import os
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from .._io import (
    BY_SUFFIX,
    READABLE_SUFFIXES,
    holds_light,
    is_dicom,
    is_zarr,
    suffix_of,
    why_skipped,
)
from .._io.errors import FileError, blame
from .._io.sidecars import sidecars_of
from .._io.video import is_video
from . import patterns
from .report import complain, counted

_MAX_NAMED = 10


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
    if text and is_folder(path):
        root, candidates = path, sorted(_walk(path, recursive, failures))
        nothing = "no images in this folder" + "; --recursive looks in subfolders" * (not recursive)
    elif os.path.lexists(text) or not patterns.WILDCARD.search(text):
        os.stat(text)  # noqa: PTH116  Path would take an empty name for this folder.
        return [Source(path, Path(path.name))]
    else:
        root, parts = patterns.split(path)
        candidates = sorted(each for each in patterns.matches(root, parts) if not is_folder(each))
        nothing = "no images match this pattern"
    if output is not None and root.resolve() in output.resolve().parents:
        earlier_results = output.resolve()
        candidates = [each for each in candidates if earlier_results not in each.resolve().parents]
    images = [each for each in candidates if _is_wanted(each, suffixes)]
    if others := {*candidates} - {*images}:
        used = {sidecar for each in images for sidecar in sidecars_of(each).values()}
        used |= {sidecar for each in used for sidecar in sidecars_of(each).values()}
        _report_skipped(text, root, sorted(others - used), with_junk=bool(images))
    if not images:
        raise FileError(text, nothing)
    return [Source(each, _name_below(root, each)) for each in images]


def _report_skipped(text: str, root: Path, skipped: Sequence[Path], with_junk: bool) -> None:
    by_cause: dict[str | None, list[str]] = {}
    for path in skipped:
        cause = "video, which is only enhanced on its own" if is_video(path) else why_skipped(path)
        by_cause.setdefault(cause, []).append(str(_name_below(root, path)))
    junk = by_cause.pop(None, [])
    for cause, names in by_cause.items():
        more = f" and {len(names) - _MAX_NAMED} more" * (len(names) > _MAX_NAMED)
        complain(f"{text}: skipping {', '.join(names[:_MAX_NAMED])}{more}: {cause}")
    if junk and with_junk:
        complain(
            f"{text}: skipping {counted(len(junk), 'file')} of another kind, such as {junk[0]}"
        )


def is_folder(path: Path) -> bool:
    return path.is_dir() and not is_zarr(path)


def _walk(folder: Path, recursive: bool, failures: list[FileError]) -> Iterator[Path]:
    def unreadable(error: OSError) -> None:
        if Path(error.filename) == folder:
            raise error
        failures.append(FileError(error.filename, f"cannot read: {error.strerror}"))

    for parent, folders, names in os.walk(folder, onerror=unreadable):
        arrays = [name for name in folders if is_zarr(Path(parent, name))]
        folders[:] = _visible({*folders} - {*arrays}) if recursive else []
        yield from (Path(parent, name) for name in _visible(names + arrays))


def _visible(names: Iterable[str]) -> list[str]:
    return [name for name in names if not name.startswith(".")]


def _is_wanted(path: Path, suffixes: Collection[str]) -> bool:
    suffix = ".zarr" if is_zarr(path) else suffix_of(path)
    if suffix == ".hdr" and not holds_light(path):
        return False  # Analyze and ENVI name their headers so too.
    if suffix in suffixes:
        return suffix not in BY_SUFFIX or BY_SUFFIX[suffix].is_installed
    # Scanners write DICOM files with no suffix, beside an index that has no pixels.
    return path.name != "DICOMDIR" and is_dicom(path)


def _name_below(root: Path, path: Path) -> Path:
    name = path.relative_to(root)
    return Path(path.name) if ".." in name.parts else name


def counterpart(namesake: Path, noun: str) -> Path:
    """The file of this name, whose suffix may have changed or been added to."""
    for path in (namesake, namesake.with_suffix("")):
        if path.is_file():
            return path
    others = [
        path
        for path in namesake.parent.glob("*")
        if _stem(path) == _stem(namesake) and suffix_of(path) in READABLE_SUFFIXES
    ]
    if len(others) != 1:
        raise FileError(namesake, f"several {noun}s match" if others else f"no such {noun}")
    return others[0]


def _stem(path: Path) -> str:
    return path.name[: len(path.name) - len(suffix_of(path))]
