"""The files that mapping programs keep beside an image."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from .document import Document
from .stale import without_stale_gdal_items
from .writing.replacing import write_whole

WORLD, RPC = "world file", "RPC file"
AUXILIARY, MASK, OVERVIEWS = ".aux.xml file", ".msk file", ".ovr file"
# Viewers leave a file of mere statistics beside any image that they open.
_MORE_THAN_STATISTICS = (
    rb"<(SRS|GeoTransform|GCPList|NoDataValue|Description|GeodataXform|ColorInterp)\b"
)


def sidecars_of(path: Path) -> dict[str, Path]:
    """Those that exist, by their kind."""
    return {kind: each for kind, each in _candidates(path) if _matters(kind, each)}


def _candidates(path: Path) -> Iterator[tuple[str, Path]]:
    suffix = path.suffix
    world = [f"{suffix[:2]}{suffix[-1:]}w", f"{suffix}w", ".wld"] if suffix else []
    places = [(WORLD, path.stem, each) for each in world]
    places += [(WORLD, path.stem, ".tab"), (RPC, path.stem, ".rpb"), (RPC, path.stem, "_rpc.txt")]
    places += [(AUXILIARY, path.name, ".aux.xml")]
    places += [(MASK, path.name, ".msk"), (OVERVIEWS, path.name, ".ovr")]
    for kind, start, end in places:
        yield from ((kind, path.parent / (start + each)) for each in (end.upper(), end.lower()))


def refresh_auxiliary(path: Path, may_change: bool) -> list[str]:
    """Viewers would scale a new file by the statistics of the old one. Returns notes."""
    notes = []
    for each in (each for kind, each in _candidates(path) if kind == AUXILIARY):
        try:
            old = each.read_bytes()
        except OSError:
            continue
        if (new := without_stale_gdal_items(old)) == old:
            continue
        note = f"{each} has statistics or units of the file that was there before"
        with suppress(OSError):
            if may_change:
                write_whole(new, each)
                note = f"the old statistics and units are removed from {each}"
        notes.append(note)
    return notes


def noting_left_out(document: Document, kinds: Iterable[str]) -> Document:
    notes = [f"the {kind} beside it is left out" for kind in kinds]
    return replace(document, notes=[*document.notes, *notes])


def _matters(kind: str, path: Path) -> bool:
    try:
        if kind == AUXILIARY:
            return re.search(_MORE_THAN_STATISTICS, path.read_bytes()) is not None
        if path.suffix.lower() == ".tab":  # MapInfo's, and not a table of measurements.
            with path.open("rb") as file:
                return file.read(6).lower() == b"!table"
        return path.is_file()
    except OSError:
        return False
