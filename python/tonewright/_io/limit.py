"""The limit on the size that a file may claim, and what else a reader is told."""

from contextlib import ContextDecorator

from .errors import UnsuitableError

DEFAULT_MAX_PIXELS = 2**31


class PixelLimit:
    """Adds up the pages of one file. Readers call `claim` before they decode."""

    def __init__(self, max_pixels: int) -> None:
        self._max_pixels = max_pixels
        self._claimed = 0

    def claim(self, pixels: int, channels: int = 1) -> None:
        if pixels <= 0 or channels <= 0:
            raise UnsuitableError("the image has no pixels")
        # Each four channels count as a pixel, or a small image with many bands would slip by.
        self._claimed += pixels * ((channels + 3) // 4)
        if self._claimed > self._max_pixels:
            raise UnsuitableError(
                f"claims at least {self._claimed:,} pixels, over the limit of "
                f"{self._max_pixels:,}; raise it with --max-pixels"
            )


class Reading(PixelLimit):
    def __init__(
        self, max_pixels: int, dicom_window: bool, lazily: bool, guard: ContextDecorator
    ) -> None:
        super().__init__(max_pixels)
        self.dicom_window = dicom_window
        self.lazily = lazily
        self.guard = guard  # For functions that read later: their failures are still this file's.
