"""Finding out what a format can hold, by starting a file in memory.

FFmpeg's lists cannot tell: they name codecs that a muxer then refuses, and layouts and sizes
with which an encoder does not open.
"""

import io
from collections.abc import Callable
from typing import Any

import av

from .containers import CONTAINERS, Container

AddStream = Callable[[Any], Any]  # Adds a stream to the output that it is given, and returns it.


def holds(container: Container, codec: str, add: AddStream) -> bool:
    if not container.may_hold(codec):
        return False
    try:
        with av.open(io.BytesIO(), "w", container.muxer) as output:
            add(output)
            output.start_encoding()
    except (av.FFmpegError, ValueError):
        return False
    return True


def advice(works_in: Callable[[Container], object]) -> str:
    """The end of a refusal: a suffix that has been tried and works, if there is one."""
    for suffix in (".mkv", ".mov", ".mp4"):
        if works_in(CONTAINERS[suffix]):
            return f"; use {suffix}"
    return ""
