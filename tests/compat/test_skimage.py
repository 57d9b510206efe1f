"""compat.skimage against scikit-image: results, their types, warnings and errors."""

import inspect
import warnings

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from skimage import data, exposure

import tonewright as tw
from tests.compat.images import REAL_FILES, assert_identical, images, read, shapes
from tonewright import _core
from tonewright.compat import skimage as ours

TYPES = ["u1", "u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8", "?"]
try:
    np.bincount(np.zeros(1, "u8"))
except TypeError:
    TYPES.remove("u8")  # With an older NumPy, scikit-image cannot count these.
SHAPES = shapes(900) | shapes(60, 70) | shapes(30, 30, 5)
# scikit-image counts every integer from zero up, and wraps at the top of the wide types.
COUNTABLE = images(TYPES, SHAPES, (-70_000, 70_000))
NON_NEGATIVE = images(TYPES, SHAPES, (0, 2**40))
GREY = np.random.default_rng(0).integers(3, 200, (40, 48), np.uint8)
thorough = settings(max_examples=250)


def outcome(function, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*arguments, **options)
    said = {str(each.message) for each in caught if each.category is UserWarning}
    return (result if isinstance(result, tuple) else (result,)), said


def check(name, *arguments, **options):
    """Compares one call. Floats may differ by a few roundings of numbers near 1."""
    before = np.array(arguments[0])
    try:
        expected, their_warnings = outcome(getattr(exposure, name), *arguments, **options)
    except (ValueError, TypeError, IndexError) as error:
        with pytest.raises(type(error)):
            outcome(getattr(ours, name), *arguments, **options)
        return
    found, our_warnings = outcome(getattr(ours, name), *arguments, **options)
    assert our_warnings == their_warnings
    np.testing.assert_array_equal(arguments[0], before)
    for our_part, their_part in zip(found, expected, strict=True):
        assert type(our_part) is type(their_part)
        if np.asarray(their_part).dtype.kind == "f":
            slack = 16 * float(np.finfo(their_part.dtype).eps)
            assert (our_part.dtype, our_part.shape) == (their_part.dtype, their_part.shape)
            np.testing.assert_allclose(our_part, their_part, rtol=slack, atol=slack)
        else:
            assert_identical(our_part, their_part)


@pytest.mark.parametrize("name", exposure.__all__)
def test_signatures(name):
    def parameters(module):
        found = inspect.signature(getattr(module, name)).parameters.values()
        return [(each.name, each.kind, each.default) for each in found]

    assert parameters(ours) == parameters(exposure)


@thorough
@example(np.array([[[True, False]]]), 3, False, False, 0)
@given(COUNTABLE, st.integers(1, 300), st.booleans(), st.booleans(), st.sampled_from([None, 0, -1]))
def test_histogram(image, nbins, whole_type, normalize, axis):
    whole_type &= image.dtype.kind == "f" or (image.dtype.kind in "ui" and image.itemsize <= 2)
    axis = axis if image.ndim == 3 else None
    source_range = "dtype" if whole_type else "image"
    check("histogram", image, nbins, source_range, normalize, channel_axis=axis)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("nbins", [7, 10, 255, 256])
def test_values_on_the_edges_of_bins(dtype, nbins):
    edges = np.linspace(-1, 1, nbins + 1, dtype=dtype)
    image = np.concatenate([edges, np.nextafter(edges, 2), np.nextafter(edges, -2)])
    check("histogram", image, nbins)
    check("histogram", np.append(image, np.array([np.nan, np.inf, 5], dtype)), nbins, "dtype")


@thorough
@given(COUNTABLE, st.integers(1, 300), st.booleans())
def test_equalize_hist(image, nbins, masked):
    mask = np.random.default_rng(0).integers(0, 2, image.shape) if masked else None
    check("cumulative_distribution", image, nbins)
    check("equalize_hist", image, nbins, mask)


@pytest.mark.parametrize("dtype", ["u2", ">u2", "i2"])
def test_large_16_bit_images(dtype):
    image = (data.camera().astype(int) * 16 + data.moon() + 300).astype(dtype)
    for name in ("rescale_intensity", "adjust_log", "adjust_sigmoid", "equalize_adapthist"):
        check(name, image)
    check("adjust_gamma", image, 0.7)
    check("equalize_hist", image, mask=(image > 1000) & (image < 3000))
    check("match_histograms", image, GREY)


def test_equalize_hist_maps_what_the_mask_hides():
    image = GREY / 255
    image[0, :3] = np.nan, np.inf, -np.inf
    check("equalize_hist", image, mask=np.isfinite(image))


@settings(max_examples=400)
@given(st.data())
def test_equalize_adapthist(draws):
    dtypes = [dtype for dtype in TYPES if dtype != "f2"]
    volumes = shapes(20, 20, 6) | shapes(6, 6, 6, 6)
    limits = draws.draw(st.sampled_from([None, (-10, 300)]))
    image = draws.draw(images(dtypes, shapes(200) | shapes(70, 90) | volumes, limits))
    if image.dtype.kind in "ui" and image.itemsize > 2:
        image = image.astype(image.dtype.type)  # scikit-image fails on the other byte order
    if image.dtype == np.int64:
        image = np.maximum(image, -(2**31))  # below that, scikit-image may wrap around
    colour = image.ndim == 3 and image.shape[2] in (3, 4)
    if colour and image.dtype.kind in "if":
        image = np.maximum(image, 0)  # beside a value near zero, a negative share is ill-defined
    sizes = shapes(*[40 if image.ndim < 3 else 9] * (image.ndim - colour))
    kernel = draws.draw(st.integers(3, 9) | sizes if image.size > 2000 else st.none() | sizes)
    limit = draws.draw(st.sampled_from([0, 0.01, 1]) | st.floats(0, 0.2))
    nbins = draws.draw(st.sampled_from([256, 256, 1, 2, 100, 257, 1000]))
    _core.set_target(draws.draw(st.sampled_from(_core.available_targets())))
    check("equalize_adapthist", image, kernel, limit, nbins)


@pytest.mark.parametrize("threads", [1, 3])
def test_equalize_adapthist_of_photographs(target, threads):
    tw.set_threads(threads)
    check("equalize_adapthist", data.moon())
    check("equalize_adapthist", data.coins(), (150, 301), 0.02, 20_000)
    check("equalize_adapthist", data.chelsea(), clip_limit=0.03)


@thorough
@given(
    images(TYPES, SHAPES, (-(2**40), 2**40)),
    st.sampled_from(["image", "dtype", "uint10", np.int8, (0, 100), (-0.5, 0.5), (9, 2), (4, 4)]),
    st.sampled_from(
        ["dtype", "image", "uint12", "float", "int16", np.uint8, bool, (-3, 7), (1, 0)]
    ),
)
def test_rescale_intensity(image, in_range, out_range):
    if out_range in ("dtype", "image") and image.dtype.kind in "ui" and image.itemsize == 8:
        out_range = "int32"  # scikit-image wraps at the top of 64 bits
    if image.dtype.type is np.float16 and out_range == "int16":
        image = image.astype(np.float32)  # and overflows in float16
    check("rescale_intensity", image, in_range, out_range)


@thorough
@given(NON_NEGATIVE, st.floats(0.1, 4), st.floats(0, 0.99) | st.just(1), st.booleans())
def test_adjustments(image, strength, gain, inverse):
    check("adjust_gamma", image, strength, gain)
    check("adjust_log", image, gain, inverse)
    check("adjust_sigmoid", image, gain, 4 * strength, inverse)


@thorough
@given(COUNTABLE, st.floats(0.01, 0.6), st.floats(0, 50), st.floats(50, 100))
def test_is_low_contrast(image, threshold, lower, upper):
    if image.dtype.kind == "i":
        image = np.maximum(image, 0)  # NumPy's percentile wraps between distant values
    check("is_low_contrast", image, threshold, lower, upper)


@pytest.mark.parametrize(
    "image", [GREY, GREY[:3, :5], GREY / 510, np.dstack([GREY, GREY[::-1]] * 2)]
)
def test_is_low_contrast_turns_at_the_same_threshold(image):
    low, high = 0, 1
    for _ in range(35):
        middle = (low + high) / 2
        low, high = (low, middle) if exposure.is_low_contrast(image, middle) else (middle, high)
    assert ours.is_low_contrast(image, high + 1e-12)
    assert not ours.is_low_contrast(image, low - 1e-12)


@thorough
@given(st.data(), st.sampled_from([None, 0, -1]))
def test_match_histograms(draws, axis):
    image = draws.draw(images(TYPES, shapes(3, 40, 3), (-70_000, 70_000)))
    shape = st.integers(1, 40).map(lambda length: (image.shape[0], length, image.shape[2]))
    dtypes = TYPES if axis is None else [image.dtype]
    check(
        "match_histograms",
        image,
        draws.draw(images(dtypes, shape, (-70_000, 70_000))),
        channel_axis=axis,
    )


@pytest.mark.parametrize("path", REAL_FILES, ids=lambda path: path.name)
def test_real_images(path):
    image = read(path)
    image = image[:: 1 + len(image) // 250, :: 1 + image.shape[1] // 250]
    for name in sorted(set(exposure.__all__) - {"match_histograms"}):
        check(name, image)
    check("adjust_gamma", image, 0.6)
    check("match_histograms", image, image[::2] // 2)


@pytest.mark.parametrize("name", sorted(set(exposure.__all__) - {"match_histograms"}))
@pytest.mark.parametrize(
    "image",
    [
        GREY[:0],
        GREY[:0] / 255,
        GREY / -255,
        GREY * 1e3,
        np.where(GREY > 190, np.nan, GREY / 255),
        np.zeros((9, 9)),
        np.ones((1, 1), np.uint8),
    ],
    ids=["empty", "empty float", "negative", "large", "nan", "zeros", "one pixel"],
)
def test_awkward_images(name, image):
    check(name, image)


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("histogram", (256, "all"), "source_range"),
        ("adjust_gamma", (-1,), "non-negative"),
        ("rescale_intensity", ("image", "flat"), "out_range"),
        ("equalize_adapthist", ((2, 2, 2),), "kernel_size"),
        ("equalize_adapthist", (-2,), "kernel_size"),
        ("match_histograms", (GREY[0],), "channels"),
        ("is_low_contrast", (0.05, -1), "Percentiles"),
    ],
)
def test_bad_arguments(name, arguments, cause):
    with pytest.raises(ValueError):  # noqa: PT011
        getattr(exposure, name)(GREY, *arguments)
    with pytest.raises(ValueError, match=cause):
        getattr(ours, name)(GREY, *arguments)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"kernel_size": 0}, "kernel_size"),
        ({"kernel_size": 10**6}, "tile"),
        ({"nbins": 0}, "nbins"),
    ],
)
def test_we_raise_where_scikit_image_crashes(options, cause):
    with pytest.raises(ValueError, match=cause):
        ours.equalize_adapthist(GREY, **options)


def test_masked_arrays_scalars_and_varying_gains():
    masked = np.ma.masked_greater(GREY, 150)
    for name in ("rescale_intensity", "adjust_log", "adjust_sigmoid"):
        check(name, masked)
        check(name, np.array(0.3))
        check(name, np.uint8(30))
    check("adjust_log", GREY, np.linspace(0, 1, GREY.shape[1]))
    check("match_histograms", np.where(GREY > 150, np.nan, GREY), GREY[::2])


def test_colour_with_nan_or_negative_samples():
    colour = np.dstack([GREY, GREY[::-1], GREY[:, ::-1]]) / 255
    check("equalize_adapthist", np.where(colour > 0.75, np.nan, colour))
    check("equalize_adapthist", colour - [-0.2, 0.5, 0.3])


@pytest.mark.parametrize("dtype", ["u1", "i2"])
@pytest.mark.parametrize("name", ["histogram", "rescale_intensity", "adjust_log", "adjust_sigmoid"])
def test_dask_arrays_stay_lazy(name, dtype):
    image = pytest.importorskip("dask.array").from_array(GREY.astype(dtype), chunks=30)
    check(name, image)


def test_we_saturate_where_scikit_image_wraps():
    assert ours.adjust_log(np.array([0, 200], "u1"), gain=3).tolist() == [0, 255]
    assert ours.adjust_gamma(np.array([9, 40_000], "u2"), gain=2).tolist() == [18, 65535]
    assert ours.adjust_gamma(np.array([9], "u1"), gain=-1).tolist() == [0]
    for dtype in ("i8", "u8"):
        assert ours.rescale_intensity(np.array([1, 2], dtype)).tolist() == [0, np.iinfo(dtype).max]
    for dtype in ("f2", "f4"):
        stretched = ours.rescale_intensity(np.array([0, 1], dtype), out_range="int32")
        assert stretched.tolist() == [0, 2**31 - 1]
    colour = np.dstack([GREY] * 3)
    matched = ours.match_histograms(colour, colour + np.uint16(300), channel_axis=-1)
    assert (matched == 255).all()
    halves = (GREY / 255).astype("f2")
    assert_identical(ours.equalize_adapthist(halves), ours.equalize_adapthist(halves.astype("f4")))
