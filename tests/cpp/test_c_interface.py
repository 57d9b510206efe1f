"""The C interface of the shared library gives Python's results, and refuses what is wrong."""

import ctypes
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from ctypes import byref, c_int, c_size_t, c_void_p
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import tonewright as tw
from tests.cpp import c_library
from tests.cpp.c_library import array_of, doubles, format_of, integers, picture_of
from tests.cpp.driving import TYPES
from tests.cpp.methods import METHODS, dull, parameters, stack

PATH = os.environ.get("TONEWRIGHT_LIBRARY")
pytestmark = pytest.mark.skipif(not PATH, reason="make test builds the shared library")

ROOT = Path(__file__).parents[2]
FILES = [
    path
    for path in sorted((ROOT / "tests/fixtures").glob("version_*.json"))
    if path.stem not in ("version_1_pixels", "version_1_results")
]
IMAGE = dull()
MASK = np.random.default_rng(0).random(IMAGE.shape) < 0.7
assert_same = partial(assert_array_equal, strict=True)
each_method = pytest.mark.parametrize("method", METHODS)


@pytest.fixture
def c():
    library = c_library.Library(PATH)
    yield library
    library.destroy_all()


@pytest.fixture
def curve(c):
    return c.curves("equalize", IMAGE)[0]


@pytest.fixture
def saved(c, curve, tmp_path):
    """A curve's file. It skips the test if the library has none."""
    try:
        c("curve_save", curve, tmp_path / "curve.json")
    except c_library.StatusError as error:
        if error.status != c_library.UNSUPPORTED:
            raise
        pytest.skip(str(error))
    return tmp_path / "curve.json"


def fails(message, status=c_library.INVALID_ARGUMENT):
    return pytest.raises(
        c_library.StatusError, match=message, check=lambda error: error.status == status
    )


def assert_like_python(c, method, image, **options):
    assert_same(c.result(method, image, **options), tw.enhance(image, method, **options))


def assert_same_curves(c, handle, expected):
    channels = list(expected) if isinstance(expected, tw.ChannelCurves) else [expected]
    assert c.number("curve_channels", handle) == len(channels)
    for channel, each in enumerate(channels):
        assert_same(c.numbers("curve_levels", handle, channel), each.levels)
        assert_same(c.numbers("curve_values", handle, channel), each.values.ravel())


def test_both_sides_have_the_same_methods(c):
    with fails(f"^method must be one of {', '.join(sorted(METHODS))}, not 'joint_octm'$"):
        c.settings("joint_octm")


@each_method
@pytest.mark.parametrize("channels", [1, 3])
def test_every_method_and_type(c, method, channels):
    for dtype in TYPES:
        assert_like_python(c, method, dull(dtype, channels), **parameters(method, dtype))


@each_method
def test_batches_masks_and_ranges(c, method):
    images, given = stack("u2", 3), parameters(method, "u2")
    assert_like_python(c, method, images, batch_axis=0, mask=MASK, **given)
    assert_like_python(c, method, images[0], out_dtype="float32", amount=0.6, threads=1, **given)
    ranges = [(0, 40000), (5000, 30000), (4000, 60000)]
    assert_like_python(c, method, images[0], color="channels", in_range=ranges, **given)


@each_method
def test_volumes(c, method):
    volume, given = stack("u2"), {"channel_axis": None, **parameters(method, "u2")}
    try:
        expected = tw.enhance(volume, method, **given)
    except ValueError as refusal:
        message = str(refusal)
    else:
        return assert_same(c.result(method, volume, **given), expected)
    with fails(None) as caught:
        c.result(method, volume, **given)
    assert str(caught.value) == message


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("clahe", {"grid": None}),
        ("clahe", {"grid": (2, 3), "blend_tiles": False, "sample": 900}),
        ("clahe", {"window": 9, "clip_limit": np.inf}),
        ("equalize", {"window": (5, 11), "channel_order": "bgr"}),
        ("clahe", {"luma": "bt2020", "in_range": (30000, 7000)}),
        ("equalize", {"bits": 15, "nodata": 9000, "out_range": (10, 100)}),
        ("equalize", {"channel_axis": 0, "color": "linked", "in_range": (7000.5, 30000)}),
        ("equalize", {"batch_axis": (0, -1)}),
        ("octm", {"max_slope": None, "max_mean_shift": None}),
        ("bit_planes", {"planes": 13}),
        ("soft_equalize", {"norm": "l1"}),
        ("stretch", {"sigmas": 1.5}),
        ("match", {"reference": stack("f4", 3)[3, ::2], "color": "channels"}),
        ("match", {"reference": stack("u2")[3], "window": 7}),
    ],
)
def test_each_kind_of_value(c, method, options):
    image = stack("u2", 3) if "batch_axis" in options else dull("u2", 3)
    assert_like_python(c, method, image, **options)


@pytest.mark.parametrize(("method", "name"), [("warp", "importance"), ("hillock", "delta")])
def test_weights(c, method, name):
    for weights in (stack("f4")[3], stack("u1")):
        expected = tw.enhance(stack(), method, batch_axis=0, **{name: weights})
        assert_same(c.result(method, stack(), weights=weights, batch_axis=0), expected)


def test_a_plan_needs_neither_its_settings_nor_its_reference(c):
    reference, out = stack()[1], np.zeros_like(IMAGE)
    expected, settings = tw.match(IMAGE, reference), c_void_p()
    c("settings_create", "match", byref(settings))
    c("settings_set_reference", settings, reference)
    plan = c.make("plan_create", settings, format_of(IMAGE))
    c.raw.tw_settings_destroy(settings)
    reference[:] = 0
    c("plan_run", plan, IMAGE, out, None, None)
    assert_same(out, expected)


@pytest.mark.parametrize("channels", [1, 3, 5])
@pytest.mark.parametrize("describe", [picture_of, array_of])
def test_padded_and_flipped_rows_in_place(c, describe, channels):
    image = dull("u2", channels)
    block = np.full((60, 70, *image.shape[2:]), 0xABCD, "u2")
    wanted, axis = block.copy(), {"channel_axis": 2} if channels == 5 else {}
    block[::-1, :67], wanted[::-1, :67] = image, tw.clahe(image, **axis)
    array = describe(block[::-1, :67])
    plan = c.plan("clahe", array, **axis if describe is array_of else {})
    c("plan_run", plan, array, array, None, None)
    assert_same(block, wanted)


def test_dense_arrays_need_no_strides(c):
    image, out = dull("u2", 3), np.zeros((60, 67, 3), "u2")
    arrays = array_of(image, strides=None), picture_of(out, row_stride=0)
    c("plan_run", c.plan("clahe", image), *arrays, None, None)
    assert_same(out, tw.clahe(image))


def test_empty_images_and_batches(c):
    assert c.result("clahe", np.zeros((0, 5), "u1")).shape == (0, 5)
    assert c.curves("clahe", np.zeros((0, 5, 5), "u1"), 0, batch_axis=0) == []


def test_an_empty_image_may_have_any_strides(c):
    image = array_of(np.zeros((0, 5, 3), "u1"), strides=integers([-(2**63)] * 3))
    c("plan_run", c.plan("equalize", image, color="linked"), image, image, None, None)


@pytest.mark.parametrize("options", [{}, {"grid": (2, 3)}, {"color": "channels"}, {"amount": 0.5}])
@pytest.mark.parametrize("dtype", ["u1", "i2", "f4"])
def test_a_curve_for_each_image(c, dtype, options):
    images = stack(dtype, 3)
    handles = c.curves("octm", images, 4, mask=MASK, batch_axis=0, **options)
    for handle, image in zip(handles, images, strict=True):
        expected = tw.fit(image, "octm", mask=MASK, **options)
        assert_same_curves(c, handle, expected)
        assert_same(c.result(handle, dull("u2", 3)), expected(dull("u2", 3)))


def test_a_curve_from_weighted_pixels(c):
    (handle,) = c.curves("warp", IMAGE, weights=stack("f4")[3])
    assert_same_curves(c, handle, tw.fit(IMAGE, "warp", importance=stack("f4")[3]))


@pytest.mark.parametrize("ranges", [(None, None), ((0, 200), (0, 4))])
def test_a_curve_from_values(c, ranges):
    values = [0, 2.5, 3, 3.2, 4]
    handle = c.make("curve_create", doubles(values), 5, *map(doubles, ranges))
    expected = tw.Curve(values, in_range=ranges[0], out_range=ranges[1])
    assert_same_curves(c, handle, expected)
    assert_same(c.result(handle, IMAGE, out_dtype="uint16"), expected(IMAGE, out_dtype="uint16"))


@pytest.mark.parametrize("options", [{}, {"grid": (2, 3)}, {"color": "channels"}])
@pytest.mark.parametrize("dtype", TYPES, ids=str)
def test_a_histogram_for_each_image(c, dtype, options):
    images = stack(dtype, 3)
    handles = c.histograms(images, 4, mask=MASK, batch_axis=0, **options)
    for handle, image in zip(handles, images, strict=True):
        expected = tw.histogram(image, mask=MASK, **options)
        channels = expected if "color" in options else [expected]
        assert c.number("histogram_channels", handle) == len(channels)
        for channel, each in enumerate(channels):
            assert_array_equal(c.numbers("histogram_levels", handle, channel), each.levels)
            assert_array_equal(c.numbers("histogram_counts", handle, channel), each.counts.ravel())


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_released_curve_files(c, saved, path):
    handle, expected = c.make("curve_load", path), tw.load(path)
    image = dull("u1", 3 if isinstance(expected, tw.ChannelCurves) else 1)
    assert_same_curves(c, handle, expected)
    assert_same(c.result(handle, image), expected(image))
    c("curve_save", handle, saved)
    expected.save(saved.with_name("python.json"))
    assert json.loads(saved.read_text()) == json.loads(saved.with_name("python.json").read_text())


@pytest.mark.parametrize("method", sorted({*METHODS} - {"document", "hillock", "photo"}))
def test_curve_files_go_both_ways(c, saved, method):
    path = saved.with_name("kurve \N{LATIN SMALL LETTER U WITH DIAERESIS}.json")
    for dtype in ("u1", "f4"):
        image, given = dull(dtype, 3), parameters(method, dtype)
        expected = tw.enhance(image, method, **given)
        c("curve_save", c.curves(method, image, **given)[0], path)
        assert_same(tw.load(path)(image), expected)
        tw.fit(image, method, **given).save(path)
        assert_same(c.result(c.make("curve_load", path), image), expected)


def test_a_curve_keeps_its_luma(c, saved):
    image = dull("u1", 3)
    expected = tw.equalize(image, luma="bt709")
    assert (expected != tw.equalize(image)).any()
    fitted = c.curves("equalize", image, luma="bt709")[0]
    c("curve_save", fitted, saved)
    for handle in (fitted, c.make("curve_load", saved)):
        assert_same(c.result(handle, image), expected)


def test_a_file_for_long_double_gives_float64(c, saved):
    saved.write_text(saved.read_text().replace('"out_dtype":"uint8"', '"out_dtype":"float128"'))
    assert c.result(c.make("curve_load", saved), IMAGE).dtype == "f8"


def test_a_file_as_an_editor_saves_it(c, saved, curve):
    text = json.dumps(json.loads(saved.read_text()), indent=2, sort_keys=True)
    saved.write_bytes(text.replace("\n", "\r\n").encode("utf-8-sig"))
    assert_same(c.result(c.make("curve_load", saved), IMAGE), c.result(curve, IMAGE))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:200], "truncated"),
        (lambda text: "", "truncated"),
        (lambda text: text + "}", "not JSON"),
        (lambda text: "[" * 100_000, "not JSON"),
        (lambda text: '["' + "x" * 100_000, "not JSON"),
        (lambda text: "[" * 100_000 + "]" * 100_000, "not a Tonewright curve"),
        (lambda text: text.replace('"version":1', '"version":4'), "version 4.*newer"),
        (lambda text: text.replace('"values"', '"other"'), "lacks the entry 'values'"),
        (lambda text: text.replace('"values":[', '"values":[null,'), "values must be"),
        (lambda text: text.replace('"values":[', '"values":[1e999,'), "not JSON"),
        (lambda text: text.replace('"grid":[]', '"grid":[7]'), "grid"),
        (lambda text: text.replace("uint8", "uint7"), "in_dtype"),
    ],
)
def test_damaged_files(c, saved, damage, message):
    saved.write_text(damage(saved.read_text()))
    with fails(f"cannot load .*curve.json: .*{message}"):
        c.make("curve_load", saved)


def test_paths_that_cannot_be_used(c, saved, curve):
    for path in (saved.parent, saved.parent / "no/such.json", "", "\N{EURO SIGN}" * 3000):
        with fails("(?s)^cannot read .*: [A-Z]", c_library.FILE_ERROR) as caught:
            c.make("curve_load", path)
        assert "\N{REPLACEMENT CHARACTER}" not in str(caught.value)
        with fails("^cannot write", c_library.FILE_ERROR):
            c("curve_save", curve, path)
    with fails("only Python writes"):
        c("curve_save", curve, saved.with_suffix(".CUBE"))
    assert list(saved.parent.iterdir()) == [saved]


def test_a_failed_write_leaves_the_old_file_and_no_other(saved):
    script = """if True:
        import ctypes, resource, sys
        library, path, curve = ctypes.CDLL(sys.argv[1]), sys.argv[2].encode(), ctypes.c_void_p()
        assert library.tw_curve_load(path, ctypes.byref(curve)) == 0
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
        print(library.tw_curve_save(curve, path), library.tw_curve_save(curve, path + b".new"))
    """
    before = saved.read_bytes()
    printed = subprocess.check_output([sys.executable, "-c", script, PATH, saved], text=True)
    assert printed.split() == [str(c_library.FILE_ERROR)] * 2
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("clahe", {"clip": 2}, "clahe has no option 'clip'; it takes clip_limit, grid"),
        ("clahe", {"clip_limit": np.nan}, "clip_limit must be"),
        ("clahe", {"clip_limit": "high"}, "clip_limit must be"),
        ("clahe", {"grid": 2.5}, "grid must be an integer"),
        ("clahe", {"grid": ()}, "grid must have at least one"),
        ("clahe", {"grid": 1e300}, "grid"),
        ("clahe", {"grid": 2, "window": 5}, "either grid or window"),
        ("clahe", {"blend_tiles": 1}, "blend_tiles must be True or False"),
        ("clahe", {"color": "hue"}, "color must be one of"),
        ("clahe", {"out_dtype": "uint7"}, "out_dtype must be"),
        ("clahe", {"mask": 1}, "mask must be an array that is passed with the image"),
        ("clahe", {"reference": IMAGE}, "clahe takes no reference"),
        ("gamma", {}, "gamma needs gamma"),
        ("match", {}, "match needs reference"),
        ("match", {"reference": array_of(IMAGE, data=None)}, "reference.data is null"),
        ("piecewise", {"points": (1, 2)}, "points must be pairs"),
    ],
)
def test_bad_settings(c, method, options, message):
    with fails(message):
        c.plan(method, IMAGE, **options)


@pytest.mark.skipif(np.dtype("g").itemsize == 8, reason="long double is float64 here")
def test_long_double_is_only_for_python(c):
    with fails("out_dtype"):
        c.plan("clahe", IMAGE, out_dtype="float128")


def test_a_refused_value_leaves_the_earlier_one(c):
    settings, out = c.settings("clahe", clip_limit=4), np.zeros_like(IMAGE)
    with fails("clip_limit"):
        c.set(settings, "clip_limit", -1)
    with fails("at most 2\\^24"):
        c("settings_set_numbers", settings, "grid", doubles([2]), -1)
    c("plan_run", c.make("plan_create", settings, format_of(IMAGE)), IMAGE, out, None, None)
    assert_same(out, tw.clahe(IMAGE, clip_limit=4))


@pytest.mark.parametrize("name", ["image", "out", "mask", "weights"])
@pytest.mark.parametrize(
    ("describe", "changes", "message"),
    [
        *((array_of, {"struct_size": size}, "struct_size") for size in (0, 16, 33, 2**20)),
        *((array_of, {"type": kind}, "type must be one of") for kind in (0, 12, -(2**31))),
        *((array_of, {"axes": axes}, "axes must be") for axes in (0, -1, 65)),
        (array_of, {"data": None}, "data is null"),
        (array_of, {"shape": None}, "shape is null"),
        (array_of, {"shape": integers([60, -1])}, "negative"),
        (array_of, {"shape": integers([60, 66])}, "must have the .* shape"),
        (array_of, {"strides": integers([1, 1])}, "overlap"),
        (array_of, {"strides": integers([-(2**63), 1])}, "too large"),
        (array_of, {"rows": 60}, "either"),
        (picture_of, {"channels": 0}, "channels must be at least 1"),
        (picture_of, {"row_stride": 66}, "row_stride must be at least 67 bytes"),
        (picture_of, {"columns": 2**62, "channels": 4, "row_stride": 0}, "stride"),
    ],
)
def test_a_bad_array_is_named_and_nothing_is_written(c, name, describe, changes, message):
    out = np.full_like(IMAGE, 7)
    arrays = {"image": IMAGE, "out": out, "mask": MASK, "weights": IMAGE}
    arrays[name] = describe(arrays[name], **changes)
    with fails(f"^({name}{'|importance' * (name == 'weights')}).*{message}"):
        c("plan_run", c.plan("warp", IMAGE), *arrays.values())
    assert (out == 7).all()


def test_every_pointer_may_be_null_or_is_refused(c, curve, tmp_path):
    optional = {"mask", "weights", "in_range", "out_range"}
    room = (c_void_p * 1024)(*[7] * 1024)
    given = {"const tw_curve": curve, "const tw_format": format_of(IMAGE), "const tw_array": IMAGE}
    given |= {"const tw_plan": c.plan("warp", IMAGE), "const tw_histogram": c.histograms(IMAGE)[0]}
    given |= dict.fromkeys(["const tw_settings", "tw_settings"], c.settings("match"))
    given |= {"method": "clahe", "name": "grid", "word": "", "path": tmp_path / "curve.json"}
    given |= {"channel": 0, "capacity": 1024, "size_t count": 1, "pair_count": 1}
    given |= {"number": 1, "flag": 1, "int count": 0, "settle": 8, "follow_fades": 1}
    video = c.make("video_create", given["const tw_plan"], 8, 1)
    c("video_run", video, IMAGE, IMAGE.copy(), None)
    given |= dict.fromkeys(["const tw_video", "tw_video"], video)

    def valid(parameter):
        kind, name = parameter.rsplit(maxsplit=1)
        keys = (kind.removesuffix("*"), name, parameter)
        return next((given[key] for key in keys if key in given), room)

    for function, texts in c_library.declarations().items():
        texts = [text.strip() for text in texts]
        if function.endswith("destroy"):
            getattr(c.raw, f"tw_{function}")(None)
            continue
        for text in texts:
            name = text.split()[-1]
            if "*" in text and name not in optional:
                with fails(f"{name}.* null"):
                    c(function, *(None if each == text else valid(each) for each in texts))
    assert set(room) == {7}


def test_too_little_room_is_refused(c, curve):
    count, values, handles = c_size_t(7), np.zeros(255), (c_void_p * 3)(7, 7, 7)
    with fails("capacity must be at least 256"):
        c("curve_values", curve, 0, values.ctypes.data, 255, byref(count))
    with fails("channel must be 0"):
        c("curve_levels", curve, 1, None, 0, byref(count))
    with fails("count must be 4"):
        c("plan_fit", c.plan("clahe", stack(), batch_axis=0), stack(), None, None, handles, 3)
    assert (count.value, values.any(), list(handles)) == (7, False, [7, 7, 7])


def test_more_than_memory_can_hold(c):
    images = np.broadcast_to(IMAGE[:1, :1], (2**59, 1, 1))
    plan = c.plan("equalize", images, batch_axis=0)
    with fails("out of memory", c_library.OUT_OF_MEMORY):
        c("plan_fit", plan, images, None, None, (c_void_p * 1)(), 2**59)


def resized(struct, size, rest):
    """The struct as another version of the header has it, with `rest` after what both have."""
    block = ctypes.create_string_buffer(bytes(struct)[:size] + rest)
    c_size_t.from_buffer(block).value = size
    block.owner = struct
    return block


def test_structs_of_older_and_newer_headers(c):
    settings, array, like = c.settings("clahe"), array_of(IMAGE), format_of(IMAGE)
    junk, longer = b"\xff" * 64, ctypes.sizeof(array) + 16
    older = [
        resized(like, c_library.Format.rows.offset, junk),
        resized(array, c_library.Array.strides.offset, junk),
    ]
    newer = [resized(each, ctypes.sizeof(each) + 16, bytes(16) + junk) for each in (like, array)]
    for format_, image in (older, newer):
        plan, out = c.make("plan_create", settings, format_), np.zeros_like(IMAGE)
        c("plan_run", plan, image, out, None, None)
        assert_same(out, tw.clahe(IMAGE))
    with fails("image sets a field .* newer", c_library.UNSUPPORTED):
        c("plan_run", plan, resized(array, longer, bytes(15) + junk), out, None, None)
    with fails("format sets a field .* newer", c_library.UNSUPPORTED):
        c.make("plan_create", settings, resized(like, ctypes.sizeof(like) + 8, junk))


def test_threads_share_a_plan_but_not_their_errors(c):
    plan = c.plan("clahe", IMAGE)

    def work(image):
        out = np.zeros_like(image)
        c("plan_run", plan, image, out, None, None)
        assert c.raw.tw_last_error() == b""
        return out

    with fails("thread count"):
        c("set_threads", -1)
    with ThreadPoolExecutor(4) as pool:
        assert_same(np.array([*pool.map(work, stack())]), tw.clahe(stack(), batch_axis=0))
    assert b"thread count" in c.raw.tw_last_error()


def test_the_thread_count_and_the_version(c):
    usual, parts = c.number("get_threads"), [c_int() for _ in range(3)]
    c("set_threads", 3)
    assert c.number("get_threads") == 3
    c("set_threads", 0)
    assert c.number("get_threads") == usual
    c("version", *map(byref, parts))
    assert tw.__version__.startswith(".".join(str(part.value) for part in parts))
