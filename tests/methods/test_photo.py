"""photo: each fault is made from a good photograph, which is then the reference."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image
from skimage import data

import tonewright as tw
from tests.oracles import LUMA, distance, hue_shift
from tests.samples import CREAM, DATA, in_bytes, needs_data, night_sky, noise

ASTRONAUT, COFFEE = data.astronaut()[::2, ::2], data.coffee()[::2, ::2]
MOTORCYCLE = data.stereo_motorcycle()[0][::2, ::2]


def backlit(foreground):
    """With a bright sky over the top two fifths."""
    image, horizon = foreground.astype(float), 2 * len(foreground) // 5
    image[:horizon] = (205, 220, 240) + np.linspace(-15, 15, image.shape[1])[:, None]
    return in_bytes(image)


def hazy(image):
    """More so to the right, which no one curve undoes."""
    clarity = np.linspace(0.75, 0.3, image.shape[1])[:, None]
    return in_bytes(image * clarity + 225 * (1 - clarity))


def under_water(image):
    return in_bytes(image * np.array([0.3, 0.55, 0.5]) + (10, 75, 65))


def in_the_dark(image):
    return in_bytes(image * 0.12 + noise(image.shape, 2))


FAULTY = {
    "backlit": backlit(MOTORCYCLE * 0.25),
    "hazy": hazy(MOTORCYCLE),
    "under water": under_water(MOTORCYCLE),
    "dark": in_the_dark(MOTORCYCLE),
}
each_fault = pytest.mark.parametrize("image", FAULTY.values(), ids=FAULTY)


@pytest.mark.parametrize("image", [ASTRONAUT, COFFEE, MOTORCYCLE, data.camera()])
def test_a_good_photograph_is_left_alone(image):
    assert distance(tw.photo(image), image).mean() < 3


def test_backlit_shadows_are_opened_with_their_texture():
    image, below = FAULTY["backlit"], np.s_[120:]
    before, after = image @ LUMA, tw.photo(image) @ LUMA
    gain = after[below].mean() / before[below].mean()
    assert 1.8 < gain < 2.8
    assert np.abs(np.diff(after[below])).mean() > 0.8 * gain * np.abs(np.diff(before[below])).mean()
    assert abs(after[:80].mean() - before[:80].mean()) < 12


def test_the_bright_part_keeps_its_contrast():
    image = ASTRONAUT // 16
    view = np.s_[:, :90]
    image[view] = in_bytes(data.brick()[:256, :90, None] + 70.0)
    result = tw.photo(image)
    assert result[:, 100:].mean() > 2 * image[:, 100:].mean()
    assert result[view].std() > 0.9 * image[view].std()


def test_a_small_foreground_under_a_burnt_sky_is_opened():
    image = in_bytes(COFFEE * 0.3 + 8)
    image[:150] = in_bytes(np.linspace(170, 270, 300))[:, None]
    assert tw.photo(image)[150:].mean() > 1.4 * image[150:].mean()


def test_a_lawn_is_not_water():
    lawn = in_bytes(data.grass()[::2, ::2, None] * np.array([0.55, 0.8, 0.3]) + (15, 25, 10))
    assert np.median(hue_shift(lawn, tw.photo(lawn))) < 3


@pytest.mark.parametrize("color", [(95, 150, 220), (135, 180, 235)])
def test_a_blue_sky_is_not_water(color):
    sky = in_bytes(np.linspace(0.55, 1, 200)[:, None, None] * color + noise((200, 300, 1), 2))
    sky[90:110, 120:180] = 30
    assert np.median(hue_shift(sky, tw.photo(sky))) < 3
    assert np.ptp(tw.photo(sky), axis=2).mean() > 0.9 * np.ptp(sky, axis=2).mean()


def test_there_is_no_halo():
    result = tw.photo(backlit(30 + noise((250, 300, 1), 4) + np.zeros(3))) @ LUMA
    rows = result.reshape(50, -1).mean(axis=1).repeat(5)
    assert rows[100:].mean() > 1.7 * 30
    assert np.ptp(rows[:100]) < 3
    assert np.ptp(rows[100:]) < 4


@pytest.mark.parametrize(("fault", "share"), [("hazy", 0.85), ("under water", 0.5)])
def test_it_restores_more_than_one_curve(fault, share):
    ours, curve = (distance(f(FAULTY[fault]), MOTORCYCLE).mean() for f in (tw.photo, tw.enhance))
    assert ours < share * curve


def test_a_noisy_dark_photograph_comes_closer_than_by_one_curve():
    scene = data.stereo_motorcycle()[0]
    dark = in_bytes(scene * 0.12 + noise(scene.shape, 3))
    assert distance(tw.photo(dark), scene).mean() < 0.85 * distance(tw.enhance(dark), scene).mean()


def test_noise_is_held_down_and_edges_are_kept():
    steps = np.tile(np.repeat([20, 200, 110, 240], 50), (150, 1))[..., None] + np.zeros(3)
    dark = in_the_dark(steps)
    ours, curve = tw.photo(dark), tw.enhance(dark)
    assert ours[:, 110:140].std() < 0.4 * curve[:, 110:140].std()
    profile = (ours @ LUMA).mean(axis=0)
    assert profile[50] - profile[49] > 0.8 * (profile[75] - profile[25])


@pytest.mark.parametrize("tint", [(1, 0.7, 0.4), (1, 0.6, 0.7)])
def test_warm_light_stays(tint):
    sunset = in_bytes(data.camera()[::2, ::2, None] * np.array(tint))
    assert np.median(hue_shift(sunset, tw.photo(sunset))) < 2


@pytest.mark.parametrize("tint", [(0.5, 0.7, 1), (0.55, 1, 0.35)], ids=["sky", "leaves"])
def test_a_scene_of_one_colour_is_no_cast(tint):
    grey = data.camera()[::2, ::2, None]
    scene = in_bytes(grey * (tint + (1 - np.array(tint)) * (grey > 215)))
    assert np.median(hue_shift(scene, tw.photo(scene))) < 3


@needs_data
def test_a_real_sunset_stays():
    with Image.open(DATA / "photos" / "large_10mp_sunset.jpg") as opened:
        sunset = np.asarray(opened.reduce(8))
    assert distance(tw.photo(sunset), sunset).mean() < 6


@pytest.mark.parametrize("image", [night_sky(100), in_bytes(CREAM + noise((90, 90, 1), 2))])
def test_plain_grounds_are_left_alone(image):
    assert distance(tw.photo(image), image).mean() < 2


@pytest.mark.parametrize("dtype", ["u1", "u2", "i2", "i4", "f4", "f8"])
def test_strength_starts_from_the_input(dtype):
    image = (
        FAULTY["hazy"] * (1 / 255.1 if dtype[0] == "f" else 1 if dtype == "u1" else 15.0)
    ).astype(dtype)
    assert_array_equal(tw.photo(image, 0), image)
    half, full = (tw.photo(image, strength).astype(float) for strength in (0.5, 1))
    assert distance(half, (image + full) / 2).max() <= (1e-6 if dtype[0] == "f" else 1)


@each_fault
def test_twelve_bits_need_not_be_declared(image):
    deep = (image * (4095 / 255)).round().astype("u2")
    if deep.max() >= 2048:
        assert_array_equal(tw.photo(deep, out_dtype="u1"), tw.photo(deep, bits=12, out_dtype="u1"))
    assert distance(tw.photo(deep, bits=12, out_dtype="u1"), tw.photo(image)).mean() < 1


def test_shadows_under_water_are_not_red():
    scene = data.camera()[::2, ::2, None]
    result = tw.photo(in_bytes(scene * np.array([0.03, 0.45, 0.3]) + (45, 75, 60)))
    red, green, _ = result[scene[..., 0] < 50].mean(axis=0)
    assert abs(red - green) < 10


def test_a_warm_subject_under_water_is_warm_again():
    red, green, blue = tw.photo(under_water(data.chelsea())).mean(axis=(0, 1))
    assert red > green + 15 > blue + 30


def test_texture_survives_the_dark():
    grass = data.grass()[:256, :256, None].repeat(3, axis=2)
    steps = [np.abs(np.diff(f(in_the_dark(grass)) @ LUMA)).mean() for f in (tw.photo, tw.enhance)]
    assert steps[0] > 0.7 * steps[1]


def test_a_silhouette_is_no_border():
    image = backlit(ASTRONAUT // 16)[:180]
    assert tw.photo(image)[110:].mean() > 1.5 * image[110:].mean()
