"""Transparent pixels are not counted, unless all are transparent."""

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from skimage import data

import tonewright as tw
from tests.cases import each

DULL = data.coffee()[::5, ::6] // 3 + 100
VISIBLE = np.hypot(*np.ogrid[-40:40, -50:50]) < 33


def cut_out(picture, ground=0, visible=VISIBLE):
    picture = np.where(visible[..., None], np.atleast_3d(picture), ground).astype(picture.dtype)
    return np.dstack([picture, visible.astype(picture.dtype)])


@each()
@pytest.mark.parametrize(
    "picture",
    [DULL, DULL[..., 0], DULL * np.uint16(9), DULL * np.float32(2), DULL.astype(">i8")],
    ids=["RGBA", "grey", "deep", "floats", "swapped"],
)
def test_they_count_as_masked(case, picture):
    image = cut_out(picture)
    own = {"black": None, "white": None} if case.name == "black_white_stretch" else {}
    result = case(image, **own)
    assert_array_equal(result[..., -1], image[..., -1])
    assert_array_equal(result[VISIBLE, :-1], case(image[..., :-1], mask=VISIBLE, **own)[VISIBLE])
    if not case.method.is_spatial:
        lazy = case(da.from_array(image, (20, 30, -1)), **own)
        assert_array_equal(lazy.compute(scheduler="synchronous"), result)


@each()
@pytest.mark.parametrize("alpha", [0, 255])
def test_padding_and_opaque_alpha_leave_none_out(case, alpha):
    image = np.dstack([DULL, np.full(VISIBLE.shape, alpha, "u1")])
    assert_array_equal(case(image)[..., :3], case(DULL))


@pytest.mark.parametrize("color", ["luminance", "channels", "linked"])
@pytest.mark.parametrize("layout", ["packed", "planar", "strided"])
def test_in_any_layout_with_a_mask(color, layout):
    image, mask = cut_out(DULL), np.indices(VISIBLE.shape).sum(axis=0) % 3 > 0
    if layout == "planar":
        image = np.moveaxis(np.moveaxis(image, 2, 0).copy(), 0, 2)
    elif layout == "strided":
        image = image.repeat(3, axis=1)[:, ::3]
    expected = tw.fit(DULL, "equalize", color=color, mask=mask & VISIBLE)(image)
    assert_array_equal(tw.fit(image, "equalize", color=color, mask=mask)(image), expected)
    assert_array_equal(
        tw.equalize(image, color=color), tw.fit(image, "equalize", color=color)(image)
    )


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4", "f8"])
@pytest.mark.parametrize("channels", [2, 4])
def test_one_transparent_pixel_is_found_anywhere(dtype, channels):
    for place in range(70):
        image = np.ones((1, 70, channels), dtype)
        image[0, place, -1] = 0
        assert tw.histogram(image).counts.sum() == 69
        image[..., -1] = 1 - image[..., -1]
        assert tw.histogram(image).counts.sum() == 1


def test_in_a_reference():
    photo = data.astronaut()[::4, ::4]
    expected = tw.match(photo, tw.histogram(DULL, mask=VISIBLE))
    assert_array_equal(tw.match(photo, cut_out(DULL)), expected)
    assert_array_equal(tw.match(photo, cut_out(DULL, 255)), expected)


def test_each_image_of_a_batch_is_judged_alone():
    images = np.stack([cut_out(DULL), np.dstack([DULL, 0 * VISIBLE.astype("u1")])])
    assert_array_equal(tw.stretch(images, batch_axis=0), [*map(tw.stretch, images)])


def test_a_fourth_band_is_no_alpha():
    image = cut_out(DULL)
    assert tw.histogram(image, channel_axis=2, color="channels")[0].counts.sum() == VISIBLE.size
