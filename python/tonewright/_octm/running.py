"""Running HiGHS so that it can be stopped, and so that it leaves the process as it was.

HiGHS keeps a scheduler for each thread that calls it. That has threads of its own, which a forked
child lacks and would wait for, and a size that the caller's own use of HiGHS may have fixed. So
each solve gets a new thread, with a scheduler of size one. The caller waits, and can take signals.
"""

import atexit
import math
import os
import threading
import time
from typing import Any

# Windows delivers no signal during a wait.
_POLL_SECONDS = 0.05
_SECONDS_TO_STOP = 0.5


class _ThisThread(threading.local):
    interruption: threading.Event | None = None
    has_forked = False


_this_thread = _ThisThread()
_running: set["_Solve"] = set()
_exiting_thread: int | None = None


class _Solve:
    def __init__(self, highs: Any) -> None:
        self.highs, self.caller = highs, threading.get_ident()
        self.done = threading.Event()
        self.error: Exception | None = None

    @property
    def outlives_python(self) -> bool:
        return _exiting_thread not in (None, self.caller)

    def work(self, has_own_thread: bool) -> None:
        _running.add(self)
        try:
            if not self.outlives_python:
                # 0 takes a scheduler as it is.
                self.highs.setOptionValue("threads", 1 if has_own_thread else 0)
                self.highs.run()
            if has_own_thread:
                # Left to the end of the thread, this can deadlock on Windows.
                self.highs.resetGlobalScheduler(False)
        except Exception as error:
            self.error = error
        finally:
            _running.discard(self)
            self.done.set()

    def stop(self, patience: float) -> None:
        """HiGHS's callbacks would need the GIL at every step, but its time limit costs nothing."""
        deadline = time.monotonic() + patience
        while not self.done.is_set() and time.monotonic() < deadline:
            # Repeatedly, since HiGHS saves and restores its options along the way.
            self.highs.setOptionValue("time_limit", 0.0)
            self.done.wait(_POLL_SECONDS)


def run(highs: Any) -> None:
    """`highs.run()`. After an interruption, `highs` must not be used again."""
    if _this_thread.has_forked:
        # If the caller used HiGHS in the parent, its scheduler would mistake our new thread for
        # one of those that it has lost, and abort the exit.
        highs.resetGlobalScheduler(False)
        _this_thread.has_forked = False
    solve = _Solve(highs)
    try:
        try:
            threading.Thread(None, solve.work, "tonewright-highs", [True], daemon=True).start()
        except RuntimeError:  # The system has no thread to give, or Python is exiting.
            solve.work(False)
        while not _is_interrupted() and not solve.done.wait(_POLL_SECONDS):
            pass
        if _is_interrupted():
            raise KeyboardInterrupt
    finally:
        solve.stop(_SECONDS_TO_STOP)
    if solve.outlives_python:
        raise SystemExit  # It ends a thread without a word.
    if solve.error is not None:
        raise solve.error


def interrupt_on(event: threading.Event) -> None:
    """Once `event` is set, this thread's solves raise KeyboardInterrupt. It gets no signals."""
    _this_thread.interruption = event


def _is_interrupted() -> bool:
    return _this_thread.interruption is not None and _this_thread.interruption.is_set()


class _LastAtExit:
    """Stops all solves, since one that ended while Python shuts down would abort the process.

    Other exit handlers may wait for a solve. Python drops the handlers once they have all run.
    """

    is_exiting = False

    def __call__(self) -> None:
        self.is_exiting = True

    def __del__(self) -> None:
        global _exiting_thread
        if self.is_exiting:
            _exiting_thread = threading.get_ident()
            for solve in _running.copy():
                solve.stop(math.inf)


def _after_fork() -> None:
    _running.clear()
    _this_thread.has_forked = True


atexit.register(_LastAtExit())
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
