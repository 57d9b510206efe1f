"""OpenEXR and Radiance files, which are tone-mapped unless another method is named."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tonewright as tw
from tests.methods.test_tone_map import LIGHT
from tonewright import _io as files
from tonewright._cli import main
from tonewright._io.errors import FileError

cv2 = pytest.importorskip("cv2")
exr = pytest.importorskip("OpenEXR")


def write_exr(path, **channels):
    planes = {name: np.ascontiguousarray(each) for name, each in channels.items()}
    exr.File({"type": exr.scanlineimage}, planes).write(str(path))
    return path


def pixels_of(path):
    return files.read(path).pages[0].pixels


@pytest.mark.parametrize("dtype", ["f2", "f4"])
@pytest.mark.parametrize("layer", ["", "View.Combined."])
def test_the_picture_among_an_exrs_channels(tmp_path, dtype, layer):
    light = LIGHT.astype(dtype)
    planes = {layer + name: light[..., k] for k, name in enumerate("RGB")}
    document = files.read(write_exr(tmp_path / "a.exr", Z=LIGHT[..., 0], **planes))
    assert_array_equal(document.pages[0].pixels, light)
    assert "left out" in document.notes[0]


def test_grey_and_premultiplied_alpha(tmp_path):
    grey, alpha = LIGHT[..., 1], np.full(LIGHT.shape[:2], 0.25, "f4")
    assert_array_equal(pixels_of(write_exr(tmp_path / "a.exr", Y=grey)), grey)
    both = pixels_of(write_exr(tmp_path / "b.exr", Y=grey * alpha, A=alpha))
    assert_array_equal(both, np.dstack([grey, alpha]))
    for even in (0, 1):
        alone = pixels_of(write_exr(tmp_path / f"{even}.exr", Y=grey, A=0 * alpha + even))
        assert_array_equal(alone, grey)
    with pytest.raises(FileError, match="neither RGB nor Y"):
        files.read(write_exr(tmp_path / "c.exr", U=grey, V=grey))


def test_radiance_in_each_orientation(tmp_path):
    path = tmp_path / "a.hdr"
    cv2.imwrite(str(path), LIGHT[..., ::-1])
    expected, stored = cv2.imread(str(path), cv2.IMREAD_UNCHANGED)[..., ::-1], path.read_bytes()
    for size, turned in {
        b"-Y 134 +X 200": expected,
        b"+Y 134 -X 200": expected[::-1, ::-1],
        b"+X 134 -Y 200": expected.swapaxes(0, 1),
    }.items():
        path.write_bytes(stored.replace(b"-Y 134 +X 200", size))
        assert_allclose(pixels_of(path), turned, rtol=1e-6)


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "scenes").mkdir()
    write_exr(folder / "a.exr", RGB=LIGHT)
    cv2.imwrite(str(folder / "b.hdr"), LIGHT[..., ::-1])
    return folder


@pytest.mark.parametrize("name", ["a.exr", "b.hdr"])
@pytest.mark.parametrize("kept", [20, 0.5, 0.99])
def test_damage_and_size_are_refused(folder, name, kept):
    with pytest.raises(FileError, match="over the limit"):
        files.read(folder / name, max_pixels=1000)
    stored = (folder / name).read_bytes()
    (folder / name).write_bytes(stored[: kept if kept > 1 else int(kept * len(stored))])
    with pytest.raises(FileError, match=name):
        files.read(folder / name)


def test_the_default_method_follows_the_file(folder, tmp_path, capsys):
    dull = np.random.default_rng(0).integers(90, 130, (40, 50), "u1")
    cv2.imwrite(str(folder / "c.png"), dull)
    (folder / "d.hdr").write_text("ENVI\nsamples = 3\n")
    assert main(["enhance", str(folder), "-o", str(tmp_path / "out")]) == 0
    assert "skipping d.hdr" in capsys.readouterr().err
    for name in ("a.exr", "b.hdr"):
        (result,) = (tmp_path / "out").glob(f"{name[0]}*.png")
        assert_array_equal(pixels_of(result), tw.tone_map(pixels_of(folder / name), out_dtype="u2"))
    assert_array_equal(pixels_of(tmp_path / "out" / "c.png"), tw.enhance(dull))


def test_a_named_method_and_a_fitted_curve(folder, tmp_path):
    source, target, curve = (str(tmp_path / each) for each in ("scenes/a.exr", "a.tif", "a.json"))
    assert main(["enhance", source, "-o", target, "--method", "equalize"]) == 0
    assert_array_equal(pixels_of(tmp_path / "a.tif"), tw.equalize(LIGHT))
    assert main(["fit", source, "-o", curve]) == 0
    assert_array_equal(tw.load(curve)(LIGHT), tw.tone_map(LIGHT))
    assert main(["enhance", str(folder), "-o", str(tmp_path / "out"), "--shared-curve"]) == 0
    assert all(0.3 < pixels_of(each).mean() / 65535 < 0.6 for each in (tmp_path / "out").iterdir())


def test_its_flags_need_no_method_for_light_alone(folder, tmp_path, capsys):
    words = ["-o", str(tmp_path / "a.png"), "--exposure=1", "--overwrite"]
    assert main(["enhance", str(folder / "a.exr"), *words]) == 0
    assert_array_equal(pixels_of(tmp_path / "a.png"), tw.tone_map(LIGHT, 1, out_dtype="u2"))
    cv2.imwrite(str(folder / "c.png"), np.eye(9, dtype="u1"))
    for command in ("enhance", "fit"):
        words[1] = str(tmp_path / ("b.png" if command == "enhance" else "b.json"))
        assert main([command, str(folder / "c.png"), *words]) != 0
        assert "--exposure is an option of --method tone_map" in capsys.readouterr().err


def test_the_final_layer_is_preferred(tmp_path):
    path = write_exr(tmp_path / "a.exr", **{"Albedo.Y": LIGHT[..., 0], "Combined.Y": LIGHT[..., 1]})
    assert_array_equal(pixels_of(path), LIGHT[..., 1])
