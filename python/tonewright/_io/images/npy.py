"""NumPy's .npy files. Nothing is ever unpickled."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.lib import format as npy_format

from ..document import Document, Metadata, Page
from ..errors import UnsuitableError
from ..limit import PixelLimit
from ..samples import in_native_order, rescale
from ..writing.draft import Draft


def read(path: Path, limit: PixelLimit) -> Document:
    with path.open("rb") as file:
        if npy_format.read_magic(file) == (1, 0):
            shape, _, dtype = npy_format.read_array_header_1_0(file)
        else:
            shape, _, dtype = npy_format.read_array_header_2_0(file)
        if dtype.kind not in "biuf":
            raise UnsuitableError(f"holds {dtype} data, not real numbers")
        if len(shape) not in (2, 3, 4):
            raise UnsuitableError(f"an array of shape {shape} is not an image or a stack of images")
        has_channels = len(shape) == 4 or (len(shape) == 3 and shape[2] <= 4)
        *stack, height, width, channels = shape if has_channels else (*shape, 1)
        limit.claim(math.prod(stack) * height * width, channels)
        file.seek(0)
        array = in_native_order(np.load(file, allow_pickle=False))
    if dtype.kind == "b":
        array = rescale(array, 1, np.uint8)
    metadata = Metadata(native={"shape": shape})
    frames = array.reshape(-1, height, width, channels)
    return Document([Page.of(frame, metadata) for frame in frames])


def write(pages: Sequence[Page], draft: Draft) -> None:
    array = pages[0].pixels if len(pages) == 1 else np.stack([page.pixels for page in pages])
    shape = pages[0].metadata.native.get("shape", array.shape)  # With its axes of length 1.
    with draft.open("wb") as file:
        np.save(file, array.reshape(shape) if math.prod(shape) == array.size else array)
