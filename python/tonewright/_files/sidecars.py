"""The files that mapping programs keep beside an image."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from .document import Document

WORLD, RPC = "world file", "RPC file"
AUXILIARY, MASK, OVERVIEWS = ".aux.xml file", ".msk file", ".ovr file"
# Viewers leave a file of mere statistics beside any image that they open.
_MORE_THAN_STATISTICS = rb"<(SRS|GeoTransform|GCPList|NoDataValue|Description|GeodataXform)\b"


def sidecars_of(path: Path) -> dict[str, Path]:
    """Those that exist, by their kind."""
    suffix = path.suffix
    world = [f"{suffix[:2]}{suffix[-1:]}w", f"{suffix}w", ".wld"] if suffix else []
    places = [(WORLD, path.stem, each) for each in world]
    places += [(WORLD, path.stem, ".tab"), (RPC, path.stem, ".rpb"), (RPC, path.stem, "_rpc.txt")]
    places += [(AUXILIARY, path.name, ".aux.xml")]
    places += [(MASK, path.name, ".msk"), (OVERVIEWS, path.name, ".ovr")]
    found = {}
    for kind, start, end in places:
        for each in (path.parent / (start + end.upper()), path.parent / (start + end.lower())):
            if _matters(kind, each):
                found[kind] = each
    return found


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
