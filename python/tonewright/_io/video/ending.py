"""Whether a video file ends where it says that it does.

Demuxers take a file that stops between two packets for a whole one.
"""

import struct
from pathlib import Path
from typing import BinaryIO

from . import ebml

_BOXES = b"ftyp free skip wide uuid meta moov moof mdat mfra sidx styp emsg prft pnot".split()
_FRAMES = (0x1F43B675, 0xA3, 0xA0)  # Matroska's clusters, blocks and groups of blocks.
_UNFINISHED_RIFF = (0, 0xFFFFFFFF)  # A writer that cannot seek never fills the size in.


def is_cut_short(path: Path, demuxer: str) -> bool:
    names, size = demuxer.split(","), path.stat().st_size
    with path.open("rb") as file:
        if "matroska" in names:
            return _lacks_elements(file, size)
        if "avi" in names:  # Some writers count the eight bytes of the header too.
            return _end_of_parts(file, size, is_riff=True) > size + 8
        if "mov" in names:
            return _end_of_parts(file, size, is_riff=False) > size
    return False


def _lacks_elements(file: BinaryIO, length: int) -> bool:
    """A download that stopped may also have zeros in place of the rest."""
    size = next((size for kind, size in ebml.walk(file) if kind == ebml.SEGMENT), None)
    if size is None:
        return False
    reached = file.tell()
    end = reached + size
    for kind, part in ebml.walk(file):
        # Where the size is unknown, anything may follow the last frame.
        reached = file.tell() + part if size or kind in _FRAMES else reached
        if size and reached >= end:
            break
    return reached > length or reached < end


def _end_of_parts(file: BinaryIO, length: int, is_riff: bool) -> int:
    """Where the last of QuickTime's boxes or AVI's segments says that it ends."""
    end = 0
    while len(header := file.read(16)) == 16:
        if is_riff:
            name, size = struct.unpack_from("<4sI", header)
            size = 0 if name != b"RIFF" or size in _UNFINISHED_RIFF else size + 8
        else:
            size, name, large = struct.unpack(">I4sQ", header)
            # Cameras put data of their own after the last box.
            size = 0 if name not in _BOXES else large if size == 1 else size
        if size < 8:
            break
        end += size
        file.seek(min(end, length))
    return end
