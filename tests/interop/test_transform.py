"""Transform, whatever the kind of image."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import tonewright as tw
from tests.cases import each, narrow
from tests.processes import python

IMAGE = narrow((40, 50, 3))


def reversed_tones(histogram):
    return histogram.levels[::-1]


@each()
def test_it_is_the_function_and_pickles(case):
    transform = tw.Transform(case.name, **case.arguments(IMAGE, amount=0.7))
    for each_form in (transform, transform, pickle.loads(pickle.dumps(transform))):
        for image in (IMAGE, IMAGE[:30, :, 0]):
            assert_array_equal(each_form(image), case(image, amount=0.7), strict=True)


def test_functions_and_curves_serve_as_methods():
    curve = tw.fit(IMAGE, "clahe")
    for method, expected in [
        (tw.equalize, tw.equalize(IMAGE)),
        (reversed_tones, tw.enhance(IMAGE, reversed_tones)),
        (curve, curve(IMAGE)),
    ]:
        assert_array_equal(pickle.loads(pickle.dumps(tw.Transform(method)))(IMAGE), expected)
    assert_array_equal(tw.Transform()(IMAGE), tw.enhance(IMAGE))


def test_arrays_keep_their_kind():
    transform = tw.Transform("clahe")
    assert isinstance(transform(da.from_array(IMAGE)), da.Array)
    assert transform(np.ma.masked_less(IMAGE, 105)).mask.any()


def test_threads_share_one():
    transform = tw.Transform("match", reference=narrow(seed=1) * 2)
    images = [narrow((20 + n % 300, 30), n) for n in range(600)]
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(transform, images))
    for image, result in zip(images, results, strict=True):
        assert_array_equal(result, tw.match(image, narrow(seed=1) * 2))


def test_it_keeps_its_own_arguments():
    mask, grid = IMAGE[..., 0] > 110, [2, 3]
    transform, expected = (
        tw.Transform("clahe", mask=mask, grid=grid),
        tw.clahe(IMAGE, mask=mask, grid=grid),
    )
    mask[:], grid[0] = False, 9
    assert_array_equal(transform(IMAGE), expected)
    assert repr(transform) == "Transform('clahe', mask=<array of shape (40, 50)>, grid=[2, 3])"


def test_repr():
    assert repr(tw.Transform()) == "Transform('auto')"
    assert repr(tw.Transform(tw.gamma, gamma=0.5)) == "Transform('gamma', gamma=0.5)"
    assert repr(tw.Transform(reversed_tones, grid=2)) == "Transform(reversed_tones, grid=2)"


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("best", {}, "method must be one of"),
        ("clahe", {"clip_limit": -1}, "clip_limit"),
        ("clahe", {"colour": "linked"}, "no option 'colour'"),
        ("clahe", {"out": IMAGE}, "no option 'out'"),
        ("clahe", {"grid": 2, "window": 9}, "grid or window"),
        ("clahe", {"mask": IMAGE / 2}, "mask must be boolean"),
        ("clahe", {"out_dtype": "u1", "out_range": (0, 999)}, "out_range"),
        ("gamma", {}, "needs gamma"),
        ("stretch", {"sigmas": 2, "percentiles": (2, 98)}, "percentiles or sigmas"),
        ("octm", {"window": 9, "max_distortion": 0.1}, "max_distortion"),
        (tw.Curve([0, 1]), {"grid": 2}, "no option 'grid'"),
    ],
)
def test_mistakes_show_before_any_image(method, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        tw.Transform(method, **options)


def test_only_a_dataarray_has_named_axes():
    with pytest.raises(TypeError, match="channel_axis may be a name only"):
        tw.Transform(channel_axis="band")(IMAGE)


def test_it_imports_none_of_their_libraries():
    code = "import sys, tonewright; tonewright.Transform()([[1, 2]]); print(*sys.modules)"
    loaded = python(code).stdout.split()
    assert "tonewright" in loaded
    assert not {"torch", "PIL", "xarray", "dask"} & set(loaded)
