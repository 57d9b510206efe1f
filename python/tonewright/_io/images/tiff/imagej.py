"""What ImageJ adds to a TIFF: a description, and a pair of tags with labels, colours and ranges."""

import re
import struct
from itertools import accumulate, pairwise

SIZES, CONTENT = 50838, 50839
_STALE = rb"(?m)^(?:min|max|cf|c\d|vunit)=.*\n?"
_RANGES = int.from_bytes(b"rang")


def is_description(text: bytes) -> bool:
    return text.startswith(b"ImageJ=")


def without_old_values(description: bytes) -> bytes:
    return re.sub(_STALE, b"", description)


def channels(description: bytes) -> int:
    """They vary fastest, before depth and time."""
    found = re.search(rb"(?m)^channels=(\d+)", description)
    return int(found[1]) if found else 1


def without_ranges(sizes: bytes, content: bytes, order: str) -> tuple[bytes, bytes]:
    """Both tags, less the display range of each channel. They are empty if nothing else is left.

    The content is a list of kinds and counts, followed by that many entries of each kind.
    """
    ends = accumulate((size for (size,) in struct.iter_unpack(f"{order}I", sizes)), initial=0)
    header, *entries = (content[start:end] for start, end in pairwise(ends))
    parts = [header[:4]]
    for kind, count in struct.iter_unpack(f"{order}II", header[4:]):
        if kind != _RANGES:
            parts[0] += struct.pack(f"{order}II", kind, count)
            parts += entries[:count]
        del entries[:count]
    if len(parts) == 1:
        return b"", b""
    return struct.pack(f"{order}{len(parts)}I", *map(len, parts)), b"".join(parts)
