"""The C++ library as the tests call it, through tests/cpp/driver.cpp."""

import os
import shlex

import numpy as np
from numpy.lib.array_utils import byte_bounds

# In the order of PixelType.
TYPES = [np.dtype(f"{kind}{size}") for size in (1, 2, 4, 8) for kind in "ui"]
TYPES += [np.dtype(f"f{size}") for size in (2, 4, 8)]
WORDS = {"luminance": 0, "channels": 1, "linked": 2, "rgb": 0, "bgr": 1, "bt709": 1}


def beside_driver(program):
    """The command for another program of the same build, with the driver's emulator if any."""
    *runner, driver = shlex.split(os.environ["TONEWRIGHT_DRIVER"])
    folder, _, suffix = driver.rpartition("driver")
    return [*runner, folder + program + suffix]


class RefusedError(Exception):
    """A std::invalid_argument."""


class Driver:
    def __init__(self, process):
        self._process = process

    def __call__(self, call, **arguments):
        """Arrays arrive with their strides and overlaps, and get back what was written."""
        blocks = {}
        for array in arguments.values():
            if isinstance(array, np.ndarray):
                owner = array if array.base is None else array.base
                blocks[id(owner)] = owner.ravel("K").view(np.uint8)
        # An empty word would be lost, and the library is not to touch these bytes either.
        margin = bytes(range(1, 17))
        memory, offsets = bytearray(margin), {}
        for key, block in blocks.items():
            offsets[key] = len(memory)
            memory += block.tobytes() + bytes(-block.size % 16) + margin

        def numbers(value):
            if isinstance(value, np.ndarray):
                key = id(value if value.base is None else value.base)
                at = offsets[key] + value.ctypes.data - byte_bounds(blocks[key])[0]
                value = value if value.ndim == 3 else value[..., None]
                kind = TYPES.index(value.dtype) if value.dtype != bool else 0
                return at, kind, *value.shape, *value.strides
            if isinstance(value, np.dtype):
                return [TYPES.index(value)]
            return [WORDS[value]] if isinstance(value, str) else np.ravel(value)

        words = (
            f"{name}={','.join(repr(float(number)) for number in numbers(value))}"
            for name, value in arguments.items()
        )
        print(call, memory.hex(), *words, file=self._process.stdin, flush=True)
        after = bytes.fromhex(self._process.stdout.readline())
        status, _, rest = self._process.stdout.readline().strip().partition(" ")
        if status == "refused":
            assert after == memory
            raise RefusedError(rest)
        assert status == "ok"
        assert after.count(margin) > len(blocks)
        for key, block in blocks.items():
            block[:] = np.frombuffer(after, np.uint8, block.size, offsets[key])
        return np.array(rest.split(), float)

    def result(self, call, image, out_dtype=None, **arguments):
        out = np.zeros(image.shape, out_dtype or image.dtype)
        self(call, image=image, out=out, **arguments)
        return out
