"""An in_range for each channel."""

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from skimage import data

import tonewright as tw
from tests.cases import Case, each

BANDS = data.astronaut()[::12, ::10] * np.array([4, 30, 200], "u2")
RANGES = [(100, 900), (0, 5000), (9000, 60_000)]
EACH = {"in_range": RANGES, "color": "channels"}


def one_by_one(call, image=BANDS, **options):
    planes = [call(image[..., k], in_range=RANGES[k], **options) for k in range(3)]
    return np.dstack(planes)


# Its knees would have to lie within every range.
@each(where=lambda case: case.name != "black_white_stretch")
@pytest.mark.parametrize("dtype", ["u2", "f4"])
def test_each_channel_is_a_grey_image_with_its_range(case, dtype):
    image, options = BANDS.astype(dtype), {"out_dtype": "u1", "amount": 0.9}
    expected = one_by_one(case, image, **options)
    assert_array_equal(case(image, **EACH, **options), expected)
    assert_array_equal(case(np.stack([image] * 2), batch_axis=0, **EACH, **options)[1], expected)
    if not case.method.is_spatial:
        found = case(da.from_array(image, 30), **EACH, **options)
        assert_array_equal(found.compute(scheduler="synchronous"), expected)


@each([Case("auto"), Case("clahe"), Case("match"), Case("soft_equalize"), Case("log")])
def test_fitted_and_in_video(case):
    assert_array_equal(case.fit(BANDS, **EACH)(BANDS), one_by_one(case))
    video = tw.VideoEnhancer(case.name, **case.arguments(BANDS, **EACH))
    assert_array_equal(video(BANDS), one_by_one(case))


def test_curves_tables_and_histograms():
    curve = tw.fit(data.moon(), "equalize")
    for call in (curve, lambda image, **options: tw.apply_lut(image, [0, 9000, 9999], **options)):
        assert_array_equal(call(BANDS, **EACH), one_by_one(call))
    assert [each.in_range for each in tw.histogram(BANDS, **EACH)] == RANGES


def test_alpha_has_none():
    image = np.dstack([BANDS, BANDS[..., 0] | 1])
    result = tw.stretch(image, in_range=np.array(RANGES), color="channels")
    assert_array_equal(result, np.dstack([one_by_one(tw.stretch), BANDS[..., 0] | 1]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"in_range": RANGES}, "needs color='channels'"),
        ({"in_range": RANGES, "color": "linked"}, "needs color='channels'"),
        ({"in_range": RANGES[:2], "color": "channels"}, "each channel but alpha: 3, not 2"),
        ({"in_range": [(0, 1), (5, 5), (0, 1)]}, r"each pair of in_range .* not \(5, 5\)"),
        ({"in_range": [(0, 1, 2), (3, 4, 5)]}, "in_range must be two"),
    ],
)
def test_mistakes(options, message):
    with pytest.raises(ValueError, match=message):
        tw.stretch(BANDS, **options)
