"""DICOM, read only. No patient or study data is carried over."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from pydicom import Dataset, uid
from pydicom.encaps import generate_frames
from pydicom.pixels.processing import apply_color_lut, convert_color_space
from pydicom.pixels.utils import iter_pixels

from ...document import Document, Metadata, Page, shape_of
from ...errors import DamagedError
from ...limit import Reading
from ...samples import Pixels, in_native_order, rescale
from ..jpeg import segments as jpeg_segments
from .dataset import frame_count, of_frame, open_dataset
from .tones import grey_pages, has_window

_CODECS = {
    **dict.fromkeys(uid.JPEGTransferSyntaxes, "jpeg8"),
    **dict.fromkeys(uid.JPEGLSTransferSyntaxes, "jpegls"),
    **dict.fromkeys(uid.JPEG2000TransferSyntaxes, "jpeg2k"),
}
_OVERLAY_GROUPS = range(0x6000, 0x6020, 2)
_MILLIMETRES_PER_INCH = 25.4


def read(path: Path, reading: Reading) -> Document:
    dataset = open_dataset(path, reading)
    count = frame_count(dataset)
    codec = _CODECS.get(dataset.file_meta.TransferSyntaxUID)
    decoded = _decode(dataset, codec, count) if codec else iter_pixels(dataset)
    frames = [in_native_order(frame) for frame in islice(decoded, count)]
    if len(frames) < count:
        raise DamagedError(f"it has {len(frames)} of its {count} frames")
    metadata = _metadata(dataset)
    notes = ["its patient and study data are left out"]
    if any(tag.group in _OVERLAY_GROUPS and tag.element == 0x3000 for tag in dataset.keys()):  # noqa: SIM118
        notes.append("its overlays are left out")
    if dataset.PhotometricInterpretation == "PALETTE COLOR":
        return Document(
            [Page.of(apply_color_lut(each, dataset), metadata) for each in frames], notes
        )
    pages = [_as_stored(frame, dataset, metadata) for frame in frames]
    if dataset.SamplesPerPixel > 1:
        return Document(pages, notes)
    has_windows = all(has_window(dataset, index) for index in range(count))
    if has_windows and not reading.dicom_window:
        notes.append("it has a viewing window, which --dicom-window applies")
    elif reading.dicom_window and not has_windows:
        notes.append("it has no viewing window, so all its values are used")
    return Document(grey_pages(pages, dataset, has_windows and reading.dicom_window), notes)


def _metadata(dataset: Dataset) -> Metadata:
    spacing = _pair(of_frame(dataset, 0, "PixelMeasuresSequence"), "PixelSpacing")
    # The others do not measure the patient, so they give only the shape.
    sides = _pair(dataset, "ImagerPixelSpacing", "NominalScannedPixelSpacing", "PixelAspectRatio")
    return Metadata(
        icc=dataset.get("ICCProfile"),
        dpi=spacing and (_MILLIMETRES_PER_INCH / spacing[1], _MILLIMETRES_PER_INCH / spacing[0]),
        pixel_shape=None if spacing or not sides else shape_of(sides[1], sides[0]),
    )


def _pair(source: Dataset, *names: str) -> tuple[float, float] | None:
    """A pixel's height and width, from the first of these elements that has them."""
    for value in map(source.get, names):
        if np.size(value) == 2 and all(value) and min(value) > 0:
            return float(value[0]), float(value[1])
    return None


def _decode(dataset: Dataset, codec: str, count: int) -> Iterator[Pixels]:
    """Frames of the JPEG family, for which pydicom itself would need further packages."""
    import imagecodecs

    color = dataset.SamplesPerPixel == 3
    shape = (dataset.Rows, dataset.Columns, 3)[: 2 + color]
    size = (dataset.BitsAllocated + 7) // 8
    for encoded in generate_frames(dataset.PixelData, number_of_frames=count):
        # No marker occurs within coded data, so anything after the last end marker is filling.
        end = encoded.rfind(b"\xff\xd9")
        if end <= max(encoded.find(b"\xff\x93" if codec == "jpeg2k" else b"\xff\xda"), 0):
            raise DamagedError("a frame is truncated")
        # A buffer of the declared size stops a frame whose own header claims more.
        options: dict[str, Any] = {"out": bytearray(int(np.prod(shape)) * size)}
        ybr = dataset.PhotometricInterpretation.startswith("YBR_FULL")
        if codec == "jpeg8" and color:
            options |= {"colorspace": "RGB", "outcolorspace": "RGB"}  # That is, as stored.
            ybr = jpeg_segments.is_ycbcr(encoded, unless_stated=ybr)
        frame = getattr(imagecodecs, f"{codec}_decode")(encoded[: end + 2], **options)
        if frame.shape != shape:
            raise DamagedError(f"a frame has shape {frame.shape} instead of {shape}")
        # The codecs know nothing of DICOM's sign bit; shifting up and back extends it.
        frame = frame.astype(f"{'i' if dataset.PixelRepresentation else 'u'}{size}")
        unused = 8 * size - dataset.BitsStored
        frame = (frame << unused) >> unused
        yield convert_color_space(frame, "YBR_FULL", "RGB") if ybr else frame


def _as_stored(frame: Pixels, dataset: Dataset, metadata: Metadata) -> Page:
    bits = dataset.get("BitsStored", 8 * frame.itemsize)
    if bits == 1:
        return Page.of(rescale(frame, 1, np.uint8), metadata)
    stated = None
    if bits < 8 * frame.itemsize:
        low = -(1 << (bits - 1)) if frame.dtype.kind == "i" else 0
        stated = (low, low + (1 << bits) - 1)
    return replace(Page.of(frame, metadata), value_range=stated)
