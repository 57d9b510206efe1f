"""compat.cv2 against OpenCV."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from skimage import data

import tonewright as tw
from tests.compat.images import REAL_FILES, assert_identical, images, on_x86, read, shapes
from tonewright import _core
from tonewright.compat import cv2 as ours

GREY = np.random.default_rng(0).integers(0, 256, (6, 8), np.uint8)
DEEP = GREY.astype(np.uint16) * 200
TABLE = np.random.default_rng(1).permutation(256).astype(np.uint8)
CALLS = {
    "equalizeHist": lambda module, src, dst=None: module.equalizeHist(src, dst=dst),
    "LUT": lambda module, src, dst=None: module.LUT(src, TABLE, dst=dst),
    "CLAHE": lambda module, src, dst=None: module.createCLAHE(2, (2, 2)).apply(src, dst=dst),
}
each_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


def clahe(module, image, clip_limit=2.0, grid=(8, 8), shift=0):
    made = module.createCLAHE(clipLimit=clip_limit, tileGridSize=grid)
    made.setBitShift(bitShift=shift)
    return made.apply(image)


def assert_same_on_every_target(call):
    expected = call(cv2)
    for target in _core.available_targets():
        _core.set_target(target)
        assert_identical(call(ours), expected)


@settings(max_examples=200)
@given(images(["u1"], shapes(90, 150)))
def test_equalize_hist(image):
    assert_same_on_every_target(lambda module: module.equalizeHist(image))


@on_x86
@pytest.mark.parametrize(("dtype", "finest"), [("u1", 20), ("u2", 5)])
@settings(max_examples=300)
@given(draws=st.data())
def test_clahe(dtype, finest, draws):
    grid = draws.draw(shapes(finest, finest))
    dividing = shapes(30, 70).map(lambda tile: (tile[0] * grid[1], tile[1] * grid[0]))
    image = draws.draw(images([dtype], shapes(5, 5) | shapes(150, 300) | dividing))
    limit = draws.draw(st.sampled_from([-1, 0, 0.01, 2, 40, 5000]) | st.floats(0, 10))
    shift = draws.draw(st.just(0) | st.integers(0, 8 * image.itemsize))
    assert_same_on_every_target(lambda module: clahe(module, image, limit, grid, shift))


@on_x86
@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.parametrize("grid", [(1, 1), (8, 8), (3, 11), (97, 101)])
def test_large_images(threads, grid):
    tw.set_threads(threads)
    image = np.tile(data.camera(), (2, 2))[:1000, :1016]
    assert_identical(ours.equalizeHist(image), cv2.equalizeHist(image))
    assert_identical(ours.LUT(image, TABLE), cv2.LUT(image, TABLE))
    assert_identical(clahe(ours, image, 3, grid), clahe(cv2, image, 3, grid))
    deep, shift = image * np.uint16(256) + image[::-1], 6 if grid[0] > 8 else 0
    assert_identical(clahe(ours, deep, 300, grid, shift), clahe(cv2, deep, 300, grid, shift))


@on_x86
@pytest.mark.parametrize("path", REAL_FILES, ids=lambda path: path.name)
def test_real_images(path):
    image = read(path)
    if image.ndim == 3:
        image = image[..., 1] if image.shape[2] == 3 else image[len(image) // 2]
    if image.dtype not in (np.uint8, np.uint16):
        image = (
            np.nan_to_num(image.astype(float) - np.nanmin(image)).clip(0, 65535).astype(np.uint16)
        )
    assert_same_on_every_target(lambda module: clahe(module, image))
    if image.dtype == np.uint8:
        assert_same_on_every_target(lambda module: module.equalizeHist(image))


@settings(max_examples=200)
@given(
    images(
        ["u1", "i1", "u2", "i2"], shapes(70) | shapes(9, 70) | shapes(9, 9, 5) | shapes(*[3] * 4)
    ),
    st.sampled_from("?BbHhIiLlefd"),
    st.booleans(),
)
def test_lut(image, entry_type, per_channel):
    channels = image.shape[2] if per_channel and image.ndim == 3 else 1
    shape = (1, 256**image.itemsize, channels)
    table = np.random.default_rng(0).integers(0, 120, shape).astype(entry_type)
    assert_same_on_every_target(lambda module: module.LUT(image, table))


@each_call
@pytest.mark.parametrize("src", [GREY[0], GREY[..., None], np.ma.array(GREY), GREY[:0]])
def test_unusual_sources(call, src):
    assert_identical(call(ours, src), call(cv2, src))


@each_call
@pytest.mark.parametrize(
    "make",
    [
        GREY.copy,
        DEEP.copy,
        GREY.T.copy,
        GREY[..., None].copy,
        lambda: np.zeros((6, 20), "u1")[:, :8],
    ],
)
def test_dst_is_used_if_it_fits(call, make):
    our_dst, their_dst = make(), make()
    our_result, their_result = call(ours, GREY, our_dst), call(cv2, GREY, their_dst)
    assert (our_result is our_dst) == (their_result is their_dst)
    assert_identical(our_result, their_result)
    assert_identical(our_dst, their_dst)


@each_call
@pytest.mark.parametrize("offset", [0, 1, 40])
def test_dst_may_overlap_src(call, offset):
    image = data.camera()
    src, dst = image[:400], image[offset : offset + 400]
    expected = call(ours, src.copy())
    assert call(ours, src, dst) is dst
    assert_identical(dst, expected)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda m: m.equalizeHist(DEEP), "uint8"),
        (lambda m: m.equalizeHist(GREY > 3), "uint8"),
        (lambda m: m.equalizeHist(np.dstack([GREY] * 3)), "one channel"),
        (lambda m: m.equalizeHist(GREY.tolist()), "NumPy array"),
        (lambda m: m.equalizeHist(GREY, GREY.copy()[::-1]), "dst"),
        (lambda m: m.equalizeHist(GREY, np.broadcast_to(GREY, GREY.shape)), "read-only"),
        (lambda m: m.LUT(GREY, TABLE[:200]), "256 entries"),
        (lambda m: m.LUT(DEEP, TABLE), "65536"),
        (lambda m: m.LUT(GREY, np.dstack([TABLE] * 3)), "one channel"),
        (lambda m: m.LUT(GREY, TABLE.astype(complex)), "lut"),
        (lambda m: m.LUT(GREY.astype("f4"), TABLE), "integers"),
        (lambda m: m.LUT(np.zeros((2, 2, 600), "u1"), TABLE), "channels"),
        (lambda m: clahe(m, DEEP.astype("i2")), "uint16"),
        (lambda m: clahe(m, GREY, grid=(-2, -2)), "tileGridSize"),
        (lambda m: clahe(m, GREY[:, :0]), "empty"),
    ],
)
def test_both_refuse(call, cause):
    with pytest.raises(cv2.error):
        call(cv2)
    with pytest.raises(ours.error, match=cause):
        call(ours)


@pytest.mark.parametrize("module", [cv2, ours])
def test_settings(module):
    made = module.createCLAHE()
    assert (made.getClipLimit(), made.getTilesGridSize(), made.getBitShift()) == (40, (8, 8), 0)
    made.setClipLimit(np.float32(3))
    made.setTilesGridSize(np.array([2, 5]))
    made.setBitShift(4)
    made.collectGarbage()
    assert (made.getClipLimit(), made.getTilesGridSize(), made.getBitShift()) == (3, (2, 5), 4)
    for arguments in [("2",), (True,), (2, 8), (2, (2.0, 2)), (2, (2, 2, 2))]:
        with pytest.raises(TypeError, match=r"clipLimit|tileGridSize"):
            module.createCLAHE(*arguments)


@pytest.mark.parametrize(
    "arguments",
    [{"grid": (0, 0)}, {"grid": (2**30, 2**30)}, {"grid": (2**40, 1)}, {"shift": -1}, {"shift": 9}],
)
def test_we_raise_where_opencv_crashes(arguments):
    with pytest.raises(ours.error, match=r"tileGridSize|bitShift"):
        clahe(ours, GREY, **arguments)


def test_we_saturate_where_opencv_wraps():
    assert_identical(clahe(ours, GREY, np.inf, (2, 2)), clahe(cv2, GREY, 0, (2, 2)))
    assert (ours.LUT(GREY, np.full(256, 2**40)) == 2**31 - 1).all()


def test_clahe_is_shared_and_pickled():
    made = ours.createCLAHE(3, (4, 6))
    made.setBitShift(1)
    frames = [np.roll(data.camera(), 37 * k)[: 300 + k] for k in range(16)]
    copy = pickle.loads(pickle.dumps(made))
    with ThreadPoolExecutor(4) as pool:
        for frame, result in zip(frames, pool.map(made.apply, frames), strict=True):
            assert_identical(result, clahe(ours, frame, 3, (4, 6), 1))
            assert_identical(result, copy.apply(frame))


def test_the_originals_are_not_imported():
    code = (
        "import sys; from tonewright import compat; compat.cv2, compat.skimage; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "tonewright.compat.skimage" in loaded
    assert not {"cv2", "skimage", "scipy", "PIL"} & set(loaded)
