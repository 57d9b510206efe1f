"""NIfTI, through nibabel. Each slice is a page, with the second axis pointing up."""

import logging
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nibabel
import numpy as np
from numpy.lib.recfunctions import structured_to_unstructured, unstructured_to_structured

from ..document import Document, Metadata, Page
from ..errors import DamagedError, UnsuitableError
from ..formats import NIFTI
from ..limit import PixelLimit
from ..samples import in_native_order, rescaled_type
from ..writing.draft import Draft
from . import packing

# It would print its repairs of a header, and is imported too late for quiet_libraries to stop that.
nibabel.imageglobals.logger.handlers[:] = [logging.NullHandler()]

_STATISTICS = range(2, 25)  # The intents that say how the values are distributed.
_NO_PICTURES = {
    **dict.fromkeys((1002, 1003, 2002, 3007), "labels"),
    # With matrices, meshes, colours with alpha, and FSL's fields of displacement.
    **dict.fromkeys((*range(1004, 1011), 2004, *range(2006, 2010), 2016, 2017, 2018), "vectors"),
}
_MAX_SIDE_OF_VERSION_1 = 32767


def read(path: Path, limit: PixelLimit) -> Document:
    with packing.open_to_read(path) as file:
        kind: Any = nibabel.Nifti2Image if file.read(8).endswith(b"n+2\0") else nibabel.Nifti1Image
        file.seek(0)
        image = kind.from_file_map(kind.make_file_map({"image": file}), mmap=False)
        shape, dtype = image.shape, image.get_data_dtype()
        if len(shape) < 2 or dtype.kind == "c":
            raise UnsuitableError(f"{dtype} data of shape {shape} is not an image")
        limit.claim(math.prod(shape))
        try:
            voxels = image.dataobj.get_unscaled().T
        except (OSError, EOFError):
            raise DamagedError("it is truncated or damaged") from None
    line = image.dataobj.slope, image.dataobj.inter
    voxels = structured_to_unstructured(voxels) if dtype.names else in_native_order(voxels)
    if line != (1, 0) and not dtype.names:
        voxels = (voxels * np.float64(line[0]) + line[1]).astype(rescaled_type([voxels], [line]))
    metadata = Metadata(native={"nifti": image.header}, only_in={"affine and NIfTI header": NIFTI})
    slices = voxels.reshape(-1, shape[1], shape[0], len(dtype.names or "v"))[:, ::-1]
    is_volume = len(shape) > 2 and shape[2] == len(slices) > 1
    intent = int(image.header["intent_code"])
    held = f"{_NO_PICTURES[intent]} (NIfTI intent {intent})" if intent in _NO_PICTURES else None
    pages = [Page.of(each, metadata) for each in slices]
    return Document(pages, is_volume=is_volume, no_picture=held)


def write(pages: Sequence[Page], draft: Draft) -> None:
    voxels = np.stack([page.pixels[::-1] for page in pages])
    if pages[0].channels > 1:
        if voxels.dtype != np.uint8 or pages[0].channels == 2:
            raise UnsuitableError("NIfTI holds colour only as 8-bit RGB or RGBA; use .tif")
        fields = [(name, "u1") for name in "RGBA"[: pages[0].channels]]
        voxels = unstructured_to_structured(voxels, np.dtype(fields))
    old = pages[0].metadata.native.get("nifti")
    is_large = max(voxels.shape) > _MAX_SIDE_OF_VERSION_1
    is_version_2 = is_large if old is None else isinstance(old, nibabel.Nifti2Header)
    kind: Any = nibabel.Nifti2Image if is_version_2 else nibabel.Nifti1Image
    if old is None:
        image = kind(voxels.T, np.eye(4), dtype=voxels.dtype)
    else:
        # Without an affine of its own, the image leaves both of the header's as they are.
        image = kind(voxels.reshape(old.get_data_shape()[::-1]).T, None, old, dtype=voxels.dtype)
        image.header["cal_min"] = image.header["cal_max"] = 0
        if int(old["intent_code"]) in _STATISTICS:
            image.header.set_intent("none")
    packing.write(image.to_bytes(), draft)
