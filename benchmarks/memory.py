"""The engine's memory is invisible to tracemalloc, so a fresh process reports its own peak."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

needs_linux = pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="needs Linux")

PROGRAM = """
import json, re, sys
from pathlib import Path
import numpy as np
import tonewright as tw

def kilobytes(name):
    return int(re.search(name + r":\\s+(\\d+)", Path("/proc/self/status").read_text())[1])

image = np.load(sys.argv[1])
before = kilobytes("VmRSS")
tw.enhance(image, sys.argv[2], out=image, **json.loads(sys.argv[3]))
print(1024 * (kilobytes("VmHWM") - before))
"""


def extra_bytes(image, method, folder, **options):
    """How far the process grows while it enhances the image in place."""
    np.save(folder / "image.npy", image)
    arguments = folder / "image.npy", method, json.dumps(options)
    return int(subprocess.check_output([sys.executable, "-c", PROGRAM, *arguments]))
