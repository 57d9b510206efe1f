"""From the stored values of a grey DICOM image to those that are enhanced.

The steps are those of the standard (PS3.4, N.2.1): modality, window, and last the inversion.
"""

from dataclasses import replace

import numpy as np
from pydicom import Dataset

from ...document import Page
from ...errors import DamagedError
from ...samples import Pixels, full_range, rescaled_type
from .dataset import of_frame

_Line = tuple[float, float]  # Slope and intercept.
_SAME: _Line = (1.0, 0.0)
_WHITE = 65535
_FLOAT_PADDING = {4: "FloatPixelPadding", 8: "DoubleFloatPixelPadding"}
# With fluoroscopy. Their modality table leads back to the beam's intensity, and is not for display.
_ANGIOGRAPHY = "1.2.840.10008.5.1.4.1.1.12."


def grey_pages(pages: list[Page], dataset: Dataset, windowed: bool) -> list[Page]:
    pages = _with_padding(pages, dataset)
    has_modality = not _class_of(dataset).startswith(_ANGIOGRAPHY)
    if has_modality and (tables := dataset.get("ModalityLUTSequence")):
        table = _Table(tables[0], dataset, is_signed=pages[0].pixels.dtype.kind == "i")
        pages = [_looked_up(page, table) for page in pages]
        lines, ends = [_SAME] * len(pages), (0, table.top)
    else:
        lines = [_line(dataset, index) if has_modality else _SAME for index in range(len(pages))]
        ends = pages[0].value_range or full_range(pages[0].pixels.dtype)
    # Files that are MONOCHROME1 often say it again, which does not invert them twice.
    is_inverse = dataset.PhotometricInterpretation == "MONOCHROME1"
    is_inverse |= dataset.get("PresentationLUTShape") == "INVERSE"
    if windowed:
        pages = _rescaled(pages, lines)
        return [_windowed(page, dataset, index, is_inverse) for index, page in enumerate(pages)]
    return _inverted(pages, lines, ends) if is_inverse else _rescaled(pages, lines)


def has_window(dataset: Dataset, index: int = 0) -> bool:
    source = of_frame(dataset, index, "FrameVOILUTSequence")
    return bool(source.get("VOILUTSequence")) or _first(source, "WindowWidth", 0) > 0


def _class_of(dataset: Dataset) -> str:
    return str(dataset.get("SOPClassUID") or dataset.file_meta.get("MediaStorageSOPClassUID"))


def _first(source: Dataset, name: str, default: float) -> float:
    value = source.get(name)
    return default if value is None or value == "" else float(np.ravel(value)[0])


def _with_padding(pages: list[Page], dataset: Dataset) -> list[Page]:
    dtype = pages[0].pixels.dtype
    name = _FLOAT_PADDING[dtype.itemsize] if dtype.kind == "f" else "PixelPadding"
    first, last = dataset.get(f"{name}Value"), dataset.get(f"{name}RangeLimit")
    if first is None:
        return pages
    # Writers confuse the signed and unsigned forms of these; the cast undoes that.
    ends = np.array([first, first if last is None else last]).astype(dtype)
    paddings = [(page.pixels >= ends.min()) & (page.pixels <= ends.max()) for page in pages]
    metadata = replace(pages[0].metadata, pads=True)
    if not any(padding.any() for padding in paddings):
        return [replace(page, metadata=metadata) for page in pages]
    return [
        replace(
            page,
            pixels=np.where(padding, ends[0], page.pixels),
            nodata=ends[0].item(),
            metadata=metadata,
        )
        for page, padding in zip(pages, paddings, strict=True)
    ]


class _Table:
    def __init__(self, item: Dataset, dataset: Dataset, is_signed: bool) -> None:
        count, first, bits = item.LUTDescriptor
        count = count % 65536 or 65536
        data = item.LUTData
        if isinstance(data, bytes):
            data = np.frombuffer(data, "<u2" if dataset.original_encoding[1] else ">u2")
        entries = np.atleast_1d(data).astype("<u2")
        if bits <= 8 and len(entries) < count:  # Two to a word.
            entries = entries.view(np.uint8)
        if len(entries) < count:
            raise DamagedError(f"a table has {len(entries)} of its {count} entries")
        self.top: int = max(2**bits - 1, int(entries[:count].max()))
        self._entries = entries[:count].astype(np.uint8 if self.top < 256 else np.uint16)
        self._first = first - 65536 if is_signed and first > 32767 else first

    def __call__(self, values: Pixels) -> Pixels:
        places = np.nan_to_num(values.astype(np.float32) - self._first)
        found: Pixels = np.take(self._entries, np.rint(places).astype(np.int64), mode="clip")
        return found


def _looked_up(page: Page, table: _Table) -> Page:
    values = table(page.pixels)
    if page.nodata is not None:  # The table may send padding and tissue to one value.
        values = np.where(page.missing, np.float32("nan"), values)
    return replace(page, pixels=values, value_range=None, nodata=None)


def _line(dataset: Dataset, index: int) -> _Line:
    source = of_frame(dataset, index, "PixelValueTransformationSequence")
    return _first(source, "RescaleSlope", 1) or 1, _first(source, "RescaleIntercept", 0)


def _inverted(pages: list[Page], lines: list[_Line], ends: tuple[int, int]) -> list[Page]:
    """Rescaled, and turned over within the range that stored values between `ends` give."""
    if set(lines) == {_SAME}:
        total = sum(ends)
        nodata = None if pages[0].nodata is None else total - pages[0].nodata
        return [
            replace(page, pixels=total - page.pixels, nodata=nodata, mirror=total) for page in pages
        ]
    reach = [end * slope + intercept for slope, intercept in lines for end in ends]
    mirror = min(reach) + max(reach)
    pages = _rescaled(pages, [(-slope, mirror - intercept) for slope, intercept in lines])
    return [replace(page, mirror=mirror) for page in pages]


def _rescaled(pages: list[Page], lines: list[_Line]) -> list[Page]:
    if set(lines) == {_SAME}:
        return pages
    dtype, marker = rescaled_type([page.pixels for page in pages], lines), pages[0].nodata
    if marker is not None and len(set(lines)) > 1:
        dtype, marker = np.float32, np.nan  # One marker must serve all frames.
    elif marker is not None:
        marker = np.array(marker * lines[0][0] + lines[0][1], dtype).item()
    results = []
    for page, (slope, intercept) in zip(pages, lines, strict=True):
        pixels = (page.pixels.astype(np.float64) * slope + intercept).astype(dtype)
        if marker is not None:
            pixels[page.missing] = marker
        results.append(replace(page, pixels=pixels, value_range=None, nodata=marker))
    return results


def _windowed(page: Page, dataset: Dataset, index: int, is_inverse: bool) -> Page:
    """From black to white in 16 bits. Where there is padding, it alone is 0."""
    shades = _shades(page.pixels, dataset, of_frame(dataset, index, "FrameVOILUTSequence"))
    shades = np.nan_to_num(1 - shades if is_inverse else shades)
    black = int(page.metadata.pads)
    pixels = np.rint(black + shades * (_WHITE - black)).astype(np.uint16)
    pixels[page.missing] = 0
    nodata = 0 if black else None
    return replace(page, pixels=pixels, value_range=(0, _WHITE), states_white=True, nodata=nodata)


def _shades(values: Pixels, dataset: Dataset, source: Dataset) -> Pixels:
    """From 0 to 1, by the first table or else the first window (PS3.3, C.11.2)."""
    shades: Pixels
    if tables := source.get("VOILUTSequence"):
        is_signed = values.dtype.kind == "i" or bool((values < 0).any())
        table = _Table(tables[0], dataset, is_signed)
        shades = table(values) / table.top
        return shades
    width, form = _first(source, "WindowWidth", 0), source.get("VOILUTFunction")
    offsets = values.astype(np.float64) - _first(source, "WindowCenter", 0)
    if form == "SIGMOID":
        shades = np.tanh(2 * offsets / width) / 2 + 0.5
    elif form == "LINEAR_EXACT" or width < 1:
        shades = offsets / width + 0.5
    else:
        shades = (offsets + 0.5) / (width - 1) + 0.5 if width > 1 else np.ceil(offsets + 0.5)
    return shades.clip(0, 1)
