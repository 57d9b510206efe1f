"""Watching a large file as it is read in chunks, once for each pass over it."""

import threading
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from .._io import Page
from .._io.terminal import progress_bar
from .._plan.arrays import is_lazy
from .._plan.types import Array
from .report import printable


class Passes:
    """Shows how far each pass has got, and ends the work once `over` is set."""

    def __init__(self, path: Path, size: int, shown: bool, over: threading.Event) -> None:
        self._name, self._size, self._over = path.name, size, over
        self._seen, self._lock = 0, threading.Lock()
        form = "{l_bar}{bar}| {remaining}"
        self._bar = progress_bar(self._name, size, bar_format=form) if shown else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def watching(self, page: Page) -> Page:
        pixels: Any = page.pixels
        if not is_lazy(pixels):
            return page
        return replace(
            page,
            pixels=pixels.map_blocks(self._count, name=f"{pixels.name}-seen", meta=pixels._meta),
        )

    def _count(self, chunk: Array) -> Array:
        if self._over.is_set():
            raise KeyboardInterrupt
        with self._lock:
            finished, done = divmod(self._seen, self._size)
            self._seen += chunk.size
            if self._bar is not None:
                if done < self._bar.n or self._seen == chunk.size:
                    self._bar.set_description(
                        f"{printable(self._name)}, pass {finished + 1}", False
                    )
                    self._bar.reset()
                self._bar.update(min(chunk.size, self._size - self._bar.n))
        return chunk
