"""Opening a DICOM file, with its size checked before its pixels are unpacked."""

import io
import zlib
from pathlib import Path

import pydicom
from pydicom import Dataset, FileMetaDataset, uid
from pydicom.filereader import read_dataset, read_preamble

from ...errors import DamagedError, UnsuitableError
from ...limit import PixelLimit

_NO_PIXELS = "this DICOM file has no pixel data, or is truncated"
_META_GROUP, _PIXEL_GROUP = 0x0002, 0x7FE0
# What a deflated file may hold besides its pixels.
_MAX_OTHER_BYTES = 2**26


def open_dataset(path: Path, limit: PixelLimit) -> Dataset:
    dataset = _inflated(path, limit)
    if dataset is None:
        dataset = pydicom.dcmread(path, defer_size=4096, force=True)
        _claim(dataset, limit)
    if not any(kind + "PixelData" in dataset for kind in ("", "Float", "DoubleFloat")):
        raise UnsuitableError(_NO_PIXELS)
    if "TransferSyntaxUID" not in dataset.file_meta:
        implicit, little = dataset.original_encoding
        explicit = uid.ExplicitVRLittleEndian if little else uid.ExplicitVRBigEndian
        dataset.file_meta.TransferSyntaxUID = uid.ImplicitVRLittleEndian if implicit else explicit
    return dataset


def frame_count(dataset: Dataset) -> int:
    return int(dataset.get("NumberOfFrames") or 1)


def of_frame(dataset: Dataset, index: int, sequence: str) -> Dataset:
    """Where the elements that this sequence groups are, for one frame."""
    source = dataset
    for name, item in (("Shared", 0), ("PerFrame", index)):
        groups = dataset.get(name + "FunctionalGroupsSequence") or ()
        if item < len(groups) and groups[item].get(sequence):
            source = groups[item].get(sequence)[0]
    return source


def _claim(dataset: Dataset, limit: PixelLimit) -> int:
    """Returns the number of samples."""
    if "Rows" not in dataset:
        raise UnsuitableError(_NO_PIXELS)
    pixels = dataset.Rows * dataset.Columns * frame_count(dataset)
    limit.claim(pixels, dataset.SamplesPerPixel)
    return int(pixels * dataset.SamplesPerPixel)


def _inflated(path: Path, limit: PixelLimit) -> Dataset | None:
    """The data set, if it is deflated. pydicom would inflate all of it to read the header."""
    with path.open("rb") as file:
        read_preamble(file, force=True)
        meta = read_dataset(file, False, True, stop_when=lambda tag, *_: tag.group != _META_GROUP)
        if meta.get("TransferSyntaxUID") != uid.DeflatedExplicitVRLittleEndian:
            return None
        stream = zlib.decompressobj(-zlib.MAX_WBITS)
        data = stream.decompress(file.read(), _MAX_OTHER_BYTES)
    header = read_dataset(
        io.BytesIO(data), False, True, stop_when=lambda tag, *_: tag.group >= _PIXEL_GROUP
    )
    size = _claim(header, limit) * min((header.BitsAllocated + 7) // 8, 8)
    if not stream.eof:
        data += stream.decompress(stream.unconsumed_tail, size)
    if not stream.eof:
        raise DamagedError("it is truncated, or holds far more than its header claims")
    dataset = read_dataset(io.BytesIO(data), False, True)
    dataset.file_meta = FileMetaDataset(meta)
    return dataset
