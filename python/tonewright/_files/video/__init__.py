"""Enhancing a video file. PyAV is imported only when there is one."""

from pathlib import Path
from typing import Any

from ..atomic import atomic_output
from ..errors import blame, needs_extra
from ..limit import DEFAULT_MAX_PIXELS
from .containers import CONTAINERS

VIDEO_SUFFIXES = frozenset(CONTAINERS)


def is_video(path: Path) -> bool:
    return path.suffix.lower() in VIDEO_SUFFIXES


def enhance_video(
    source: Path,
    destination: Path,
    method: str,
    options: dict[str, Any],
    overwrite: bool,
    show_progress: bool,
    max_pixels: int = DEFAULT_MAX_PIXELS,
    quality: int | None = None,
) -> list[str]:
    """Write `source` to `destination` with its luma enhanced. Returns notes on what was lost."""
    with needs_extra("video"):
        from .luma import LumaEnhancer
        from .transcode import transcode

    with blame(source, "cannot enhance"):
        enhancer = LumaEnhancer(method, options)
    with atomic_output(destination, overwrite) as draft:
        return transcode(source, destination, draft, enhancer, show_progress, max_pixels, quality)
