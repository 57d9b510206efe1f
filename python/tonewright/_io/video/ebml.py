"""The elements that Matroska files are made of: a kind, a size and a body (RFC 8794)."""

from collections.abc import Iterator
from io import SEEK_END, BytesIO
from typing import BinaryIO

SEGMENT = 0x18538067

Elements = list[tuple[int, bytes]]


def walk(file: BinaryIO) -> Iterator[tuple[int, int]]:
    """The kind and size of each element, with the file at the start of its body.

    A writer that cannot seek leaves sizes unknown. Those are 0, so their children come next.
    """
    start, length = file.tell(), file.seek(0, SEEK_END)  # Stray bytes may give any size.
    file.seek(start)
    while kind := _read_variable(file):
        marked = _read_variable(file)
        is_known = marked & (marked + 1)  # Otherwise it is all ones.
        size = marked ^ (1 << marked.bit_length() - 1) if is_known else 0
        end = file.tell() + size
        yield kind, size
        file.seek(min(end, length))


def _read_variable(file: BinaryIO) -> int:
    """A number that has one more byte for each leading zero bit. Zero if there is none."""
    first = file.read(1)
    return int.from_bytes(first + file.read(8 - first[0].bit_length())) if any(first) else 0


def split(data: bytes) -> Elements:
    file = BytesIO(data)
    return [(kind, file.read(size)) for kind, size in walk(file)]


def join(elements: Elements) -> bytes:
    parts = []
    for kind, body in elements:
        width = ((len(body) + 1).bit_length() + 6) // 7  # A size of all ones means "unknown".
        parts += [packed_number(kind), packed_size(len(body), width), body]
    return b"".join(parts)


def packed_size(size: int, width: int) -> bytes:
    return (size | 1 << 7 * width).to_bytes(width)


def packed_number(value: int) -> bytes:
    return value.to_bytes(max(1, (value.bit_length() + 7) // 8))
