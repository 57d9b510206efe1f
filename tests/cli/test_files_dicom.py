import tracemalloc
from pathlib import Path

import imagecodecs
import numpy as np
import pydicom
import pytest
from pydicom import uid
from pydicom.encaps import encapsulate

from tests.cli.file_helpers import assert_same, distance, noise, pixels_of
from tonewright import _files as files
from tonewright._files import dicom_dataset
from tonewright._files.errors import FileError

SAMPLES = Path(pydicom.__file__).parent / "data" / "test_files"  # These ship in the wheel.


def dicom(folder, pixels, photometric="MONOCHROME2", encoded=None, **elements):
    dataset = pydicom.Dataset()
    dataset.SOPClassUID = uid.SecondaryCaptureImageStorage
    dataset.set_pixel_data(pixels, photometric, 12)
    dataset.update(elements)
    if encoded:
        dataset.file_meta.TransferSyntaxUID = uid.JPEGLosslessSV1
        dataset.PixelData = encapsulate([encoded])
    dataset.save_as(folder / "IM0001", enforce_file_format=True)
    return folder / "IM0001"


@pytest.mark.parametrize(
    "kind", ["RLE", "jp2klossless", "jpeg_ls_lossless", "bigendian", "implicit"]
)
def test_transfer_syntaxes(kind):
    expected = pydicom.dcmread(SAMPLES / "MR_small.dcm").pixel_array
    assert_same(pixels_of(SAMPLES / f"MR_small_{kind}.dcm"), expected)


@pytest.mark.parametrize(
    "kind",
    ["jpeg_gdcm", "jpeg_dcmtk", "dcmtk_+eb+cr", "dcmtk_+eb+cy+s2", "jls_lossy_line", "gdcm_KY"],
)
def test_compressed_colour(kind):
    expected = pydicom.dcmread(SAMPLES / "SC_rgb_rle.dcm").pixel_array
    assert distance(pixels_of(SAMPLES / f"SC_rgb_{kind}.dcm"), expected) < 4


def test_palette():
    dataset = pydicom.dcmread(SAMPLES / "examples_palette.dcm")
    red = np.frombuffer(dataset.RedPaletteColorLookupTableData, "<u2")
    assert_same(pixels_of(SAMPLES / "examples_palette.dcm")[..., 0], red[dataset.pixel_array])


def test_signed_lossless_jpeg(tmp_path):
    pixels = noise((8, 9), np.int16, top=4095) - 2048
    encoded = imagecodecs.jpeg8_encode(pixels.view("u2") & 4095, lossless=True, bitspersample=12)
    assert_same(pixels_of(dicom(tmp_path, pixels, encoded=encoded)), pixels)


def test_a_frame_larger_than_declared_is_refused(tmp_path):
    encoded = imagecodecs.jpeg8_encode(noise((64, 64), "u2", 4095), lossless=True, bitspersample=12)
    with pytest.raises(FileError, match="DICOM"):
        files.read(dicom(tmp_path, noise((8, 8), "u2", 4095), encoded=encoded))


@pytest.mark.parametrize(("slope", "dtype"), [(1, np.int16), (0.5, np.float32), (20, np.float32)])
def test_rescale_of_every_frame(tmp_path, slope, dtype):
    stack = noise((3, 5, 6), np.uint16, top=4095)
    path = dicom(tmp_path, stack, RescaleSlope=slope, RescaleIntercept=-1024)
    actual = np.stack([page.pixels for page in files.read(path).pages])
    assert_same(actual, (stack.astype(float) * slope - 1024).astype(dtype))
    assert files.default_suffix(path) == ".tif"


def test_monochrome1_and_padding(tmp_path):
    pixels = np.array([[0, 3, 100, 4095]], np.uint16)
    path = dicom(tmp_path, pixels, "MONOCHROME1", PixelPaddingValue=0, PixelPaddingRangeLimit=5)
    (page,) = files.read(path).pages
    assert page.pixels.tolist() == [[4095, 4095, 3995, 0]]
    assert (page.nodata, page.value_range) == (4095, (0, 4095))


def item(**elements):
    dataset = pydicom.Dataset()
    dataset.update(elements)
    return dataset


@pytest.mark.parametrize("padding", [{}, {"PixelPaddingValue": 0}])
def test_modality_table(tmp_path, padding):
    table = item(LUTDescriptor=[3, 10, 16])
    table.add_new("LUTData", "OW", np.array([500, 20, 60000], "<u2").tobytes())
    pixels = np.array([[0, 10, 11, 12, 4000]], np.uint16)
    actual = pixels_of(dicom(tmp_path, pixels, ModalityLUTSequence=[table], **padding))
    np.testing.assert_array_equal(actual, [[np.nan if padding else 500, 500, 20, 60000, 60000]])


def test_each_frame_may_have_its_own_rescale(tmp_path):
    def group(slope, intercept):
        line = item(RescaleSlope=slope, RescaleIntercept=intercept)
        return item(PixelValueTransformationSequence=[line])

    stack = noise((3, 5, 6), np.uint16, top=4095)
    path = dicom(
        tmp_path,
        stack,
        SharedFunctionalGroupsSequence=[group(1, -1000)],
        PerFrameFunctionalGroupsSequence=[group(2, 5), item(), group(0.25, 0)],
    )
    expected = [stack[0] * 2.0 + 5, stack[1] - 1000.0, stack[2] / 4]
    assert_same(np.stack([page.pixels for page in files.read(path).pages]), np.float32(expected))


def test_deflated():
    path = SAMPLES / "image_dfl.dcm"
    assert_same(pixels_of(path), pydicom.dcmread(path).pixel_array)


def test_a_deflated_file_is_checked_before_it_is_inflated(tmp_path, monkeypatch):
    monkeypatch.setattr(dicom_dataset, "_MAX_OTHER_BYTES", 4096)
    pixels = np.tile(noise((1, 2000), np.uint16, top=15), (2000, 1))
    path = dicom(tmp_path, pixels)
    dataset = pydicom.dcmread(path)
    dataset.file_meta.TransferSyntaxUID = uid.DeflatedExplicitVRLittleEndian
    dataset.save_as(path)
    assert_same(pixels_of(path), pixels)
    for rows, message in ((2000, "over the limit"), (1, "more than its header claims")):
        dataset.Rows = rows
        dataset.save_as(path)
        tracemalloc.start()
        try:
            with pytest.raises(FileError, match=message):
                files.read(path, max_pixels=10_000)
            assert tracemalloc.get_traced_memory()[1] < pixels.nbytes / 8
        finally:
            tracemalloc.stop()
