"""Awkward inputs that users really bring, for every method in every scope."""

import inspect
import multiprocessing
import pickle
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image
from skimage import data

import tonewright as tw
from tests.cases import (
    REFERENCE,
    RESTORERS,
    TILED,
    WHOLE,
    WINDOWED,
    each,
    each_curve,
    each_histogram_method,
    narrow,
)
from tests.oracles import LUMA, blended, clahe, distance, hue, hue_shift
from tests.processes import needs_posix
from tonewright._plan.method import METHODS

TYPES = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8", "longdouble"]
g = narrow()
g.flags.writeable = False


def in_type(image, dtype):
    dtype = np.dtype(dtype)
    if dtype.kind == "f":
        return (image / 255).astype(dtype)
    return (image.astype(int) - 110 * (dtype.kind == "i")).astype(dtype)


@each()
def test_every_depth_gives_the_same_picture(case):
    expected = case(g)
    assert distance(case(g.astype("u2") * 257, bits=16) / 257, expected).mean() <= 2
    for dtype in ("f4", "f8"):
        assert distance(case(in_type(g, dtype)) * 255, expected).mean() <= 2


@each()
def test_bits_limit_the_output_and_are_checked(case):
    image = g.astype("u2") * 16
    result = case(image, bits=12)
    assert result.dtype == np.uint16
    assert result.max() <= 4095
    assert distance(result / 4095 * 255, case(g)).mean() < 10
    image[3, 4] = 4096
    with pytest.raises(ValueError, match=r"bits=12.*4095.*4096"):
        case(image, bits=12)


@each_histogram_method
@pytest.mark.parametrize("dtype", TYPES)
def test_constant_image_is_unchanged(case, dtype):
    if np.dtype(dtype).kind == "f":
        values = [0, 0.3, 1, -7.5, 1234.5]
    else:
        values = [0, 77, np.iinfo(dtype).min, np.iinfo(dtype).max - 1]
    for value in values:
        for shape in [(1, 1), (19, 23), (6, 7, 3)]:
            image = np.full(shape, value, dtype)
            assert_array_equal(case(image), image, strict=True)


@each_histogram_method
@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_constant_colour_is_unchanged(case, dtype):
    image = in_type(np.full((9, 9, 3), (230, 120, 21), np.uint8), dtype)
    assert_array_equal(case(image), image)


@each_histogram_method
def test_ct_offset_changes_nothing(case):
    ct = (data.camera()[::8, ::8].astype("i2") * 9 - 1024).astype("i2")
    assert_array_equal(case(ct), case(ct + np.int16(1024)))
    window = case(ct, in_range=(-160, 240), out_dtype="u1")
    assert_array_equal(window, case(ct.clip(-160, 240), in_range=(-160, 240), out_dtype="u1"))
    assert np.ptp(window) > 100


@each_histogram_method
def test_thermal_counts_fill_an_8_bit_output(case):
    counts = (6808 + data.camera()[::4, ::4] / 255 * (14311 - 6808)).astype("u2")
    result = case(counts, out_dtype=np.uint8)
    assert result.dtype == np.uint8
    assert np.ptp(result) > 200


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i8"])
def test_a_gain_saturates(dtype):
    top = np.iinfo(dtype).max
    image = np.array([[0, 1, 100]], dtype)
    table = np.arange(128) * (top / 50)
    assert tw.apply_lut(image, table)[0, 2] == top
    assert tw.Curve(table)(image)[0, 2] == top
    assert tw.apply_lut(image, -table * 2)[0, 2] == np.iinfo(dtype).min


def hard_floats():
    rng = np.random.default_rng(1)
    plain = rng.random((128, 128))
    hot = plain.copy()
    hot[5, 5] = 1e6
    yield "hot", hot.astype("f4")
    yield "faint", (plain * 1e-3).astype("f4")
    yield "fainter", (plain * 1e-25).astype("f4")
    yield "far apart", np.where(rng.random(plain.shape) < 0.5, plain, 1e9 + plain)
    yield "decades", 10 ** (plain * 200 - 100)
    yield "atom", np.where(plain < 0.4, 0.3123, rng.normal(0, 50, plain.shape)).astype("f4")
    yield "wide integers", np.where(hot > 1, 2**40, plain * 3000).astype("i8")


@pytest.mark.parametrize("image", [pytest.param(image, id=name) for name, image in hard_floats()])
def test_outliers_do_not_merge_tones(image):
    share = np.searchsorted(np.sort(image, axis=None), image, side="right") / image.size
    assert distance(tw.equalize(image, out_dtype="f8"), share).max() < 0.005
    assert distance(tw.equalize(image, out_dtype="f8", grid=1), share).max() < 0.005
    if "match" in METHODS:
        uniform = np.linspace(0, 1, 10_000).reshape(100, 100)
        assert distance(tw.match(image, uniform, out_dtype="f8"), share).max() < 0.005


@each()
@pytest.mark.parametrize("shape", [(64, 64), (32, 32, 3)])
def test_every_way_of_marking_pixels_agrees(case, shape):
    image = in_type(narrow(shape), "f4")
    bad = np.random.default_rng(2).random(shape[:2]) < 0.1
    expected = case(image, mask=~bad)
    assert_array_equal(expected[bad], image[bad])

    def spoiled(value):
        copy = image.copy()
        copy[bad] = value
        return copy

    for value, options in [(np.nan, {}), (-9999, {"nodata": -9999}), (5, {"mask": ~bad})]:
        result = case(spoiled(value), **options)
        assert_array_equal(result[~bad], expected[~bad])
        assert_array_equal(result[bad], spoiled(value)[bad])
    masked = np.ma.masked_equal(spoiled(5), 5)
    result = case(masked)
    assert_array_equal(result.mask, masked.mask)
    assert_array_equal(result.data[~bad], expected[~bad])
    assert_array_equal(result.data[bad], masked.data[bad])


@each()
def test_infinities_saturate_and_are_not_counted(case):
    image = in_type(g, "f4")
    image[0, :2] = np.nan
    expected = case(image)
    image[0, :2] = -np.inf, np.inf
    result = case(image)
    assert_array_equal(result.ravel()[2:], expected.ravel()[2:])
    assert result[0, :2].tolist() == ([1, 0] if case.name == "negative" else [0, 1])


@each()
@pytest.mark.parametrize("dtype", ["u1", "i2", "f4"])
def test_empty_mask_changes_nothing(case, dtype):
    image = in_type(g, dtype)
    assert_array_equal(case(image, mask=np.zeros(g.shape, bool)), image)
    assert np.isnan(case(np.full((9, 9), np.nan, "f4"))).all()


@each()
@pytest.mark.parametrize("dtype", ["u1", "u2", "f2", "f4"])
@pytest.mark.parametrize("shape", [(64, 64), (32, 32, 3)])
def test_no_valid_pixel_becomes_nodata(case, dtype, shape):
    image = in_type(narrow(shape), dtype)
    plain = case(image)
    for nodata in (plain.min(), plain.max()):
        marked = image.copy()
        marked[0, 0] = nodata
        assert_array_equal(case(marked, nodata=nodata) == nodata, marked == nodata)


@each(TILED, lambda case: not case.method.is_spatial)
def test_no_halo_where_a_mask_empties_tiles(case):
    image = np.tile(narrow((16, 16)), (8, 8))
    mask = np.zeros(image.shape, bool)
    mask[:64, :64] = mask[64, 10] = True
    result = case(image, mask=mask)
    assert_array_equal(result[~mask], image[~mask])
    assert distance(result[48:64, 48:64], case(image)[48:64, 48:64]).max() <= 1


SMALL_SHAPES = [(1, 1), (1, 37), (37, 1), (5, 5), (13, 101)]


def small_images(shapes=(*SMALL_SHAPES, (3, 2, 3))):
    return (in_type(narrow(shape), dtype) for shape in shapes for dtype in ("u1", "u2", "f4"))


def framed(image, margins, mode="constant"):
    return np.pad(image, margins + [(0, 0)] * (image.ndim - 2), mode)


def assert_same_pixels(result, expected):
    assert np.isfinite(result).all()
    assert_array_equal(result, expected, strict=True)


@each(WHOLE, lambda case: case.name not in RESTORERS)
def test_a_small_image_is_like_a_region_of_a_large_one(case):
    one_tile = {"grid": 1} if case.name in ("clahe", "joint_octm", "tone_map") else {}
    margins, region = [(3, 20), (5, 70)], np.s_[3:-20, 5:-70]
    for image in small_images():
        mask = framed(np.ones(image.shape[:2], bool), margins)
        large = case(framed(image, margins), mask=mask, **one_tile)
        assert large.dtype == image.dtype
        assert_same_pixels(case(image, **one_tile), large[region])


@each(WINDOWED)
def test_a_small_image_is_mirrored_to_fill_a_window(case):
    reach = dict(case.scope)["window"] // 2
    # The veil of a colour image, and which windows are blended, depend on the whole image.
    local = {"color": "linked", "blend_tiles": False}
    for image in small_images():
        large = case(framed(image, [(reach, reach)] * 2, "reflect"), **local)
        assert large.dtype == image.dtype
        assert_same_pixels(case(image, **local), large[reach:-reach, reach:-reach])


@each_curve
def test_a_small_image_follows_its_curves(case):
    for image in small_images(SMALL_SHAPES):
        curve, result = case.fit(image), case(image)
        assert (result.shape, result.dtype) == (image.shape, image.dtype)
        values = curve.values if curve.values.ndim > 1 else curve.values[None, None]
        # Integers are rounded twice: each tile's curve, and then the blend.
        tolerance = 1e-5 if image.dtype.kind == "f" else 1
        assert distance(result, blended(image, values, curve.levels)).max() <= tolerance


@each()
def test_a_small_image_is_the_same_at_every_depth(case):
    for shape in SMALL_SHAPES:
        image = narrow(shape)
        expected = case(image)
        assert distance(case(image.astype("u2") * 257, bits=16) / 257, expected).mean() <= 1
        assert distance(case(in_type(image, "f4")) * 255, expected).mean() <= 1


@each()
def test_a_small_colour_image_is_like_its_grey_bands(case):
    for image in small_images([(3, 2, 3)]):
        bands = np.dstack([case(image[..., band]) for band in range(3)])
        assert_same_pixels(case(image, color="channels"), bands)
        grey = np.dstack([image[..., 0]] * 3)
        tolerance = 1e-5 if image.dtype.kind == "f" else 1
        assert distance(case(grey, color="luminance"), bands[..., :1]).max() <= tolerance


@pytest.mark.parametrize("shape", SMALL_SHAPES[1:])
def test_small_images_against_the_formulas(shape):
    for image in small_images([shape]):
        share = np.searchsorted(np.sort(image, axis=None), image, side="right") / image.size
        assert distance(tw.equalize(image, out_dtype="f8"), share).max() < 1e-6
    image, grid = narrow(shape), tuple(min(4, length) for length in shape)
    assert distance(tw.clahe(image, 3, grid=4), clahe(image, 3, grid)).max() <= 1


@each(TILED)
def test_fine_and_uneven_grids(case):
    image = narrow((7, 11))
    assert_array_equal(case(image, grid=(50, 50)), case(image, grid=(7, 11)))
    assert case(g, grid=(2, 5)).shape == g.shape


@each()
@pytest.mark.parametrize("shape", [(0, 0), (0, 5), (4, 0, 3)])
def test_empty_in_empty_out(case, shape):
    result = case(np.empty(shape, "u2"), out_dtype="f4")
    assert (result.shape, result.dtype) == (shape, np.float32)


@each(TILED, lambda case: not case.method.is_spatial)
def test_tiles_are_symmetric(case):
    def ramp(rows):
        return np.tile(np.arange(256, dtype="u1"), (rows, 1))

    short, tall = case(ramp(64)), case(ramp(65))
    assert distance(short, tall[:64]).max() <= 2
    assert distance(tall, tall[0]).max() <= 1
    photo = data.camera()[::3, ::3][:161, :139]
    assert distance(case(photo[::-1]), case(photo)[::-1]).max() <= 2
    # Its gate looks only to the left.
    if case.name != "gated_equalize":
        assert distance(case(photo[:, ::-1]), case(photo)[:, ::-1]).max() <= 2


def layouts(image, tmp_path):
    yield np.flip(np.flip(image).copy())
    yield np.asfortranarray(image)
    yield np.repeat(image, 3, axis=1)[:, ::3]
    yield image.astype(image.dtype.newbyteorder())
    padded = np.zeros(image.shape, [("pad", "u1"), ("value", image.dtype)])
    padded["value"] = image
    yield padded["value"]
    yield np.frombuffer(b"\0" + image.tobytes(), image.dtype, offset=1).reshape(image.shape)
    image.tofile(tmp_path / "raw")
    yield np.memmap(tmp_path / "raw", image.dtype, "r", shape=image.shape)


@each()
@pytest.mark.parametrize("dtype", ["u1", "i2", "f4"])
@pytest.mark.parametrize("shape", [(21, 70), (9, 40, 3)])
def test_any_memory_layout(case, dtype, shape, tmp_path):
    image = in_type(narrow(shape), dtype)
    expected = case(image)
    for view in layouts(image, tmp_path):
        result = case(view)
        assert type(result) is np.ndarray
        assert_array_equal(result, expected)
        assert_array_equal(view, image)
        if view.flags.writeable:
            assert case(view, out=view) is view
            assert_array_equal(view, expected)
            view[...] = 0
            assert_array_equal(case(image, out=view), expected)
    repeated = np.broadcast_to(image[:1], shape)
    assert_array_equal(case(repeated), case(repeated.copy()))
    shared = np.concatenate([image, image[:1]])
    assert_array_equal(case(shared[:-1], out=shared[1:]), expected)


@each()
@pytest.mark.parametrize("dtype", TYPES)
def test_every_type_in_and_out(case, dtype):
    image = in_type(g[:20, :20], dtype)
    assert case(image).dtype == image.dtype
    expected = case(g, out_dtype="f8")
    result = case(g, out_dtype=dtype)
    low, high = (0, 1) if result.dtype.kind == "f" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
    assert distance((result.astype(float) - low) / (high - low), expected).max() < 1.6 / 255


# `document` takes the orange for paper, and `tone_map` for linear light, whose numbers it encodes.
@each(where=lambda case: case.name not in ("document", "tone_map"))
def test_hue_is_kept(case):
    # From dark to bright, so that every curve leaves some pixels with colour to judge.
    tones = np.random.default_rng(0).integers(20, 159, (32, 32, 1))
    orange = (tones * np.array([1.6, 0.9, 0.25])).astype("u1")
    if case.name in ("auto", "photo"):  # They leave what spans the range as it is.
        orange //= 2
    result = case(orange, color="luminance")
    shift, chroma = hue_shift(orange, result), hue(result)[1]
    assert (result != orange).any(axis=-1).sum() >= 50
    # The angle means little near grey, so every pixel is held to its hue by distance.
    assert (2 * chroma * np.sin(np.radians(shift) / 2)).max() <= 1.5
    if case.name == "threshold":
        white = orange @ LUMA > 115.5
        assert distance(result, 255 * white[..., None]).max() <= 1
    else:
        vivid = chroma > 30
        assert vivid.sum() >= 50
        assert shift[vivid].max() < 2
    assert_array_equal(
        case(orange[..., ::-1], color="luminance", channel_order="bgr")[..., ::-1], result
    )


@each()
@pytest.mark.parametrize("channels", [2, 4])
def test_alpha_passes_through(case, channels):
    image = narrow((20, 40, channels))
    result = case(image)
    assert_array_equal(result[..., -1], image[..., -1])
    assert_array_equal(result[..., :-1], case(image[..., :-1].copy()))
    assert_array_equal(case(image, out_dtype="u2")[..., -1], image[..., -1].astype("u2") * 257)


@each()
@pytest.mark.parametrize("bands", [2, 4, 6])
def test_no_band_is_dropped(case, bands):
    image = (
        narrow((bands, 20, 30)).astype("u2") * np.arange(1, bands + 1, dtype="u2")[:, None, None]
    )
    result = case(image, channel_axis=0, color="channels")
    assert_array_equal(result, [case(band) for band in image])


@each(where=lambda case: "window" not in dict(case.scope))
def test_a_volume(case):
    volume = narrow((16, 16, 4))
    result = case(volume, channel_axis=None)
    assert result.shape == volume.shape
    assert not np.array_equal(result[..., 3], volume[..., 3]) or case.name == "black_white_stretch"
    with pytest.raises(ValueError, match="channel_axis=None"):
        case(narrow((16, 16, 5)))


def test_a_masked_float16_array_raises_no_warning():
    image = np.ma.MaskedArray(np.arange(4, dtype="f2").reshape(2, 2), [[0, 1], [0, 0]])
    assert tw.equalize(image).tolist()[1] == [np.float16(2 / 3), 1]


def test_more_than_2_to_the_32_pixels():
    row = np.full(2**16, 7, "u1")
    row[0] = 9
    counts = tw.histogram(np.broadcast_to(row, (2**16 + 3, 2**16))).counts
    assert counts[7] == (2**16 + 3) * (2**16 - 1) > 2**32
    assert counts[9] == 2**16 + 3


@each_curve
def test_a_curve_is_shared_by_threads_and_pickled(case):
    curve = case.fit(g)
    expected = case(g)
    assert_array_equal(pickle.loads(pickle.dumps(curve))(g), expected)
    with ThreadPoolExecutor(4) as pool:
        for result in pool.map(curve, [g] * 8):
            assert_array_equal(result, expected)


@needs_posix
def test_the_pool_serves_concurrent_callers_and_a_forked_child():
    tw.set_threads(3)
    large = narrow((900, 1100))
    curve = tw.fit(large, "clahe")
    expected = curve(large)
    with ThreadPoolExecutor(4) as pool:
        assert all(np.array_equal(result, expected) for result in pool.map(tw.clahe, [large] * 12))
    child = multiprocessing.get_context("fork").Process(
        target=lambda: sys.exit(not np.array_equal(curve(large), expected))
    )
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child.start()
    child.join(60)
    child.kill()
    assert child.exitcode == 0


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"grid": (0, 0)}, "grid"),
        ({"grid": (2, 2, 2)}, "grid"),
        ({"grid": 2.5}, "grid"),
        ({"grid": (10**6, 10**6)}, "limit of 65536"),
        ({"window": 4}, "window"),
        ({"window": 10**9 + 1}, "at most 1023"),
        ({"sharpen": 1}, "no option 'sharpen'.*mask"),
        ({"mask": np.ones((3, 3), bool)}, r"mask.*\(64, 64\)"),
        ({"mask": np.ones(g.shape)}, "mask must be boolean"),
        ({"out": np.empty((3, 3), "u1")}, r"out.*\(64, 64\)"),
        ({"out": g}, "out must be writable"),
        ({"out": [1]}, "out must be"),
        ({"out": np.empty(g.shape, "u1"), "out_dtype": "f4"}, "out_dtype"),
        ({"out_dtype": bool}, "out_dtype"),
        ({"out_dtype": "nonsense"}, "out_dtype"),
        ({"out_range": (0, 300)}, "out_range"),
        ({"in_range": (5, 5)}, "in_range"),
        ({"in_range": (0, np.nan)}, "in_range"),
        ({"bits": 9}, "bits"),
        ({"nodata": "none"}, "nodata"),
        ({"nodata": 200, "out_dtype": "i1"}, "nodata=200"),
        ({"color": "hsv"}, "color.*luminance"),
        ({"channel_order": "grb"}, "channel_order"),
        ({"channel_axis": 2}, "channel_axis"),
    ],
)
def test_bad_options_are_named(options, named):
    with pytest.raises((ValueError, TypeError), match=named):
        tw.equalize(g, **options)


@each(WHOLE)
def test_every_method_checks_its_options(case):
    takes = (
        inspect.signature(getattr(tw, case.name)).parameters if case.name != "auto" else ["grid"]
    )
    for options, named in [
        ({"in_range": (5, 5)}, "in_range"),
        ({"mask": np.ones((3, 3), bool)}, r"mask.*\(64, 64\)"),
        ({"out": g}, "out must be writable"),
        ({"sharpen": 1}, "no option 'sharpen'.*mask"),
        ({"grid": (10**6, 10**6)}, "limit of 65536" if "grid" in takes else "no option 'grid'"),
        ({"window": 10**9 + 1}, "at most 1023" if "window" in takes else "no option 'window'"),
    ]:
        with pytest.raises((ValueError, TypeError), match=named):
            case(g, **options)


@each(WHOLE)
def test_bad_parameters_and_data_are_named(case):
    for name in case.method.parameters:
        for value in (np.nan, "text", object()):
            with pytest.raises((ValueError, TypeError), match=name):
                case(g, **{name: value})
    for dtype in (complex, bool, object):
        with pytest.raises(TypeError, match="image must have an integer or floating-point type"):
            case(g.astype(dtype))


def test_absurd_level_counts_are_refused():
    with pytest.raises(ValueError, match="limit is 16777216"):
        tw.Histogram(np.broadcast_to(1, 2**40))
    with pytest.raises(ValueError, match="clip_limit must be a number that is above 0"):
        tw.clahe(g, -1)


@each(WHOLE)
def test_pillow_images_and_lists(case):
    colour = Image.fromarray(narrow((8, 8, 3)))
    palette = colour.quantize(16)
    arguments = case.arguments(g)
    assert_array_equal(tw.enhance(Image.fromarray(g), case.name, **arguments), case(g))
    assert_array_equal(
        tw.enhance(palette, case.name, **arguments), case(np.asarray(palette.convert("RGB")))
    )
    floats = REFERENCE / 255
    assert_array_equal(
        tw.enhance(floats.tolist(), case.name, **case.arguments(floats)), case(floats)
    )


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_no_channel_of_an_invalid_pixel_is_counted(dtype):
    rng = np.random.default_rng(0)
    image = rng.integers(90, 150, (64, 64, 3))
    image[:20] = 255, 0, 0
    image = in_type(image.astype("u1"), dtype)
    expected = tw.enhance(image, mask=image.all(axis=2))[20:]
    # With nodata, black gives way to the next value.
    assert distance(tw.enhance(image, nodata=0)[20:], expected).max() <= (
        1e-30 if dtype == "f4" else 1
    )
    assert_array_equal(tw.enhance(np.ma.masked_equal(image, 0))[20:], expected)
    if dtype == "f4":
        assert_array_equal(tw.enhance(np.where(image == 0, np.nan, image))[20:], expected)


def test_an_array_like_keeps_its_mask():
    masked = np.ma.masked_less(g, 110)

    class Wrapper:
        def __array__(self, dtype=None, copy=None):
            return masked

    result = tw.equalize(Wrapper())
    assert_array_equal(result.mask, masked.mask)
    assert_array_equal(result.data, tw.equalize(masked).data)
