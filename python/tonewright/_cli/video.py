"""Enhancing a video file. PyAV is imported only when there is one."""

from pathlib import Path
from typing import Any

from .errors import blame, needs_extra
from .files import DEFAULT_MAX_PIXELS, atomic_output

VIDEO_SUFFIXES = frozenset({".avi", ".m4v", ".mkv", ".mov", ".mp4", ".webm"})


def enhance_video(
    source: Path,
    destination: Path,
    method: str,
    options: dict[str, Any],
    overwrite: bool,
    show_progress: bool,
    max_pixels: int = DEFAULT_MAX_PIXELS,
) -> list[str]:
    """Write `source` to `destination` with its luma enhanced. Returns notes on what was lost."""
    with needs_extra("video"):
        from .video_luma import LumaEnhancer
        from .video_transcode import transcode

    with blame(source, "cannot enhance"):
        enhancer = LumaEnhancer(method, options)
    with atomic_output(destination, overwrite) as temporary:
        return transcode(source, destination, temporary, enhancer, show_progress, max_pixels)
