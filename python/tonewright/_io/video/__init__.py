"""Enhancing a video file. PyAV is imported only when there is one."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..errors import blame, needs_extra
from ..limit import DEFAULT_MAX_PIXELS
from ..writing.atomic import atomic_output
from .containers import CONTAINERS

VIDEO_SUFFIXES = frozenset(CONTAINERS)


def is_video(path: Path) -> bool:
    return path.suffix.lower() in VIDEO_SUFFIXES


def enhance_video(
    source: Path,
    destination: Path,
    new_enhancer: Callable[..., Any],
    options: dict[str, Any],
    overwrite: bool,
    show_progress: bool,
    max_pixels: int = DEFAULT_MAX_PIXELS,
    quality: int | None = None,
) -> list[str]:
    """Write `source` to `destination` with its luma enhanced. Returns notes on what was lost.

    `new_enhancer` makes a VideoEnhancer from options.
    """
    with needs_extra("video"):
        from .luma import LumaEnhancer
        from .transcode import transcode

    with blame(source, "cannot enhance"):
        enhancer = LumaEnhancer(new_enhancer, options)
    with atomic_output(destination, overwrite) as draft:
        return transcode(source, destination, draft, enhancer, show_progress, max_pixels, quality)
