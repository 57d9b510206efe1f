"""Histograms and curves as objects: fitting, reuse, saving and loading."""

import json
import pickle
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests.cases import each_curve, narrow
from tests.oracles import distance
from tests.processes import needs_posix
from tests.samples import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
photo = data.astronaut()[::8, ::8]
grey = photo[..., 1]


@each_curve
@pytest.mark.parametrize("color", ["luminance", "channels", "linked"])
@pytest.mark.parametrize(
    "image", [photo, photo.astype("i2") * 7, photo / 99], ids=["u1", "i2", "f8"]
)
def test_fit_then_apply_is_enhance_and_survives_saving(case, color, image, tmp_path):
    curve = case.fit(image, color=color)
    expected = case(image, color=color)
    assert_array_equal(curve(image), expected)
    curve.save(tmp_path / "look.json")
    loaded = tw.load(tmp_path / "look.json")
    assert type(loaded) is type(curve)
    assert_array_equal(loaded(image), expected)
    assert [path.name for path in tmp_path.iterdir()] == ["look.json"]


def test_table_is_values_rounded_half_up():
    assert tw.Curve([0.5, 1.5, 2.49, 2.5]).table.tolist() == [1, 2, 2, 3]
    image = grey.astype("u2") * 16
    curve = tw.fit(image, "clahe", grid=None, bits=12)
    assert curve.values.shape == (4096,)
    assert_array_equal(curve.table[image], curve(image))
    assert_array_equal(curve.table[image], curve(image, mask=np.ones(image.shape, bool)))
    with pytest.raises(ValueError, match="read-only"):
        curve.values[0] = 1


def test_fit_on_a_region_changes_everything():
    region = np.zeros(grey.shape, bool)
    region[10:30, 5:40] = True
    curve = tw.fit(grey, "equalize", mask=region)
    assert_array_equal(curve(grey), tw.fit(grey[10:30, 5:40], "equalize").table[grey])


def test_a_curve_serves_other_types_and_sizes():
    curve = tw.fit(grey, "equalize")
    assert distance(curve(grey.astype("u2") * 257) / 257, curve(grey)).max() < 0.51
    assert distance(curve(grey / 255) * 255, curve(grey)).max() < 0.51
    assert distance(curve(grey.astype("u2") * 16, bits=12) / 16.06, curve(grey)).max() < 4
    counts = grey.astype("u2") + 7000
    thermal = tw.fit(counts, "equalize", out_dtype="u1")
    assert_array_equal(thermal(counts.astype("f4")), thermal(counts), strict=True)
    assert thermal(np.array([[0, 60000]], "u2")).tolist() == [thermal.table[[0, -1]].tolist()]
    tiles = tw.fit(grey, "clahe", grid=(2, 3))
    doubled = tiles(grey.repeat(2, axis=0).repeat(2, axis=1))
    assert distance(doubled[::2, ::2], tiles(grey)).mean() < 1
    with pytest.raises(ValueError, match="grid"):
        tiles(narrow((4, 5, 6)), channel_axis=None)


def test_channel_curves():
    curves = tw.fit(photo, "equalize", color="channels")
    assert len(curves) == 3
    assert_array_equal(curves[2](photo[..., 2]), curves(photo)[..., 2])
    with pytest.raises(ValueError, match="3 channels"):
        curves(grey)


def test_linked_is_one_curve_for_all_samples():
    flat = tw.equalize(photo.reshape(len(photo), -1)).reshape(photo.shape)
    assert_array_equal(tw.equalize(photo, color="linked"), flat)


@pytest.mark.parametrize("method", ["equalize", "clahe"])
@pytest.mark.parametrize("dtype", ["u1", "u2", "i4", "f4"])
def test_histograms_add_across_ranges(method, dtype):
    parts = [(grey // 4).astype(dtype), (grey // 2 + 90).astype(dtype), np.full((9, 64), 70, dtype)]
    total = sum(pickle.loads(pickle.dumps(tw.histogram(part))) for part in parts)
    whole = np.vstack(parts)
    assert total.counts.sum() == whole.size
    assert_allclose(tw.fit(total, method)(whole), tw.enhance(whole, method, grid=None), rtol=1e-6)


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_the_automatic_method_fits_a_sum_of_colour_histograms(dtype):
    image = (photo * [0.6, 0.3, 0.2] + 40).astype(dtype)
    total = pickle.loads(pickle.dumps(tw.histogram(image[:30]) + tw.histogram(image[30:])))
    assert_allclose(tw.fit(total)(image), tw.enhance(image), atol=0.01)


def test_histograms_that_cannot_be_added():
    with pytest.raises(ValueError, match="same type"):
        tw.histogram(grey) + tw.histogram(grey / 255)
    with pytest.raises(ValueError, match="same levels"):
        tw.Histogram([1, 2]) + tw.Histogram([1, 2, 3])
    with pytest.raises(ValueError, match="grids"):
        tw.histogram(grey) + tw.histogram(grey, grid=2)


def test_a_callers_histogram_is_solved_at_its_own_levels():
    counts = np.random.default_rng(0).integers(0, 9, 5000)
    curve = tw.fit(tw.Histogram(counts), "clahe")
    assert (curve.values.shape, curve.out_range) == ((5000,), (0, 4999))
    assert tw.fit(tw.Histogram(counts), "equalize", out_dtype="u1").table[-1] == 255
    own = tw.Histogram(tw.histogram(grey).counts)
    assert tw.fit(own, "equalize", out_dtype="f8")(grey).dtype == np.float64
    assert_array_equal(tw.fit(own, "match", reference=grey / 255)(grey), grey)
    assert_array_equal(tw.fit(tw.histogram(grey, grid=3), "clahe")(grey), tw.clahe(grey, grid=3))


@pytest.mark.parametrize("counts", [[], [1], [1, -1], [1, np.nan], "ab", [[1, 2], [3]], [1j, 2]])
def test_bad_counts(counts):
    with pytest.raises((ValueError, TypeError), match="counts"):
        tw.Histogram(counts)


@pytest.mark.parametrize("options", [{}, {"grid": (2, 3)}, {"out_dtype": "f4"}])
def test_a_callable_is_a_method(options):
    def mine(histogram):
        running = np.cumsum(histogram.counts)
        return tw.Curve(running * (len(running) - 1) / running[-1])

    assert_allclose(tw.enhance(photo, mine, **options), tw.equalize(photo, **options), atol=1e-6)
    assert_array_equal(tw.enhance(photo, tw.equalize, **options), tw.equalize(photo, **options))
    with pytest.raises(TypeError, match="must return a Curve"):
        tw.enhance(photo, lambda histogram: None)
    with pytest.raises(ValueError, match=r"method must be one of.*clahe"):
        tw.enhance(photo, "clahee")


def test_changing_the_type_carries_invalid_pixels_over():
    image = np.array([[np.nan, 0.25, 0.5, 7, 1.0]], "f4")
    mask = np.array([[1, 1, 0, 1, 1]], bool)
    assert tw.equalize(image, mask=mask, nodata=7, out_dtype="u1").tolist() == [
        [7, 128, 128, 7, 255]
    ]
    assert_array_equal(
        tw.equalize(image, mask=mask, nodata=7, out_dtype="f8"), [[np.nan, 0.5, 0.5, 7, 1]]
    )


def test_version_1_files_and_pickles_still_open():
    image = np.arange(0, 240, 10, dtype="u1").reshape(2, 4, 3)
    expected = json.loads((FIXTURES / "version_1_results.json").read_text())
    for name, pixels in expected.items():
        assert tw.load(FIXTURES / name)(image).ravel().tolist() == pixels
    pickled = pickle.loads((FIXTURES / "version_1_grid.pickle").read_bytes())
    assert pickled(image).ravel().tolist() == expected["version_1_grid.json"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:200], "truncated"),
        (lambda text: "", "truncated"),
        (lambda text: "[" * 100_000, "not JSON"),
        (lambda text: '{"a": 1}', "not a Tonewright curve"),
        (lambda text: text.replace('"version": 1', '"version": 4'), "version 4.*newer"),
        (lambda text: text.replace('"values"', '"other"'), "lacks the entry 'values'"),
        (lambda text: text.replace('"values": [', '"values": [NaN, '), "finite"),
        (lambda text: text.replace('"values": [', '"values": [999, '), "within out_range"),
        (lambda text: text.replace('"grid": []', '"grid": [7]'), "grid"),
        (lambda text: text.replace('"uint8"', '"object"'), "dtype"),
    ],
)
def test_bad_files(spoil, message, tmp_path):
    path = tmp_path / "look.json"
    tw.fit(grey, "equalize").save(path)
    path.write_text(spoil(path.read_text()))
    with pytest.raises(ValueError, match=f"look.json.*{message}"):
        tw.load(path)


def test_loading_a_pickle_runs_nothing(tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "ran"), "w")

    (tmp_path / "look.json").write_bytes(pickle.dumps(Trap()))
    with pytest.raises(ValueError, match="not JSON"):
        tw.load(tmp_path / "look.json")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_an_editor(encoding, tmp_path):
    path = tmp_path / "look.json"
    tw.fit(grey, "equalize").save(path)
    path.write_text(json.dumps(json.loads(path.read_text()), indent=1), encoding, newline="\r\n")
    assert_array_equal(tw.load(path)(grey), tw.equalize(grey))


@pytest.mark.parametrize("name", ["float96", "float128"])
def test_long_double_of_another_platform(name, tmp_path):
    path, image = tmp_path / "look.json", grey.astype(np.longdouble) / 255
    tw.fit(image.astype("f8"), "equalize").save(path)
    path.write_text(path.read_text().replace("float64", name))
    assert_array_equal(tw.load(path)(image), tw.equalize(image), strict=True)


@pytest.mark.skipif(np.longdouble().itemsize == 8, reason="long double is float64 here")
def test_long_double_is_another_type_than_float64():
    curve = tw.fit(grey / 255, "equalize", out_range=(10, 100))
    assert curve(grey / 255).max() == 100
    assert curve(grey.astype(np.longdouble) / 255).max() == 1


def test_a_range_too_narrow_for_a_curves_levels():
    image = np.random.default_rng(0).lognormal(0, 6, (99, 99))
    with pytest.raises(ValueError, match="in_range or bits leaves too few values"):
        tw.fit(image, "equalize")(image, in_range=(1e15, 1e15 + 1))


@needs_posix
def test_saving_over_a_file_keeps_its_permissions(tmp_path):
    path = tmp_path / "look.json"
    path.touch(0o600)
    tw.fit(grey, "equalize").save(path)
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.skipif(sys.platform != "win32", reason="elsewhere an open file can be replaced")
def test_saving_waits_for_a_reader_but_not_for_ever(tmp_path, monkeypatch):
    path, curve = tmp_path / "look.json", tw.fit(grey, "equalize")
    path.write_text("old")
    with path.open() as reader:
        with pytest.raises(PermissionError, match=r"look\.json"):
            curve.save(path)
        assert ([*tmp_path.iterdir()], reader.read()) == ([path], "old")
        monkeypatch.setattr("time.sleep", lambda seconds: reader.close())
        curve.save(path)
    assert_array_equal(tw.load(path).values, curve.values)


@pytest.mark.parametrize("outlier", [None, 1e30])
def test_a_sum_of_many_float_histograms_stays_small_and_close(outlier):
    rng = np.random.default_rng(0)
    images = rng.random((100, 96, 96), "f4") ** 2
    images[:, :20] = 0.5
    images[7, 50, 50] = outlier or 0
    total = sum(tw.histogram(image) for image in images)
    assert len(total.levels) <= 32768
    assert total.counts.sum() == images.size
    shares = np.searchsorted(np.sort(images.ravel()), images[0], "right") / images.size
    assert distance(tw.fit(total, "equalize")(images[0]), shares).max() < 0.004
