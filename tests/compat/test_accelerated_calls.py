"""Random calls of OpenCV, scikit-image and Pillow, good and bad, with `accelerate` and without."""

import os
import platform

import cv2
import numpy as np
import pytest
from PIL import Image, ImageEnhance, ImageOps
from skimage import exposure

from tests.compat.outcomes import assert_unchanged_by_accelerating, laid_out, mostly, pick, picture

COUNT = int(os.environ.get("TONEWRIGHT_CALLS", 150))
# Elsewhere, some builds compute otherwise and are left alone.
SERVED = 0.15 if platform.machine() == "x86_64" else 0
ODD_NUMBERS = (None, True, "2", np.nan, np.inf, -1, 1e12, np.float32(1.3), np.uint8(7), [1])


def number(random, low, high):
    value = random.uniform(low, high)
    return mostly(random, pick(random, value, round(value, 1), round(value)), *ODD_NUMBERS)


def matrix(random, *dtypes, channels=((), (), (3,))):
    shape = *random.integers(1, pick(random, 9, 150, 450, 450), 2), *pick(random, *channels)
    shape = mostly(random, shape, shape[:1], (*shape[:2], 1), (0, 4), (2, 3, 4, 5), (3, 3, 5))
    dtype = mostly(random, pick(random, *dtypes), "i1", "i4", "i8", "f2", "f4", "f8", "?")
    return laid_out(random, picture(random, shape, dtype))


def with_dst(random, src, call):
    """The result, whether it is `dst`, and what `dst` and `src` then hold."""
    others = src, np.zeros_like(src), np.zeros(src.shape, "u1"), np.zeros((2, 2)), 1.5
    dst = None if random.random() < 0.7 else others[random.integers(len(others))]
    return lambda: ((result := call(dst)), result is dst, dst, src)


def equalize_hist(random):
    src = matrix(random, "u1", channels=[()])
    return with_dst(random, src, lambda dst: cv2.equalizeHist(src, dst=dst))


def look_up(random):
    src = matrix(random, "u1", "u1", "u2")
    length = mostly(random, 1 << min(8 * src.itemsize, 16), 255)
    shape = pick(random, (length,), (length,), (1, length), (length, 1), (1, length, 3), (16, 16))
    table = laid_out(random, picture(random, shape, pick(random, "u1", "u2", "f4", "f8", "i8")))
    return with_dst(random, src, lambda dst: cv2.LUT(src, table, dst))


def clahe(random):
    src = matrix(random, "u1", "u1", "u2", channels=[()])
    limit = mostly(random, random.uniform(0, 9), 0, -1, 1e9, np.inf, np.nan)
    made = cv2.createCLAHE(limit, random.integers(1, 5 if src.itemsize > 1 else 12, 2).tolist())
    return with_dst(random, src, lambda dst: made.apply(src, dst))


def convert_scale_abs(random):
    src = matrix(random, "u1", "u2", "i2")
    alpha, beta = number(random, -3, 3), number(random, -99, 99)
    if src.itemsize == 2 and type(alpha) is float:
        alpha /= 200
    return with_dst(random, src, lambda dst: cv2.convertScaleAbs(src, dst, alpha=alpha, beta=beta))


def normalize(random):
    src = matrix(random, "u1", "u2", "i2", "f4")
    if src.dtype == "f4" and src.size and src.flags.writeable and random.random() < 0.2:
        src.flat[random.integers(src.size)] = pick(random, np.nan, np.inf, 3e38, -3e38)
    alpha, beta = number(random, -9, 30), pick(random, 255, 1, 65535, number(random, 0, 999))
    options = {
        "norm_type": mostly(random, cv2.NORM_MINMAX, cv2.NORM_L2, cv2.NORM_INF, 99, 32.0),
        "dtype": mostly(random, int(random.integers(-1, 7)), cv2.CV_32FC3, cv2.CV_16F, None),
        "mask": mostly(random, None, picture(random, src.shape[:2], "u1") & 1),
    }
    return with_dst(random, src, lambda dst: cv2.normalize(src, dst, alpha, beta, **options))


def calc_hist(random):
    src = matrix(random, "u1", "u2", "f4")
    top = {"u1": 256, "u2": 65536}.get(src.dtype.str[1:], 1)
    ends = np.sort(random.uniform(-0.1, 1.1, 2) * top)
    ranges = pick(random, [0, top], (0, top), ends.tolist(), [*ends.round()])
    flags = picture(random, src.shape[:2], "u1") & 129
    arguments = (
        mostly(random, [src], (src,), [src, src], src),
        mostly(random, [int(random.integers(3 if src.shape[2:] else 1))], [5], [-1], [0.0]),
        mostly(random, pick(random, None, None, flags), flags > 0, flags[1:], flags / 2),
        mostly(random, [pick(random, 256, 256, 1, 49, 1000)], [], 256, np.array([9])),
        mostly(random, ranges, [9, 2], [0], [], np.array([0, 9])),
    )
    return lambda: cv2.calcHist(*arguments)


@pytest.mark.parametrize(
    "make_call", [equalize_hist, look_up, clahe, convert_scale_abs, normalize, calc_hist]
)
def test_opencv(make_call):
    assert_unchanged_by_accelerating(make_call, 2 * COUNT, SERVED / 3)


def intensity_range(random, top):
    ends = random.uniform(-0.2, 1.2, 2) * top
    pair = pick(random, tuple(np.sort(ends).tolist()), ends.round().astype(int).tolist(), (0, 1))
    named = pick(random, "image", "dtype", "uint8", "uint12", np.uint16, "float32", float)
    return mostly(random, pick(random, pair, named), "int8", np.uint32, "x", (3, 3), (np.nan, 1))


def exposure_arguments(random, name, image):
    top = 1 if image.dtype.kind in "fb" else 256**image.itemsize
    axis = mostly(random, -1 if image.ndim == 3 else None, None, 0, 2, 7)
    bins = mostly(random, 256, 64, 1000, 1, 2.5)
    return {
        "adjust_gamma": lambda: {"gamma": number(random, 0, 3), "gain": number(random, 0, 1.3)},
        "adjust_log": lambda: {"gain": number(random, 0, 1.3), "inv": pick(random, True, False)},
        "adjust_sigmoid": lambda: {
            "cutoff": number(random, 0, 1),
            "gain": number(random, -5, 40),
            "inv": pick(random, True, False),
        },
        "cumulative_distribution": lambda: {"nbins": bins},
        "equalize_adapthist": lambda: {
            "kernel_size": mostly(random, pick(random, None, 33, (20, 41)), 19.5, (9,), 400),
            "clip_limit": mostly(random, random.uniform(0, 0.1), 0, 1, -1, np.float32(0.02)),
            "nbins": bins,
        },
        "equalize_hist": lambda: {
            "nbins": bins,
            "mask": pick(random, None, None, image > image.mean(), np.zeros(image.shape)),
        },
        "histogram": lambda: {
            "nbins": bins,
            "source_range": mostly(random, "image", "dtype", "x"),
            "normalize": pick(random, True, False),
            "channel_axis": axis,
        },
        "is_low_contrast": lambda: {
            "fraction_threshold": number(random, 0, 1),
            "lower_percentile": number(random, 0, 40),
            "upper_percentile": number(random, 60, 100),
        },
        "match_histograms": lambda: {
            "reference": picture(
                random, (30, 20, *image.shape[2:]), mostly(random, image.dtype, "u2", "f4")
            ),
            "channel_axis": axis,
        },
        "rescale_intensity": lambda: {
            "in_range": intensity_range(random, top),
            "out_range": intensity_range(random, top),
        },
    }[name]()


@pytest.mark.parametrize("name", exposure.__all__)
def test_scikit_image(name):
    def make_call(random):
        dtype = mostly(random, pick(random, "u1", "u1", "u2"), "i2", "f4", "f8", "?")
        is_tiled = name == "equalize_adapthist"
        dtype = pick(random, dtype, dtype, "f4", "f8") if is_tiled else dtype
        side = 530 if dtype[-1] == "2" and not is_tiled and random.random() < 0.5 else 135
        shape = *(side + random.integers(-9, 9, 2)), *pick(random, (), (), (), (3,), (4,))
        image = laid_out(random, picture(random, shape, dtype))
        options = exposure_arguments(random, name, image)
        return lambda: (getattr(exposure, name)(image, **options), image)

    assert_unchanged_by_accelerating(make_call, COUNT, SERVED / 2)


def pillow_image(random):
    shape = random.integers(1, pick(random, 9, 120, 400, 400), 2)
    pixels = picture(random, (*shape, *pick(random, (), (3,))), "u1")
    image = Image.fromarray(pixels)
    mode = mostly(random, None, "RGBA", "RGBA", "LA", "P", "1", "CMYK", "I;16", "F")
    image = image.convert("L").convert(mode) if mode else pick(random, image, image.copy())
    if random.random() < 0.15:
        # Upside down, with gaps, in memory that is not Pillow's.
        width, height = shape.tolist()
        memory = picture(random, (height, width + 3), "u1")
        image = Image.frombuffer("L", (width, height), memory, "raw", "L", width + 3, -1)
    image.info["dpi"] = 72, 72
    return mostly(random, image, image, image, Image.new("RGB", (0, 3)), pixels)


@pytest.mark.parametrize("name", ["autocontrast", "equalize", "invert", "posterize", "solarize"])
def test_image_ops(name):
    def make_call(random):
        image = pillow_image(random)
        size = image.size if isinstance(image, Image.Image) else (2, 2)
        mask = mostly(random, None, Image.fromarray(picture(random, size[::-1], "u1") & 1), 3)
        arguments = {
            "autocontrast": (
                pick(random, 0, number(random, 0, 60), (number(random, 0, 70), 40), [1, 2]),
                mostly(random, None, 0, [0, 255], (300,), np.uint8(3), iter([3]), True),
                mask,
                pick(random, False, True),
            ),
            "equalize": (mask,),
            "invert": (),
            "posterize": (mostly(random, int(random.integers(1, 9)), 0, 9, 2.0, np.int8(3)),),
            "solarize": (number(random, -9, 270),),
        }[name]
        return lambda: (getattr(ImageOps, name)(image, *arguments), image)

    assert_unchanged_by_accelerating(make_call, 2 * COUNT, SERVED)


@pytest.mark.parametrize("name", ["Brightness", "Contrast"])
def test_image_enhance(name):
    def make_call(random):
        image, factor = pillow_image(random), number(random, -1, 3)
        return lambda: (getattr(ImageEnhance, name)(image).enhance(factor), image)

    assert_unchanged_by_accelerating(make_call, 2 * COUNT, SERVED / 2)
