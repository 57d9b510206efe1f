"""The automatic method does no harm to paper, or to a ground that is only noise."""

import numpy as np
import pytest
import tifffile
from skimage import data

import tonewright as tw
from tests.oracles import LUMA, distance, hue_shift
from tests.samples import CREAM, DATA, in_bytes, needs_data, night_sky, noise, page

each_depth = pytest.mark.parametrize("scale", [1, np.uint16(257), 1 / 255], ids=["u1", "u2", "f8"])


def enhanced(image, scale):
    return tw.enhance(image * scale) / float(scale)


@each_depth
@pytest.mark.parametrize("shading", [0, 0.08, 0.2])
def test_a_blank_page_stays_as_it_is(scale, shading):
    light = np.linspace(1, 1 - shading, 120)[:, None, None]
    blank = in_bytes(CREAM * light + noise((120, 160, 1), 2))
    assert distance(enhanced(blank, scale), blank).max() <= 1


@each_depth
@pytest.mark.parametrize("light", [1, 0.8, 0.65])
def test_paper_gets_no_darker_and_stays_flat_and_tinted(scale, light):
    clean, ink = page(ink=0.45)
    image = in_bytes(clean * CREAM * light + noise((*ink.shape, 1), 2))
    result = enhanced(image, scale)
    before, after = image[~ink] @ LUMA, result[~ink] @ LUMA
    assert after.mean() >= before.mean()
    assert after.std() <= 1.1 * before.std()
    assert np.median(hue_shift(image, result)[~ink]) < 2
    assert result[~ink].mean(axis=0) / after.mean() == pytest.approx(
        CREAM / (CREAM @ LUMA), abs=0.01
    )
    assert result[ink].mean() < 0.7 * image[ink].mean()


@pytest.mark.parametrize(
    ("image", "loss"), [(data.text(), 0), (data.page(), 3)], ids=["text", "page"]
)
def test_real_paper_gets_no_darker(image, loss):
    """`page` is so unevenly lit that it is taken for a picture, and has its black restored."""
    paper = image >= np.median(image)
    assert tw.enhance(image)[paper].mean() >= image[paper].mean() - loss


@each_depth
@pytest.mark.parametrize("stars", [0, 10, 300])
def test_a_night_sky_stays_dark(scale, stars):
    sky = night_sky(stars)
    result = enhanced(sky, scale) @ LUMA
    low, middle, high = np.percentile(result, [16, 50, 84])
    assert middle < 20
    assert high - low < 18
    assert result.max() >= (200 if stars else 0)


def test_a_deep_field_stays_dark():
    field = data.hubble_deep_field()[::2, ::2]
    assert distance(tw.enhance(field), field).mean() < 4


@pytest.mark.parametrize(
    ("dtype", "level", "deviation"), [("u1", 20, 4), ("u1", 0, 2), ("u2", 500, 12), ("f4", 300, 20)]
)
def test_an_empty_well_stays_dark(dtype, level, deviation):
    well = (level + noise((150, 150), deviation)).round().clip(0).astype(dtype)
    result = tw.enhance(well, out_dtype="u1")
    assert result.mean() < 22
    assert result.std() < 6


@pytest.mark.parametrize("shares", [[0.2] * 5, [0.7, 0.15, 0.08, 0.05, 0.02]])
def test_labels_are_not_taken_for_noise(shares):
    labels = np.random.default_rng(0).choice(5, (64, 64), p=shares).astype("u2")
    assert np.diff(np.unique(tw.enhance(labels, out_dtype="u1"))).min() > 20
    assert len(np.unique(tw.enhance(labels))) == 5


@needs_data
def test_fluorescence_is_as_clear_as_a_full_stretch():
    image = tifffile.imread(DATA / "deep" / "fluorescence_speckles_12bit.tif")
    ours, full = tw.enhance(image, out_dtype="u1"), tw.stretch(image, (0, 100), out_dtype="u1")
    cells, ground = image > np.percentile(image, 97), image < np.percentile(image, 70)
    assert ours[ground].mean() < 16
    assert (ours == 255).mean() < 0.001
    assert ours[cells].mean() - ours[ground].mean() > full[cells].mean() - full[ground].mean()


@needs_data
def test_a_satellite_scene_is_as_clear_as_a_percentile_stretch():
    image = tifffile.imread(DATA / "deep" / "satellite_rgb16_nodata0.tif")
    land = image.all(axis=-1)
    ours = tw.enhance(image, out_dtype="u1")[land]
    peer = tw.stretch(image, (2, 98), nodata=0, out_dtype="u1")[land]
    assert (ours @ LUMA).std() > 0.9 * (peer @ LUMA).std()
    assert np.ptp(ours, axis=1).mean() > 0.85 * np.ptp(peer, axis=1).mean()
    assert (ours == 255).mean() < (peer == 255).mean()


@pytest.mark.parametrize("method", [tw.enhance, tw.photo])
@pytest.mark.parametrize("divisor", [6, 8, 12])
def test_a_very_dark_photograph_is_not_noise(method, divisor):
    assert method(data.chelsea() // divisor).mean() > 70


@pytest.mark.parametrize("scene", [data.chelsea(), data.coins(), data.camera()])
def test_dense_fog_is_not_a_blank_page(scene):
    assert tw.enhance(in_bytes(scene * 0.15 + 170)).std() > 35


def test_a_scene_under_something_hot_is_not_noise():
    thermal = (7500 + data.camera() * 0.8).astype("u2")
    thermal[:60, :60] = np.linspace(8000, 10000, 3600).reshape(60, 60)
    assert np.ptp(np.percentile(tw.enhance(thermal, out_dtype="u1"), (5, 95))) > 100


def test_an_object_on_white_is_not_taken_for_overexposed():
    image = data.astronaut()[::2, ::2].copy()
    image[:, :90] = in_bytes(252 + noise((256, 90, 1), 2))
    assert distance(tw.enhance(image), image).mean() < 6


def test_an_overexposed_photograph_is_darkened():
    photo = data.coffee()[::3, ::3]
    burnt = in_bytes(photo * 1.9 + 10)
    assert distance(tw.enhance(burnt), photo).mean() < 0.6 * distance(burnt, photo).mean()
