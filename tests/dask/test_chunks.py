"""A Dask array gives exactly what the same array gives in memory."""

import subprocess
import sys

import dask
import dask.array as da
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from skimage import data

import tonewright as tw
from tests.cases import CASES, WHOLE, WINDOWED, Case, each, each_curve

SHAPE = (47, 61)
# Uneven, with a chunk thinner than any halo, and in line with no grid.
CHUNKS = ((20, 1, 26), (33, 28))
GREY = data.camera()[100:288:4, 150:394:4]
RGB = data.astronaut()[50:238:4, 100:344:4]

each_chunked = each(where=lambda case: not case.method.is_spatial)


@pytest.fixture(autouse=True)
def _on_this_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


def deep(dtype, base=GREY):
    fine = base + np.random.default_rng(1).random(base.shape)
    if np.dtype(dtype).kind == "f":
        return (fine / 256).astype(dtype)
    return (fine * {1: 0.4, 2: 30}.get(np.dtype(dtype).itemsize, 9000)).astype(dtype)


def lazy(image, chunks=CHUNKS):
    return da.from_array(image, chunks + (2,) * (image.ndim - len(chunks)))


def assert_same(result, expected):
    computed = result.compute()
    assert (result.shape, result.dtype) == (expected.shape, expected.dtype)
    assert type(computed) is type(result._meta) is type(expected)
    np.testing.assert_array_equal(np.ma.getdata(computed), np.ma.getdata(expected), strict=True)
    np.testing.assert_array_equal(np.ma.getmaskarray(computed), np.ma.getmaskarray(expected))


def check(call, image, chunks=CHUNKS, **options):
    array = lazy(image, chunks)
    result = call(array, **options)
    assert result.chunks == array.chunks
    assert_same(result, call(image, **options))


@each_chunked
@pytest.mark.parametrize(
    "image", [GREY, deep("u2"), deep("f4"), RGB], ids=["u1", "u2", "f4", "rgb"]
)
def test_every_method(case, image):
    check(case, image)


@each_chunked
def test_masks_and_nodata(case):
    mask = np.ones(SHAPE, bool)
    mask[:22, :35] = False  # A whole chunk, and whole tiles.
    check(case, deep("i2"), mask=mask, nodata=int(deep("i2")[30, 30]))


SOME = [Case("equalize"), Case("gated_equalize", (("grid", 3),))]
SOME += [case for case in CASES if str(case) in ("auto", "gamma", "clahe-window")]


@each(SOME)
@pytest.mark.parametrize("dtype", ["i1", ">u2", "i4", "u8", "f2", "f8"])
def test_types(case, dtype):
    check(case, deep(dtype))


@each(SOME)
@pytest.mark.parametrize(
    ("image", "options"),
    [
        (deep("u2"), {"bits": 13}),
        (deep("u2"), {"in_range": (900, 5000), "out_dtype": "u1"}),
        (deep("u2"), {"in_range": (900, 5000), "bits": 13}),
        (deep("i4"), {"in_range": (9000, 50000)}),
        (deep("f4"), {"in_range": (0.2, 0.7)}),
        (GREY // 4, {"bits": 6}),
        (GREY, {"in_range": (16, 235), "out_dtype": "f4"}),
        (RGB, {"color": "channels"}),
        (RGB, {"color": "linked", "mask": RGB > 60}),
        (deep("u2", RGB), {"color": "luminance", "channel_order": "bgr"}),
        (deep("u2", RGB), {"color": "linked"}),
        (np.dstack([RGB, GREY]), {"out_dtype": "u2"}),
        (np.full(SHAPE, 700, "u2"), {}),
        (deep("u2"), {"mask": np.zeros(SHAPE, bool)}),
    ],
)
def test_options(case, image, options):
    check(case, image, **options)


@each(SOME)
def test_channels_first_and_chunked(case):
    image, mask = np.moveaxis(RGB, 2, 0), GREY > 40
    result = case(lazy(image, (1, 20, 25)), channel_axis=0, mask=da.from_array(mask, 13))
    assert_same(result, case(image, channel_axis=0, mask=mask))


@each(SOME)
def test_volumes_and_signals(case):
    check(case, deep("u2")[:45].reshape(5, 9, 61), (2, 4, 30), channel_axis=None)
    check(case, GREY.ravel(), (1000,), channel_axis=None)


@each(SOME)
def test_masked_chunks(case):
    hidden = np.zeros(SHAPE, bool)
    hidden[25:40, 5:20] = True
    check(case, np.ma.MaskedArray(deep("u2"), hidden))
    check(case, np.ma.MaskedArray(GREY, hidden), out_dtype="f4")


@each(SOME)
def test_floats_that_need_every_refinement(case):
    image = np.dstack([deep("f8") ** 40, deep("f8"), deep("f8").round(1)])
    image[3, 4, 0], image[30, 40], image[44, 2], image[5, 50] = 1e200, np.nan, np.inf, -np.inf
    check(case, image, color="channels")


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("octm", {"min_variance": 0.002, "variance_window": 9}),
        ("octm", {"min_variance": 0.002, "variance_window": 101}),
        ("octm", {"min_variance": 0.002, "context_sigma": 0.1}),
        ("gated_equalize", {}),
        ("soft_equalize", {"weighted": True}),
        ("warp", {"importance": "edges"}),
    ],
)
@pytest.mark.parametrize("image", [GREY, deep("f4")], ids=["u1", "f4"])
def test_neighbours_across_chunks(method, options, image):
    check(getattr(tw, method), image, (9, (1, 1, 30, 29)), grid=(2, 3), **options)


@each(WINDOWED)
@pytest.mark.parametrize("window", [1, 3, 41, 75, 201])
def test_windows_of_any_size(case, window):
    check(case, GREY[:, :50], (21, (1, 1, 30, 18)), window=window, mask=GREY[:, :50] > 20)


@settings(max_examples=25)
@given(st.data())
def test_any_chunking(choices):
    def cut(length):
        edges = choices.draw(st.lists(st.integers(0, length), max_size=3))
        return tuple(np.diff([0, *sorted(edges), length]).tolist())

    shape = choices.draw(st.tuples(st.integers(1, 47), st.integers(1, 61)))
    case = choices.draw(st.sampled_from(SOME))
    image = choices.draw(st.sampled_from([GREY, deep("u2"), deep("f4")]))[: shape[0], : shape[1]]
    check(case, image, tuple(map(cut, shape)))


@pytest.mark.parametrize("wrap", [np.asarray, lambda array: da.from_array(array, 17)])
@pytest.mark.parametrize("weights", [GREY[::-1] / 7, GREY > 99, np.zeros(SHAPE)])
def test_importance(wrap, weights):
    expected = tw.warp(RGB, importance=weights, grid=2)
    assert_same(tw.warp(lazy(RGB), importance=wrap(weights), grid=2), expected)
    np.testing.assert_array_equal(tw.warp(RGB, importance=wrap(weights), grid=2), expected)


@pytest.mark.parametrize("reference", [GREY[5:], deep("f4", RGB[::-1]), deep("u2")])
@pytest.mark.parametrize("color", ["channels", "luminance"])
def test_lazy_reference(reference, color):
    result = tw.match(lazy(RGB), da.from_array(reference, 30), color=color)
    assert_same(result, tw.match(RGB, reference, color=color))


def test_custom_method():
    check(
        lambda image: tw.enhance(image, lambda h: tw.Curve(h.counts.cumsum() % 256), grid=2), GREY
    )


@each_curve
def test_fit_and_reuse(case):
    image = deep("u2")
    curve = case.fit(image)
    np.testing.assert_array_equal(case.fit(lazy(image)).values, curve.values)
    check(curve, image[::-1], mask=GREY > 30)


def test_apply_lut():
    check(lambda image: tw.apply_lut(image, np.arange(256)[::-1]), RGB)


@pytest.mark.parametrize("grid", [None, (3, 5)])
@pytest.mark.parametrize("image", [GREY, deep("i2"), deep("f4"), RGB])
def test_histogram(image, grid):
    found, expected = tw.histogram(lazy(image), grid=grid), tw.histogram(image, grid=grid)
    np.testing.assert_array_equal(found.counts, expected.counts)
    np.testing.assert_array_equal(found.levels, expected.levels)


@each(SOME)
def test_empty(case):
    check(case, np.zeros((0, 9), "u2"), (1, 4))
    check(tw.fit(GREY, "equalize"), np.zeros((0, 9), "u1"), (1, 4))


@each(WHOLE, lambda case: case.method.is_spatial)
def test_spatial_methods_refuse(case):
    with pytest.raises(ValueError, match=rf"{case.name} .*Dask array; compute\(\)"):
        case(lazy(GREY))


def test_mistakes_are_reported_at_the_call():
    array = lazy(GREY)
    with pytest.raises(TypeError, match="out cannot be used with a Dask array"):
        tw.clahe(array, out=GREY.copy())
    with pytest.raises(ValueError, match="mask must have the image's shape"):
        tw.clahe(array, mask=array[1:] > 0)
    with pytest.raises(ValueError, match="importance must have the image's shape"):
        tw.warp(array, importance=array[1:])
    with pytest.raises(ValueError, match="reference must have 1 channel to match, not 3"):
        tw.match(array, lazy(RGB), color="channels")
    with pytest.raises(ValueError, match="nodata=300 cannot be kept"):
        tw.clahe(array.astype("u2"), nodata=300, out_dtype="u1")
    with pytest.raises(ValueError, match="compute_chunk_sizes"):
        tw.clahe(array[array[:, 0] > 0])


def test_bad_pixels_are_reported_when_computed():
    with pytest.raises(ValueError, match=f"bits=8 allows .* has {deep('u2').max()}"):
        tw.clahe(lazy(deep("u2")), bits=8).compute()
    with pytest.raises(ValueError, match="importance must be"):
        tw.warp(lazy(GREY), importance=lazy(GREY - 50.0)).compute()


@pytest.mark.parametrize("method", ["equalize", "octm"])
@pytest.mark.parametrize(
    "options", [{"window": (3, 21)}, {"window": (17, 5)}, {"grid": 3, "blend_tiles": False}]
)
def test_oblong_windows_and_unblended_tiles(method, options):
    result = tw.enhance(da.from_array(GREY, CHUNKS), method, **options)
    assert np.array_equal(result.compute(), tw.enhance(GREY, method, **options))


@pytest.mark.parametrize("call", [tw.equalize, tw.negative])
def test_chunks_of_another_type_than_declared(call):
    lying = da.from_array(GREY, CHUNKS).map_blocks(lambda x: x * np.uint16(16), dtype="u1")
    with pytest.raises(TypeError, match="has type uint16, but its Dask array declares uint8"):
        call(lying).compute()


def test_query_planning_is_named():
    script = """
import dask
dask.config.set({"array.query-planning": True})
import dask.array as da, tonewright as tw
print("imported")
print(tw.negative(da.zeros((4, 4), dtype="u1")).sum())
"""
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    if "imported" not in run.stdout and "dask/array/__init__" in run.stderr:
        pytest.skip("this Dask cannot be imported with query planning")
    # Older versions of Dask convert such an array themselves.
    assert "query planning" in run.stderr or run.stdout.split() == ["imported", "4080"]
