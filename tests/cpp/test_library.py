"""The C++ library gives the pixels of the Python package, and refuses what cannot be right."""

import os
import shlex
import subprocess

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tonewright as tw
from tests.cpp.driving import TYPES, Driver, RefusedError
from tests.cpp.methods import dull

COMMAND = os.environ.get("TONEWRIGHT_DRIVER")
pytestmark = pytest.mark.skipif(not COMMAND, reason="make test builds the C++ library")

PARAMETERS = {
    "stretch": {"percentiles": (5, 90), "max_slope": 1.5},
    "equalize": {},
    "clahe": {"clip_limit": 3.5},
    "octm": {"min_slope": 0.3, "max_slope": 3, "rare": 2e-3, "max_mean_shift": 0.02},
    "warp": {"resolution": 0.05, "outliers": 0.03, "max_slope": 2},
    "gated_equalize": {"strength": 0.6, "threshold": 0.01, "stretch": 0.5, "min_uniform": 0.1},
    "hillock": {"delta": 0.5},
}
CURVED = [name for name in PARAMETERS if name != "hillock"]
WINDOWED = ["equalize", "clahe", "octm"]
each_method = pytest.mark.parametrize("method", PARAMETERS)


@pytest.fixture(scope="module")
def cpp():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(shlex.split(COMMAND), **pipes) as process:
        yield Driver(process)
    assert process.returncode == 0


def random_options(rng, method, image):
    channels = np.atleast_3d(image).shape[2]
    spot = image.flat[100].item()
    choices = {
        "mask": rng.random(image.shape[: rng.integers(2, 4)]) < 0.7,
        "nodata": float(spot),
        "in_range": tuple(map(float, np.percentile(image.astype(float), (3, 95)))),
        "out_range": (10, 100),
        "out_dtype": TYPES[rng.integers(len(TYPES))],
        "color": ("channels", "linked", "luminance")[rng.integers(2 if channels == 5 else 3)],
        "channel_order": "bgr",
        "luma": "bt709",
        "amount": 0.4,
    }
    if image.dtype.itemsize == 8 and image.dtype.kind != "f":
        del choices["nodata"]
    if image.dtype.kind == "u":
        choices["bits"] = 8 * image.dtype.itemsize - 1
    if method in WINDOWED and rng.random() < 0.3:
        choices |= {"window": (9, 15)}
    elif method in CURVED:
        choices |= {"grid": (2, 3), "sample": 500, "blend_tiles": False}
    chosen = {name: value for name, value in choices.items() if rng.random() < 0.3}
    if "nodata" in chosen and "out_dtype" in chosen:
        chosen["out_dtype"] = np.dtype("f8")
    if "bits" in chosen:
        chosen.pop("in_range", None)
    if "window" in choices:
        chosen["window"] = choices["window"]
    return chosen | (PARAMETERS[method] if rng.random() < 0.5 else {})


def assert_same(method, found, expected, label=""):
    if method == "warp" and COMMAND.startswith("wine"):
        # That system's exp is not this one's, in the last bit.
        assert_allclose(found, expected, rtol=1e-12, err_msg=label)
    else:
        assert_array_equal(found, expected, label)


def axis_of(image):
    return {"channel_axis": -1} if image.shape[2:] == (5,) else {}


@each_method
@pytest.mark.parametrize("channels", [1, 3])
def test_every_type_by_default(cpp, method, channels):
    for dtype in TYPES:
        image = dull(dtype, channels)
        result = cpp.result(method, image)
        assert_array_equal(result, tw.enhance(image, method), strict=True)
        assert (result != image).any()


@each_method
@pytest.mark.parametrize("seed", range(4))
def test_any_options(cpp, method, seed):
    rng = np.random.default_rng(seed)
    for dtype in TYPES * 2:
        image = dull(dtype, rng.integers(1, 6))
        if dtype.kind == "f":
            image[3, 5] = np.nan if rng.random() < 0.5 else 0.3
        options = random_options(rng, method, np.nan_to_num(image))
        expected = tw.enhance(image, method, **axis_of(image), **options)
        found, label = cpp.result(method, image, **options), f"{dtype} {[*options]}"
        assert_same(method, found, expected, label)


@pytest.mark.parametrize(
    ("method", "ours", "python"),
    [
        ("clahe", {"grid": (0, 0)}, {"grid": None}),
        ("clahe", {"grid": (200, 200)}, {"grid": 200}),
        ("clahe", {"clip_limit": np.inf}, {"clip_limit": np.inf}),
        ("stretch", {"grid": (2, 2), "max_slope": np.inf}, {"grid": 2, "max_slope": np.inf}),
        ("octm", {"max_mean_shift": np.inf}, {"max_mean_shift": None}),
        ("octm", {"max_slope": np.inf}, {"max_slope": None}),
        ("stretch", {"sigmas": 1.5}, {"sigmas": 1.5}),
        ("warp", {"weigh_edges": True}, {"importance": "edges"}),
        ("gated_equalize", {"black": 40, "white": 110}, {"black": 40, "white": 110}),
    ],
)
def test_what_python_spells_differently(cpp, method, ours, python):
    assert_array_equal(cpp.result(method, dull(), **ours), tw.enhance(dull(), method, **python))


def test_a_fourth_channel_need_not_be_alpha(cpp):
    image = dull("u2", 4)
    each = np.dstack([tw.equalize(image[..., channel]) for channel in range(4)])
    assert_array_equal(cpp.result("equalize", image, has_alpha=False), each)


@each_method
def test_flat_tiny_and_empty_images(cpp, method):
    for shape in [(0, 5), (5, 0, 3), (1, 1), (1, 9), (9, 1, 3), (20, 20)]:
        for image in (np.full(shape, 70, "u2"), np.resize(dull("f4"), shape).copy()):
            for options in [{}, {"window": (3, 3)}][: 1 + (method in WINDOWED)]:
                expected = tw.enhance(image, method, **options)
                assert_array_equal(cpp.result(method, image, **options), expected)


LAYOUTS = {
    "padded": lambda block: block[:60, :67, :3],
    "upside down": lambda block: block[59::-1, :67, :3],
    "mirrored": lambda block: block[:60, 66::-1, 2::-1],
    "shifted": lambda block: block[1:61, 2:69, :3],
    "planar": lambda block: block.reshape(4, 70, 70)[:3, :60, :67].transpose(1, 2, 0),
    "by columns": lambda block: block[:67, :60, :3].transpose(1, 0, 2),
    "dense": lambda block: block.ravel()[: 60 * 67 * 3].reshape(60, 67, 3),
}


@pytest.mark.parametrize("source", LAYOUTS)
@pytest.mark.parametrize(
    ("method", "options"), [("clahe", {}), ("equalize", {"window": (7, 7)}), ("hillock", {})]
)
def test_views_with_any_strides_and_overlap(cpp, source, method, options):
    expected = tw.enhance(dull("u2", 3), method, **options)
    for destination in LAYOUTS.values():
        block = np.full((70, 70, 4), 0xABCD, "u2")
        LAYOUTS[source](block)[:] = dull("u2", 3)
        wanted = block.copy()
        destination(wanted)[:] = expected
        cpp(method, image=LAYOUTS[source](block), out=destination(block), **options)
        assert_array_equal(block, wanted)


def test_a_mask_may_repeat_a_row_or_lie_in_the_result(cpp):
    image = dull()
    mask = np.broadcast_to(np.arange(67) % 3 == 0, image.shape)
    assert_array_equal(cpp.result("clahe", image, mask=mask), tw.clahe(image, mask=mask))
    out = mask.astype("u1", order="C")
    cpp("clahe", image=image, out=out, mask=out[:, ::-1])
    assert_array_equal(out, tw.clahe(image, mask=mask[:, ::-1]))


@pytest.mark.parametrize("dtype", TYPES, ids=str)
@pytest.mark.parametrize("options", [{}, {"grid": (2, 3)}, {"color": "linked", "sample": 900}])
def test_histograms(cpp, dtype, options):
    image = dull(dtype, 3)
    expected, found = tw.histogram(image, **options), cpp("histogram", image=image, **options)
    assert_array_equal(found, np.r_[expected.levels, expected.counts.ravel()])


def test_each_channel_has_a_histogram_and_a_curve(cpp):
    image = dull("u1", 3)
    cpp("equalize", image=image, color="channels")
    for channel in range(3):
        found = cpp("histogram", image=image, color="channels", channel=channel)
        assert_array_equal(found[256:], np.bincount(image[..., channel].ravel(), minlength=256))
        curve = tw.fit(image[..., channel], "equalize")
        assert_array_equal(cpp("values", channel=channel), curve.values)
    with pytest.raises(RefusedError, match="channel must be from 0 to 2"):
        cpp("levels", channel=3)
    with pytest.raises(RefusedError, match="these curves are for 3 channels"):
        cpp.result("apply", dull())


@pytest.mark.parametrize("method", CURVED)
def test_fitted_curves(cpp, method):
    rng = np.random.default_rng(1)
    for dtype in TYPES * 2:
        channels = rng.integers(1, 5)
        image = dull(dtype, channels)
        options = random_options(rng, method, image)
        options.pop("window", None)
        curve = tw.fit(image, method, **options)
        out_dtype = options.pop("out_dtype", dtype)
        cpp(method, image=image, out_type=out_dtype, **options)
        first = curve[0] if isinstance(curve, tw.ChannelCurves) else curve
        assert_array_equal(cpp("levels"), first.levels)
        assert_same(method, cpp("values"), first.values.ravel())
        another = dull(TYPES[rng.integers(len(TYPES))], channels)
        for other, wanted in ((image[::-1], out_dtype), (another, TYPES[rng.integers(len(TYPES))])):
            expected = curve(other, out=np.empty_like(other, wanted))
            assert_same(method, cpp.result("apply", other, wanted), expected)


@pytest.mark.parametrize("ranges", [{}, {"in_range": (0.0, 1.0), "out_range": (0.0, 4.0)}])
@pytest.mark.parametrize(
    "options", [{}, {"in_range": (20, 100)}, {"out_range": (5, 50)}, {"amount": 0.7}]
)
def test_curves_from_values(cpp, ranges, options):
    values = [0, 2.5, 3, 3.2, 4]
    cpp("curve", values=values, **ranges)
    for dtype in TYPES:
        for image in (dull(dtype), dull(dtype, 3)):
            asked = {"out_dtype": dtype} if ranges else {}
            expected = tw.Curve(values, **ranges)(image, **asked, **options)
            assert_array_equal(cpp.result("apply", image, **options), expected)


def test_threads_change_no_pixel(cpp):
    image, usual = np.tile(dull("u2"), (12, 12)), cpp("threads")
    assert cpp("threads", count=3) == 3
    assert_array_equal(cpp.result("clahe", image), tw.clahe(image))
    assert cpp("threads", count=0) == usual


# The first byte, the type, the rows, columns and channels, and their strides.
@pytest.mark.parametrize(
    ("call", "arguments", "message"),
    [
        ("equalize", {"image": (-1, 0, 60, 67, 1)}, "image.data is null"),
        ("equalize", {"out": (-1, 0, 60, 67, 1)}, "out.data is null"),
        ("equalize", {"image": (16, 11, 60, 67, 1)}, "image has no such PixelType"),
        ("equalize", {"image": (16, 0, -1, 67, 1)}, "image.rows"),
        ("equalize", {"image": (16, 0, 60, 67, 0)}, "image.channels"),
        ("equalize", {"image": (16, 2, 60, 67, 1, 67, 2, 2)}, "image.row_stride .* 134 bytes"),
        ("equalize", {"image": (16, 0, 60, 67, 1, 2**60, 1, 1)}, "image.row_stride is too large"),
        ("equalize", {"out": (16, 0, 60, 67, 1, 0, 1, 1)}, "out.row_stride"),
        ("equalize", {"out": np.zeros((60, 66), "u1")}, "out must have the image's"),
        ("equalize", {"mask": np.ones((60, 66), "u1")}, "mask must have the image's"),
        ("equalize", {"mask": np.ones((60, 67), "f4")}, "mask must be uint8"),
        ("equalize", {"grid": (0, 2)}, "grid"),
        ("equalize", {"grid": (2, 2), "window": (5, 5)}, "either grid or window"),
        ("equalize", {"window": (0, 5)}, "window"),
        ("equalize", {"in_range": (9, 9)}, "in_range"),
        ("equalize", {"out_range": (0, 256)}, "out_range"),
        ("equalize", {"out_range": (0, np.nan)}, "out_range"),
        ("equalize", {"bits": 9}, "bits"),
        ("equalize", {"bits": 5}, "bits"),
        ("equalize", {"image": dull("i2"), "nodata": -5}, "nodata"),
        ("equalize", {"sample": 0}, "sample"),
        ("equalize", {"color": 3}, "color"),
        ("equalize", {"image": dull("u1", 5), "color": "luminance"}, "color"),
        ("stretch", {"window": (5, 5)}, "stretch has no option 'window'"),
        ("stretch", {"percentiles": (60, 40)}, "percentiles"),
        ("stretch", {"sigmas": 0}, "sigmas"),
        ("stretch", {"sigmas": 2, "percentiles": (2, 98)}, "percentiles or sigmas"),
        ("hillock", {"amount": np.nan}, "amount"),
        ("stretch", {"max_slope": 0}, "max_slope"),
        ("clahe", {"clip_limit": -1, "window": (5, 5)}, "clip_limit"),
        ("octm", {"min_slope": 3}, "min_slope"),
        ("gated_equalize", {"black": 200, "white": 100}, "black"),
        ("gated_equalize", {"black": -np.inf}, "black must be a number that is finite"),
        ("gated_equalize", {"white": np.inf}, "white must be a number that is finite"),
        ("octm", {"max_mean_shift": 5}, "max_mean_shift"),
        ("hillock", {"grid": (2, 2)}, "hillock has no option 'grid'"),
        ("apply", {"sample": 5}, "a curve has no option 'sample'"),
        ("histogram", {"channel": 1}, "channel must be 0"),
        ("curve", {"values": [1]}, "values"),
        ("curve", {"values": [1, np.inf]}, "values must be finite"),
        ("threads", {"count": -1}, "thread count"),
        *(
            (method, {name: np.full(np.shape(value), bad).tolist()}, name)
            for method, parameters in PARAMETERS.items()
            for name, value in parameters.items()
            for bad in (-1, np.nan)
        ),
    ],
)
def test_a_bad_argument_is_named_and_nothing_is_written(cpp, call, arguments, message):
    with pytest.raises(RefusedError, match=message):
        cpp(call, **{"image": dull(), "out": np.zeros((60, 67), "u1"), **arguments})
