"""The hidden file that a result is written to, which misses no failed write.

GDAL, FFmpeg and NumPy's `tofile` all lose some errors when they write to a path. So a writer gets
a Python file without a descriptor, and every byte passes through here.
"""

import io
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

# More than is written between two checks, except of a huge map's overviews or final copy.
_MAX_UNWRITTEN_BYTES = 2**28


class Draft:
    """A file or a folder. It remembers the first failure, whatever the writer makes of that."""

    def __init__(self, path: Path) -> None:
        self.path, self.suffix = path, path.suffix
        self._failure: BaseException | None = None
        self._defers = self._is_closed = False
        self._lock = threading.Lock()

    def open(self, mode: str, path: Path | None = None) -> BinaryIO:
        """The draft itself, or else a file inside it or one of scratch."""
        with self._lock:
            if self._is_closed:
                raise ValueError("the draft is closed")
            try:
                if path is not None and self.path in path.parents:
                    path.parent.mkdir(parents=True, exist_ok=True)
                return _CheckedFile(path or self.path, mode, self._fail)
            except OSError as error:
                self._failure = self._failure or error
                raise

    def write_bytes(self, data: Any, path: Path | None = None) -> None:
        with self.open("wb", path) as file:
            file.write(data)

    def write_text(self, text: str) -> None:
        self.write_bytes(text.encode())

    def check(self) -> None:
        """Raise the first failure, if there was one."""
        if self._failure is not None:
            raise self._failure

    def close(self) -> None:
        """From now on no thread that is still writing can add a file."""
        with self._lock:
            self._is_closed = True

    @contextmanager
    def deferring(self) -> Iterator[None]:
        """Failed writes, and what signals raise, wait for `check` or the end of the block.

        This is for C libraries that call the file's methods, and cannot pass an exception on.
        """
        self._defers = True
        try:
            with _signals_caught(self._interrupt):
                yield
        finally:
            self._defers = False
            self.check()

    def _fail(self, error: OSError) -> None:
        self._failure = self._failure or error
        if not self._defers:
            raise error

    def _interrupt(self, interruption: BaseException) -> None:
        self._failure = interruption


class _CheckedFile(io.FileIO):
    """It has no buffer, so no write is left to fail later.

    If `fail` returns, the writer goes on as if it had succeeded. What it writes from then on is
    kept in memory, because GDAL may crash if it reads back anything else.
    """

    def __init__(self, path: Path, mode: str, fail: Callable[[OSError], None]) -> None:
        self._fail = fail
        self._unwritten: list[tuple[int, bytes]] = []  # Each with its offset.
        self._spare_bytes = _MAX_UNWRITTEN_BYTES
        super().__init__(str(path), mode)

    def fileno(self) -> int:
        raise io.UnsupportedOperation("fileno")

    def write(self, data: Any) -> int:
        view = memoryview(data)
        rest = view.cast("B") if view.nbytes else b""
        try:
            while rest and not self._unwritten:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self._fail(error)
        if rest:
            self._spare_bytes -= len(rest)
            if self._spare_bytes < 0:
                return 0  # The writer has to be told after all.
            self._unwritten.append((self.tell(), bytes(rest)))
            self.seek(len(rest), io.SEEK_CUR)
        return view.nbytes

    def truncate(self, size: int | None = None) -> int:
        size = self.tell() if size is None else size
        try:
            super().truncate(size)
        except OSError as error:
            self._fail(error)
            self._unwritten.append((size, b""))
        return size

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence != io.SEEK_END or not self._unwritten:
            return super().seek(offset, whence)
        ends = (start + len(piece) for start, piece in self._unwritten)
        return super().seek(max(super().seek(0, whence), *ends) + offset)

    def read(self, size: int | None = -1) -> bytes:
        start, data = self.tell(), super().read(size)
        if not self._unwritten:
            return data
        end = max(self.seek(0, io.SEEK_END), start)
        end = self.seek(end if size is None or size < 0 else min(start + size, end))
        whole = bytearray(data.ljust(end - start, b"\0"))
        for offset, piece in self._unwritten:
            first, last = max(offset, start), min(offset + len(piece), end)
            if first < last:
                whole[first - start : last - start] = piece[first - offset : last - offset]
        return bytes(whole)

    def close(self) -> None:
        try:
            super().close()
        except OSError as error:  # Network drives and quotas may object only now.
            self._fail(error)


@contextmanager
def _signals_caught(keep: Callable[[BaseException], None]) -> Iterator[None]:
    def catching(handler: Callable[..., Any], *arguments: Any) -> None:
        try:
            handler(*arguments)
        except BaseException as interruption:
            keep(interruption)

    with ExitStack() as undo:
        # No other thread runs handlers.
        if threading.current_thread() is threading.main_thread():
            for number in signal.Signals:
                if callable(handler := signal.getsignal(number)):
                    undo.callback(signal.signal, number, handler)
                    signal.signal(number, partial(catching, handler))
        yield
