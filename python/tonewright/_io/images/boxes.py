"""The boxes that AVIF and JPEG 2000 files are made of: a size, a name, and content."""

from collections.abc import Iterable, Iterator

from ..errors import DamagedError

Box = tuple[bytes, bytes]


def boxes_of(data: bytes) -> Iterator[Box]:
    position = 0
    while position + 8 <= len(data):
        size, start = int.from_bytes(data[position : position + 4]), position + 8
        name = data[position + 4 : start]
        if size == 1:
            size, start = int.from_bytes(data[start : start + 8]), start + 8
        end = position + size if size else len(data)
        if not start <= end <= len(data):
            if not name.replace(b" ", b"").isalnum():
                return  # These are stray bytes after the last box.
            raise DamagedError("it is truncated")
        yield name, data[start:end]
        position = end


def packed(boxes: Iterable[Box]) -> bytes:
    return b"".join(part for name, content in boxes for part in (_start(name, content), content))


def _start(name: bytes, content: bytes) -> bytes:
    size = len(content) + 8
    return size.to_bytes(4) + name if size < 2**32 else b"\0\0\0\1" + name + (size + 8).to_bytes(8)
