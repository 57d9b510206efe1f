"""Enhancing a video file."""

from pathlib import Path
from typing import Any

from .errors import FileError

VIDEO_SUFFIXES = frozenset({".avi", ".m4v", ".mkv", ".mov", ".mp4", ".webm"})


def enhance_video(
    source: Path,
    destination: Path,
    method: str,
    options: dict[str, Any],
    overwrite: bool,
    show_progress: bool,
) -> None:
    """Write `source` to `destination` with its luma enhanced and everything else kept."""
    raise FileError(source, "video files cannot be enhanced yet")
