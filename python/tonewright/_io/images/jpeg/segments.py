"""The segments that come before the pixels of a JPEG."""

from collections.abc import Iterator

_APP0, _SCAN = 0xE0, 0xDA
_FRAMES = frozenset(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}


def first_scan(data: bytes, start: int) -> int:
    """The offset of the pixel data, past any thumbnail and its end marker."""
    return [*_walk(data, start)][-1][1]


def is_ycbcr(data: bytes, unless_stated: bool) -> bool:
    """For three components. What the stream says of itself counts more than a container's label."""
    segments = [(marker, data[place + 4 : place + 24]) for marker, place in _walk(data, 0)]
    if any(marker in _FRAMES and start[6:15:3].upper() == b"RGB" for marker, start in segments):
        return False
    if any(marker == _APP0 and start.startswith(b"JFIF") for marker, start in segments):
        return True
    return unless_stated


def _walk(data: bytes, start: int) -> Iterator[tuple[int, int]]:
    """Each marker and its offset, up to that of the first scan."""
    position, marker = start + 2, 0
    while marker != _SCAN:
        position = data.index(b"\xff", position)
        marker = data[position + 1]
        if marker in (0, 0xFF):  # It is padding.
            position += 1
            continue
        yield marker, position
        position += 2 + int.from_bytes(data[position + 2 : position + 4])
