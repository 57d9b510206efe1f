import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from tests.io.file_helpers import assert_same, camera_exif, noise, pixels_of, save, smooth
from tests.io.test_dicom import dicom
from tonewright import _io as files
from tonewright._io import Document, Page
from tonewright._io.errors import FileError, MissingExtraError, needs_extra

SUFFIXES = ["jpg", "png", "tif", "webp", "bmp", "gif", "ppm", "npy", "dcm"]
SUFFIXES += ["heic", "avif", "jp2", "j2k", "fits", "nii", "nii.gz"]


@pytest.fixture(params=SUFFIXES)
def sample(request, tmp_path):
    """A file of 960 pixels in each format."""
    path = tmp_path / f"a.{request.param}"
    if request.param == "dcm":
        return dicom(tmp_path, noise((24, 40), np.uint16, 4095))
    if request.param == "gif":
        Image.fromarray(smooth()).save(path)
        return path
    return (
        save(path, smooth()[:12], smooth()[12:]) if path.suffix == ".tif" else save(path, smooth())
    )


def test_pixel_limit(sample):
    assert files.read(sample, max_pixels=960).pages
    with pytest.raises(FileError, match="960 pixels, over the limit of 959"):
        files.read(sample, max_pixels=959)


def test_limit_comes_before_decoding(tmp_path):
    (tmp_path / "a.pgm").write_bytes(b"P5 100000 100000 255\n")
    with pytest.raises(FileError, match="2,147,483,648"):
        files.read(tmp_path / "a.pgm")


def test_truncation_anywhere_is_one_quiet_line(sample, capfd, caplog):
    data = sample.read_bytes()
    for length in range(0, len(data) - 1, len(data) // 90 + 1):
        sample.write_bytes(data[:length])
        with pytest.raises(FileError) as error:
            files.read(sample)
        assert str(error.value).startswith(f"{sample}: ")
        assert "\n" not in str(error.value)
    assert capfd.readouterr() == ("", "")
    assert not caplog.records


def test_damage_gives_pixels_or_one_quiet_line(sample, capfd, caplog):
    data, rng, refused = sample.read_bytes(), np.random.default_rng(1), 0
    for position in [0, *rng.integers(0, min(len(data), 700), 60)]:
        sample.write_bytes(data[:position] + rng.bytes(2) + data[position + 2 :])
        try:
            files.read(sample, max_pixels=10**6)
        except FileError:
            refused += 1
    assert refused
    assert capfd.readouterr() == ("", "")
    assert not caplog.records


def test_a_thumbnail_does_not_hide_truncation(tmp_path):
    path = tmp_path / "a.jpg"
    Image.fromarray(noise((64, 64))).save(path, exif=camera_exif().tobytes() + b"\xff\xda\xff\xd9")
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(FileError, match="truncated"):
        files.read(path)


def test_npy_objects_are_refused(tmp_path):
    np.save(tmp_path / "a.npy", np.full((2, 2), None))
    with pytest.raises(FileError, match="holds object data"):
        files.read(tmp_path / "a.npy")


@pytest.mark.parametrize(
    ("shapes", "name", "message"),
    [
        ([(4, 4, 4)], "a.jpg", r"transparency; use \.png"),
        ([(4, 4), (4, 4)], "a.png", r"2 pages; use \.tif"),
        ([(4, 4, 5)], "a.png", r"5 bands; use \.tif"),
        ([(4, 4), (5, 5)], "a.npy", "different sizes"),
        ([(4, 4, 3)], "a.pgm", r"colour; use \.ppm"),
        ([(1, 20000)], "a.webp", "16,383"),
        ([(4, 4)], "a.dcm", r"not written; use \.tif"),
        ([(4, 4)], "a.xyz", r"use one of \.tif"),
    ],
)
def test_unfit_destinations_are_refused(tmp_path, shapes, name, message):
    document = Document([Page.of(noise(shape)) for shape in shapes])
    for step in (files.output_types, files.write):
        with pytest.raises(FileError, match=message):
            step(document, tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("dtype", "name", "expected", "top"),
    [("u2", "a.jpg", "u1", 255), ("i2", "a.png", "u2", 65535), ("f4", "a.pgm", "u2", 65535)],
)
def test_deep_data_must_be_mapped(tmp_path, dtype, name, expected, top):
    document = Document([Page.of(noise((4, 4), dtype))])
    (output,) = files.output_types(document, tmp_path / name)
    assert output == files.OutputType(np.dtype(expected), (0, top))
    with pytest.raises(ValueError, match="needs uint"):
        files.write(document, tmp_path / name)


def test_alpha_follows_a_change_of_type(tmp_path):
    page = Page.of(np.array([[[7, 65535], [8, 257 * 40]]], np.uint16))
    (output,) = files.output_types(Document([page]), tmp_path / "a.webp")
    changed = page.with_bands(np.array([[1, 2]], np.uint8), output)
    assert_same(changed.pixels, np.array([[[1, 255], [2, 40]]], np.uint8))


def test_missing_samples_become_transparent_in_png(tmp_path):
    page = replace(Page.of(np.array([[-9999, np.nan, 3]], np.float32)), nodata=-9999)
    (output,) = files.output_types(Document([page]), tmp_path / "a.png")
    assert output.value_range == (1, 65535)
    files.write(Document([page.with_bands(np.full((1, 3), 5, "u2"), output)]), tmp_path / "a.png")
    assert pixels_of(tmp_path / "a.png").tolist() == [[[0, 0], [0, 0], [5, 65535]]]


def fill(path, overwrite=False, then=lambda: None):
    with files.atomic_output(path, overwrite) as temporary:
        temporary.write_text("new")
        then()


def test_overwriting_and_permissions(tmp_path):
    path, ordinary = tmp_path / "a", tmp_path / "ordinary"
    ordinary.touch()
    fill(path)
    assert path.stat().st_mode == ordinary.stat().st_mode
    path.write_text("old")
    path.chmod(0o600)
    with pytest.raises(FileError, match="--overwrite"):
        fill(path)
    assert path.read_text() == "old"
    fill(path, overwrite=True)
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)
    assert sorted(tmp_path.iterdir()) == [path, ordinary]


def test_an_interrupt_leaves_the_old_file_and_nothing_else(tmp_path):
    def interrupt():
        raise KeyboardInterrupt

    (tmp_path / "a").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        fill(tmp_path / "a", overwrite=True, then=interrupt)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("hard_links", [True, False])
def test_a_file_that_appears_meanwhile_is_not_replaced(tmp_path, monkeypatch, hard_links):
    def refuse(*_):
        raise PermissionError

    if not hard_links:
        monkeypatch.setattr(os, "link", refuse)
    with pytest.raises(FileError, match="already exists"):
        fill(tmp_path / "a", then=lambda: (tmp_path / "a").write_text("theirs"))
    fill(tmp_path / "b")
    assert [path.read_text() for path in sorted(tmp_path.iterdir())] == ["theirs", "new"]


def test_missing_file_and_folder(tmp_path):
    for step in (files.read, fill):
        with pytest.raises(FileError, match=r"a\.png: cannot \w+: No such file"):
            step(tmp_path / "absent" / "a.png")


def test_a_missing_extra_names_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    with (
        pytest.raises(MissingExtraError, match=r'av is not .* "\.\[video\]"'),
        needs_extra("video"),
    ):
        import av  # noqa: F401


def test_packages_are_needed_only_for_their_formats(tmp_path):
    save(tmp_path / "a.png", smooth())
    save(tmp_path / "a.npy", smooth())
    script = """
import pathlib, sys
sys.modules.update(dict.fromkeys(["PIL", "tifffile", "imagecodecs", "pydicom"]))
from tonewright import _io as files
from tonewright._io import errors
files.write(files.read(pathlib.Path(sys.argv[1], "a.npy")), pathlib.Path(sys.argv[1], "b.ppm"))
try:
    files.read(pathlib.Path(sys.argv[1], "a.png"))
except errors.ReportableError as error:
    print(error)
"""
    printed = subprocess.check_output([sys.executable, "-c", script, tmp_path], text=True)
    assert printed.startswith('imagecodecs is not installed; run pip install ".[cli]"')
