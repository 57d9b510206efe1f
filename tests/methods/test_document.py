"""document: pages are made clean and then badly lit, so the right result is known."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from skimage import data

import tonewright as tw
from tests.oracles import distance
from tests.samples import CREAM, in_bytes, noise, page

ROWS, COLUMNS = np.indices((300, 400))
LIGHTS = {
    "even": np.ones((300, 400)),
    "falling": 1 - 0.55 * COLUMNS / 400,
    "shadow from the edge": 1 - 0.5 * np.clip((COLUMNS + ROWS - 430) / 20, 0, 1),
    "soft patch": 1 - 0.4 * np.exp(-((COLUMNS - 200) ** 2 + (ROWS - 150) ** 2) / 60**2),
}
each_light = pytest.mark.parametrize("light", LIGHTS.values(), ids=LIGHTS)


def photographed(reflectance, light):
    return in_bytes(reflectance * CREAM * light[..., None] + noise((300, 400, 3), 2))


@each_light
@pytest.mark.parametrize("darkness", [0.1, 0.6])
def test_paper_is_white_and_ink_dark(light, darkness):
    reflectance, ink = page(ink=darkness)
    result = tw.document(photographed(reflectance, light))
    assert np.percentile(result[~ink], 1) >= 250
    assert np.percentile(result[ink], 99) < 60


@each_light
def test_a_blank_page_stays_blank(light):
    result = tw.document(photographed(np.ones((300, 400, 1)), light))
    assert result.mean() > 254.5
    assert np.percentile(result, 0.1) > 220


@pytest.mark.parametrize("colour", [(0.8, 0.1, 0.1), (0.15, 0.2, 0.7), (1, 1, 0.4)])
def test_coloured_ink_is_kept(colour):
    reflectance, ink = page()
    coloured = ink & (ROWS > 150)
    reflectance = np.where(coloured[..., None], colour, reflectance)
    result = tw.document(photographed(reflectance, LIGHTS["falling"]))
    assert distance(result[coloured].mean(axis=0), 255 * np.array(colour)).max() < 12


@pytest.mark.parametrize("light", ["even", "falling"])
@pytest.mark.parametrize(
    "picture",
    [data.coffee()[::4, ::4], data.camera()[:400:4, :450:3, None], np.full((100, 150, 1), 128)],
    ids=["colour", "grey", "plain"],
)
def test_pictures_are_kept(picture, light):
    reflectance, inside = page()[0].repeat(3, axis=2), np.s_[100:200, 120:270]
    reflectance[inside] = picture / 255
    result = tw.document(photographed(reflectance, LIGHTS[light]))
    assert distance(result[inside], picture).mean() < 8


def test_bold_type_is_not_hollowed():
    reflectance, _ = page()
    reflectance[40:100, 40:65] = 0.1
    assert tw.document(photographed(reflectance, LIGHTS["falling"]))[42:98, 42:63].max() < 45


@pytest.mark.parametrize("image", [data.page(), data.text()], ids=["page", "text"])
def test_real_pages_are_evened_and_not_binarized(image):
    result = tw.document(image)
    assert [np.median(part) for part in np.array_split(result, 6, axis=1)] == [255] * 6
    assert np.percentile(result, 2) < 70
    assert len(np.unique(result)) > 200


def test_black_stays_black():
    assert_array_equal(tw.document(np.zeros((30, 40), "u1")), 0)


@pytest.mark.parametrize("light", ["even", "falling"])
@pytest.mark.parametrize("darkness", [0.88, 0.94])
def test_faint_ink_is_not_erased(light, darkness):
    reflectance, ink = page(ink=darkness)
    result = tw.document(photographed(reflectance, LIGHTS[light]))
    assert result[ink].mean() < 110 < 240 < result[~ink].mean()
