"""Formats whose files may be packed with gzip as a whole."""

import gzip
from pathlib import Path
from typing import IO, cast

from ..writing.draft import Draft

_LEVEL = 1  # Higher levels take several times as long, and gain little on noisy pixels.


def open_to_read(path: Path) -> IO[bytes]:
    with path.open("rb") as file:
        is_packed = file.read(2) == b"\x1f\x8b"
    return cast(IO[bytes], gzip.open(path)) if is_packed else path.open("rb")


def write(data: bytes, draft: Draft) -> None:
    is_packed = draft.suffix.lower() == ".gz"
    draft.write_bytes(gzip.compress(data, _LEVEL, mtime=0) if is_packed else data)
