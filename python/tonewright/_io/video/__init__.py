"""Enhancing a video file. PyAV is imported only when there is one."""

from collections.abc import Callable, Iterator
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
    enhancing: Callable[..., Iterator[Any]],
    options: dict[str, Any],
    overwrite: bool,
    show_progress: bool,
    max_pixels: int = DEFAULT_MAX_PIXELS,
    quality: int | None = None,
    keeps_chroma: bool = False,
    colors: Any = None,
) -> list[str]:
    """Write `source` to `destination` with its frames enhanced. Returns notes on what was lost.

    `enhancing` takes frames and options. It enhances each frame in place, and then yields it.
    `colors` are 256 rows of RGB, to show the enhanced luma in.
    """
    with needs_extra("video"):
        from .enhancing import check_options, enhanced
        from .false_color import in_false_color
        from .transcode import transcode

    with blame(source, "cannot enhance"):
        check_options(enhancing, options)

    def enhance(decoded: Iterator[Any]) -> Iterator[Any]:
        frames = enhanced(decoded, enhancing, options, keeps_chroma or colors is not None)
        return frames if colors is None else (in_false_color(each, colors) for each in frames)

    with atomic_output(destination, overwrite) as draft:
        return transcode(source, destination, draft, enhance, show_progress, max_pixels, quality)
