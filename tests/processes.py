"""Running Python in a process of its own."""

import os
import signal
import subprocess
import sys
import textwrap

import pytest

needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs fork, signals or file modes")
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="asks Linux about the process")


def python(code, **environment):
    command = [sys.executable, "-c", textwrap.dedent(code)]
    return subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, timeout=120
    )


def interruptible(command, **options):
    """A process that takes Ctrl-C, though the tests may be a background job, which ignores it."""
    # An ignored signal is inherited, but a handled one goes back to its default.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return subprocess.Popen(command, **options)
    finally:
        signal.signal(signal.SIGINT, handler)
