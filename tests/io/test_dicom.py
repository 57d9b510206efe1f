import io
import tracemalloc
from pathlib import Path

import imagecodecs
import numpy as np
import pydicom
import pytest
from PIL import Image
from pydicom import uid
from pydicom.encaps import encapsulate
from pydicom.pixels.processing import apply_modality_lut, apply_voi_lut

import tonewright as tw
from tests.cli.running import get
from tests.io.file_helpers import assert_same, distance, noise, pixels_of, smooth
from tonewright import _io as files
from tonewright._io.errors import FileError
from tonewright._io.images.dicom import dataset as dicom_dataset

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


PATIENT = "its patient and study data are left out"


def test_one_padded_pixel_does_not_split_a_stack(shell):
    stack = noise((3, 5, 6), np.uint16, top=999) + np.uint16([1, 1000, 2000])[:, None, None]
    stack[1, 0, 0] = 0
    dicom(Path(), stack, PixelPaddingValue=0)
    assert shell.notes("enhance IM0001 -o a.tif -m equalize") == [PATIENT]
    assert_same(get("a.tif"), tw.equalize(stack, nodata=0, out_range=(1, 65535), channel_axis=None))


@pytest.mark.parametrize(("name", "black"), [("a.tif", -32768), ("a.png", 0), ("a.pgm", 0)])
def test_ct_padding_is_black(shell, name, black):
    pixels = noise((5, 6), np.int16, top=1000)
    pixels[0] = -2000
    dicom(Path(), pixels, PixelPaddingValue=-2000, RescaleSlope=1, RescaleIntercept=-1024)
    shell.notes(f"enhance IM0001 -o {name} -m stretch")
    result = files.read(Path(name)).pages[0].bands
    assert (result[0] == black).all()
    assert (result[1:] > black).all()


def table(descriptor, data):
    found = item(LUTDescriptor=descriptor)
    found.add_new("LUTData", "OW", data.tobytes())
    return [found]


def test_a_signed_table_over_the_full_range(tmp_path):
    entries = np.arange(65536, dtype="<u2")[::-1]
    pixels = np.array([[-32768, -1, 0, 32767]], np.int16)
    path = dicom(tmp_path, pixels // 16, ModalityLUTSequence=table([0, -32768, 16], entries))
    dataset = pydicom.dcmread(path)
    dataset.update({"BitsStored": 16, "HighBit": 15, "PixelData": pixels.tobytes()})
    dataset.save_as(path)
    assert pixels_of(path).tolist() == [[65535, 32768, 32767, 0]]


@pytest.mark.parametrize("stored", ["u1", "<u2"])
def test_an_eight_bit_table_packed_or_not(tmp_path, stored):
    entries = table([4, 1, 8], np.array([9, 200, 30, 255], stored))
    path = dicom(tmp_path, np.uint16([[0, 1, 2, 3, 4, 900]]), ModalityLUTSequence=entries)
    assert_same(pixels_of(path), np.uint8([[9, 9, 200, 30, 255, 255]]))


@pytest.mark.parametrize(("kind", "dtype"), [("Float", "f4"), ("DoubleFloat", "f8")])
def test_float_padding(shell, kind, dtype):
    pixels = np.array([[-5, -7, 1, 2, 3]], dtype)
    dataset = pydicom.dcmread(dicom(Path(), np.zeros((1, 5), "u2")))
    del dataset.PixelData, dataset.BitsStored, dataset.HighBit, dataset.PixelRepresentation
    dataset.update({f"{kind}PixelData": pixels.tobytes(), "BitsAllocated": 8 * pixels.itemsize})
    dataset.update({f"{kind}PixelPaddingValue": -5, f"{kind}PixelPaddingRangeLimit": -8})
    dataset.save_as("IM0001")
    shell.notes("enhance IM0001 -o a.tif -m stretch --percentiles 0,100")
    np.testing.assert_allclose(get("a.tif"), [[np.nan, np.nan, 0, 0.5, 1]], atol=1e-3)


INVERSE = [
    {"photometric": "MONOCHROME1"},
    {"PresentationLUTShape": "INVERSE"},
    {"photometric": "MONOCHROME1", "PresentationLUTShape": "INVERSE"},
]


@pytest.mark.parametrize("elements", INVERSE)
@pytest.mark.parametrize(("slope", "intercept"), [(1, 0), (2, -100), (0.5, 0)])
def test_the_range_is_chosen_before_inverting(shell, elements, slope, intercept):
    values = np.array([[0, 500, 700, 1500, 1900, 1100]])
    stored = ((values - intercept) / slope).astype(np.uint16)
    dicom(Path(), stored, RescaleSlope=slope, RescaleIntercept=intercept, **elements)
    flags = "--in-range 500,1500 -m gamma --gamma 1 --out-dtype uint8"
    shell.notes(f"enhance IM0001 -o a.tif {flags}")
    assert get("a.tif").tolist() == [[255, 255, 204, 0, 0, 102]]
    shell.notes(f"enhance IM0001 -o b.tif {flags} --nodata 700")
    assert (get("b.tif") == 0).tolist() == [[False, False, True, False, False, False]]
    assert '"max": 1900' in shell.attempt("measure IM0001 --json").out


def test_bytes_after_a_jpeg_frame(tmp_path):
    pixels = noise((8, 9), np.uint16, top=4095)
    encoded = imagecodecs.jpeg8_encode(pixels, lossless=True, bitspersample=12)
    assert_same(pixels_of(dicom(tmp_path, pixels, encoded=encoded + b"filling" * 40)), pixels)
    with pytest.raises(FileError, match="truncated"):
        files.read(dicom(tmp_path, pixels, encoded=encoded[:-20]))


@pytest.mark.parametrize("photometric", ["MONOCHROME2", "MONOCHROME1"])
@pytest.mark.parametrize(
    "window",
    [
        {"WindowCenter": [40, 900], "WindowWidth": [400, 10]},
        {"WindowCenter": 40, "WindowWidth": 1},
        {"WindowCenter": 40, "WindowWidth": 80, "VOILUTFunction": "LINEAR_EXACT"},
        {"WindowCenter": 40, "WindowWidth": 300, "VOILUTFunction": "SIGMOID"},
        {"VOILUTSequence": table([4, 30, 16], np.array([0, 9000, 50000, 65535], "<u2"))},
    ],
)
def test_the_files_own_window(shell, photometric, window):
    stored = np.arange(600, 1500, dtype=np.uint16).reshape(30, 30)
    dicom(Path(), stored, photometric, RescaleSlope=1, RescaleIntercept=-1024, **window)
    assert "which --dicom-window applies" in shell.notes("enhance IM0001 -o flat.tif")[1]
    assert shell.notes("enhance IM0001 -o a.tif --dicom-window --amount 0") == [PATIENT]
    dataset = pydicom.dcmread("IM0001")
    shown = apply_voi_lut(apply_modality_lut(stored, dataset).astype(int), dataset)
    low, high = (0, 65535) if "VOILUTSequence" in window else (-1024, 3071)
    expected = (shown - low) / (high - low)
    expected = 1 - expected if photometric == "MONOCHROME1" else expected
    np.testing.assert_allclose(get("a.tif"), expected * 65535, atol=0.51)


def test_a_window_keeps_padding_apart_and_may_be_missing(shell):
    pixels = np.uint16([[0, 5, 100, 900]])
    dicom(Path(), pixels, PixelPaddingValue=0, WindowCenter=100, WindowWidth=50)
    shell.notes("enhance IM0001 -o a.tif --dicom-window -m negative")
    assert get("a.tif")[0, [0, 3]].tolist() == [0, 1]
    assert "either --bits or" in shell.refuses("measure IM0001 --dicom-window --bits 9", 2)
    dicom(Path(), pixels)
    assert "no viewing window" in shell.notes("enhance IM0001 -o b.tif --dicom-window")[1]


def test_slices_with_and_without_padding_match(shell):
    pixels = noise((9, 9), np.int16, top=900)
    for name in "ab":
        dicom(Path(), pixels, PixelPaddingValue=-2000).rename(f"{name}.dcm")
        pixels[0, 0] = -2000
    shell.notes("enhance a.dcm b.dcm -o out --shared-curve -m equalize")
    assert_same(get("out/a.tif")[1:], get("out/b.tif")[1:])
    shell.notes("enhance a.dcm b.dcm -o same --amount 0")
    for name in "ab":
        assert_same(get(f"same/{name}.tif")[1:], pixels[1:])


def test_bits_are_those_of_the_stored_values(shell):
    dicom(Path(), np.uint16([[0, 51, 255]]), "MONOCHROME1")
    shell.notes("enhance IM0001 -o a.tif -m gamma --gamma 1 --bits 8 --out-dtype uint8")
    assert get("a.tif").tolist() == [[255, 204, 0]]


@pytest.mark.parametrize(
    "kind", [uid.XRayAngiographicImageStorage, uid.XRayRadiofluoroscopicImageStorage]
)
def test_the_modality_table_of_an_angiogram_is_not_for_display(tmp_path, kind):
    pixels, entries = np.uint16([[0, 1, 2]]), table([3, 0, 16], np.array([900, 30, 1], "<u2"))
    path = dicom(tmp_path, pixels, SOPClassUID=kind, ModalityLUTSequence=entries)
    assert_same(pixels_of(path), pixels)


def recoded(path, syntax, frame, **elements):
    dataset = pydicom.dcmread(path)
    dataset.file_meta.TransferSyntaxUID = syntax
    dataset.update({"PixelData": encapsulate([frame]), **elements})
    dataset.save_as(path)
    return path


@pytest.mark.parametrize("label", ["RGB", "YBR_FULL", "YBR_FULL_422"])
@pytest.mark.parametrize("is_rgb", [False, True])
def test_a_jpeg_frame_says_what_its_colours_are(tmp_path, label, is_rgb):
    Image.fromarray(smooth()).save(frame := io.BytesIO(), "JPEG", quality=95, keep_rgb=is_rgb)
    elements = {"SamplesPerPixel": 3, "PlanarConfiguration": 0, "PhotometricInterpretation": label}
    elements |= {"BitsAllocated": 8, "BitsStored": 8, "HighBit": 7}
    path = dicom(tmp_path, np.zeros((24, 40), "u2"))
    recoded(path, uid.JPEGBaseline8Bit, frame.getvalue(), **elements)
    assert distance(pixels_of(path), smooth()) < 2


def test_jpeg_2000_of_one_bit(tmp_path):
    pixels = noise((13, 11), top=1)
    frame = imagecodecs.jpeg2k_encode(pixels, codecformat="j2k", bitspersample=1, reversible=True)
    path = dicom(tmp_path, pixels.astype("u2"))
    recoded(path, uid.JPEG2000Lossless, frame, BitsAllocated=1, BitsStored=1, HighBit=0)
    assert_same(pixels_of(path), pixels * 255)


@pytest.mark.parametrize(
    "elements",
    [
        {"PixelAspectRatio": [4, 3]},
        {"ImagerPixelSpacing": [0.4, 0.3]},
        {"PixelSpacing": [0.1, 0.075]},
        {
            "SharedFunctionalGroupsSequence": [
                item(PixelMeasuresSequence=[item(PixelSpacing=[0.1, 0.075])])
            ]
        },
    ],
)
def test_pixels_that_are_not_square(shell, elements):
    dicom(Path(), noise((8, 9), "u2", 4095), **elements)
    assert shell.notes("enhance IM0001 -o a.tif") == [PATIENT]
    for old, new in (("a.tif", "b.png"), ("b.png", "c.jpg"), ("c.jpg", "d.tif")):
        shell(f"enhance {old} -o {new}")
    for name in ("a.tif", "b.png", "c.jpg", "d.tif"):
        with Image.open(name) as image:
            names = ("jfif_density", "aspect", "dpi", "resolution")
            across, down = next(image.info[each] for each in names if each in image.info)
        assert float(across) / float(down) == pytest.approx(4 / 3, rel=0.01)
    (note,) = shell.notes("enhance a.tif -o e.webp")
    assert note.endswith(("pixel shape", "resolution"))
