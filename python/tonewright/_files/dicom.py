"""DICOM, read only. No patient or study data is carried over."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from pydicom import Dataset, uid
from pydicom.encaps import generate_frames
from pydicom.pixels.processing import apply_color_lut, apply_modality_lut, convert_color_space
from pydicom.pixels.utils import iter_pixels

from .dicom_dataset import frame_count, open_dataset
from .document import Document, Metadata, Page
from .errors import DamagedError
from .limit import PixelLimit
from .samples import Pixels, full_range, in_native_order, rescale

_CODECS = {
    **dict.fromkeys(uid.JPEGTransferSyntaxes, "jpeg8"),
    **dict.fromkeys(uid.JPEGLSTransferSyntaxes, "jpegls"),
    **dict.fromkeys(uid.JPEG2000TransferSyntaxes, "jpeg2k"),
}


def read(path: Path, limit: PixelLimit) -> Document:
    dataset = open_dataset(path, limit)
    count = frame_count(dataset)
    codec = _CODECS.get(dataset.file_meta.TransferSyntaxUID)
    decoded = _decode(dataset, codec, count) if codec else iter_pixels(dataset)
    frames = [in_native_order(frame) for frame in islice(decoded, count)]
    if len(frames) < count:
        raise DamagedError(f"it has {len(frames)} of its {count} frames")
    spacing = dataset.get("PixelSpacing")  # Millimetres between rows, then between columns.
    dpi = (25.4 / spacing[1], 25.4 / spacing[0]) if np.size(spacing) == 2 and all(spacing) else None
    metadata = Metadata(icc=dataset.get("ICCProfile"), dpi=dpi)
    if dataset.PhotometricInterpretation == "PALETTE COLOR":
        return Document([Page.of(apply_color_lut(frame, dataset), metadata) for frame in frames])
    if dataset.SamplesPerPixel > 1:
        return Document([_as_stored(frame, dataset, metadata) for frame in frames])
    return Document(_grey_pages(frames, dataset, metadata))


def _decode(dataset: Dataset, codec: str, count: int) -> Iterator[Pixels]:
    """Frames of the JPEG family, for which pydicom itself would need further packages."""
    import imagecodecs

    color = dataset.SamplesPerPixel == 3
    shape = (dataset.Rows, dataset.Columns, 3)[: 2 + color]
    size = dataset.BitsAllocated // 8
    for encoded in generate_frames(dataset.PixelData, number_of_frames=count):
        if b"\xff\xd9" not in encoded[-16:]:
            raise DamagedError("a frame is truncated")
        # A buffer of the declared size stops a frame whose own header claims more.
        options: dict[str, Any] = {"out": bytearray(int(np.prod(shape)) * size)}
        ybr = dataset.PhotometricInterpretation.startswith("YBR_FULL")
        if codec == "jpeg8" and color:
            options |= {"colorspace": "RGB", "outcolorspace": "RGB"}  # That is, as stored.
            ybr |= encoded[6:10] == b"JFIF"
        frame = getattr(imagecodecs, f"{codec}_decode")(encoded, **options)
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


def _grey_pages(frames: list[Pixels], dataset: Dataset, metadata: Metadata) -> list[Page]:
    pages = [_mark_padding(_as_stored(frame, dataset, metadata), dataset) for frame in frames]
    if dataset.get("ModalityLUTSequence"):
        pages = [_look_up(page, dataset) for page in pages]
        lines = [(1.0, 0.0)] * len(pages)
    else:
        lines = [_rescale_line(dataset, index) for index in range(len(pages))]
    if dataset.PhotometricInterpretation == "MONOCHROME1":
        pages = [_invert(page) for page in pages]
    if all(line == (1, 0) for line in lines):
        return pages
    dtype = _rescaled_type(pages, lines)
    return [_rescaled(page, *line, dtype) for page, line in zip(pages, lines, strict=True)]


def _mark_padding(page: Page, dataset: Dataset) -> Page:
    if dataset.get("PixelPaddingValue") is None:
        return page
    # Writers confuse the signed and unsigned forms of these; the cast undoes that.
    first = dataset.PixelPaddingValue
    last = dataset.get("PixelPaddingRangeLimit")
    ends = np.array([first, first if last is None else last]).astype(page.pixels.dtype)
    padding = (page.pixels >= ends.min()) & (page.pixels <= ends.max())
    if not padding.any():
        return page
    return replace(page, pixels=np.where(padding, ends[0], page.pixels), nodata=ends[0].item())


def _look_up(page: Page, dataset: Dataset) -> Page:
    # A table may send padding and tissue to one value, so padding becomes NaN.
    values = apply_modality_lut(page.pixels, dataset)
    if page.nodata is not None:
        values = np.where(page.pixels == page.nodata, np.nan, values).astype(np.float32)
    return replace(page, pixels=values, value_range=None, nodata=None)


def _invert(page: Page) -> Page:
    total = sum(page.value_range or full_range(page.pixels.dtype))
    nodata = None if page.nodata is None else total - page.nodata
    return replace(page, pixels=total - page.pixels, nodata=nodata)


def _rescale_line(dataset: Dataset, index: int) -> tuple[float, float]:
    """The slope and intercept of one frame."""
    source = dataset
    for name, item in (("Shared", 0), ("PerFrame", index)):
        groups = dataset.get(name + "FunctionalGroupsSequence") or ()
        if item < len(groups) and groups[item].get("PixelValueTransformationSequence"):
            source = groups[item].PixelValueTransformationSequence[0]
    return float(source.get("RescaleSlope") or 1), float(source.get("RescaleIntercept") or 0)


def _rescaled_type(pages: list[Page], lines: list[tuple[float, float]]) -> type[np.number[Any]]:
    """A 16-bit type if it holds every rescaled value exactly, otherwise float32."""
    whole = all(value.is_integer() for line in lines for value in line)
    if whole and pages[0].pixels.dtype.kind != "f":
        ends = [
            int(end) * slope + intercept
            for page, (slope, intercept) in zip(pages, lines, strict=True)
            for end in (page.pixels.min(), page.pixels.max())
        ]
        for dtype in (np.int16, np.uint16):
            low, high = full_range(dtype)
            if low <= min(ends) and max(ends) <= high:
                return dtype
    return np.float32


def _rescaled(page: Page, slope: float, intercept: float, dtype: type[np.number[Any]]) -> Page:
    pixels = (page.pixels.astype(np.float64) * slope + intercept).astype(dtype)
    nodata = (
        None if page.nodata is None else np.array(page.nodata * slope + intercept, dtype).item()
    )
    return replace(page, pixels=pixels, value_range=None, nodata=nodata)
