"""The calls and objects whose results were stored by releases, with tools/write_fixtures.py.

The stored results belong to these very images and arguments, so add cases and change none. Pickles
name `root_equalize` by its place here. Old releases run this module, so it uses only public names.
"""

import gzip
import json
import pickle
import zipfile
from functools import cache, partial
from pathlib import Path

import numpy as np

import tonewright as tw

FIXTURES = Path(__file__).parent / "fixtures"


def tones(*shape):
    """Skewed values in 0..1, from arithmetic because random streams may change."""
    return (np.arange(np.prod(shape)).reshape(shape) * 37 % 101 / 100) ** 2


GREY = (40 + 150 * tones(4, 6)).astype("u1")
RGB = (40 + 150 * tones(2, 4, 3)).astype("u1")
DEEP = (1000 + 90 * tones(4, 6)).astype("u2")
REAL = (0.1 + 0.7 * tones(4, 6)).astype("f4")
COUNTS = [790, 1023, 850, 656, 329, 245, 122, 81]


def picture(kind, moment=0, shape=(8, 12)):
    """A frame of a scene that gets lighter, while something dark spreads over it."""
    light = tones(*shape, 3) if kind == "rgb" else tones(*shape)
    light[:3, : 2 * moment] *= 0.25
    light = 0.15 + 0.6 * light + 0.004 * moment
    if kind == "nv12":
        return np.vstack([16 + 219 * light, 110 + 40 * tones(shape[0] // 2, shape[1])]).astype("u1")
    if kind == "light":
        return (2 ** (14 * light[..., None]) * [1, 0.8, 0.5]).astype("f4")
    if kind == "fading":
        light *= 1 - 0.1 * moment
    dtype, low, span = {
        "uint16": ("u2", 1000, 3000),
        "int16": ("i2", -1000, 2500),
        "float32": ("f4", 0, 1),
        "float64": ("f8", -20, 300),
        "longdouble": ("g", 0, 1),
    }.get(kind, ("u1", 0, 255))
    return (low + span * light).astype(dtype)


def with_outliers():
    image = picture("uint16", shape=(15, 20)) // 16
    image[2, 3], image[9, 1] = 900, 1023
    return image


MASK = np.arange(96).reshape(8, 12) % 7 > 1
IMPORTANCE = np.arange(96).reshape(8, 12) % 5 / 4
REFERENCE = (250 - 230 * tones(5, 7)).astype("u1")


def root_equalize(histogram):
    running = np.cumsum(np.sqrt(histogram.counts))
    return tw.Curve(running / running[-1], out_range=(0, 1))


# Results are stored as JSON, which no version of NumPy or platform reads differently.


def packed(array):
    array = np.asarray(array)
    values = array.ravel().tolist()
    if array.dtype.kind == "f":
        values = [float(f"{float(each):.8g}") for each in values]
    # The name of the long double depends on the platform.
    name = "float64" if array.dtype == np.longdouble else array.dtype.name
    return [name, list(array.shape), values]


def agrees(result, stored):
    """But for the last bits of floats, which now and then decide how an integer is rounded."""
    if packed(result)[:2] != stored[:2]:
        return False
    result, expected = np.ravel(result).astype(float), np.array(stored[2], float)
    if "float" in stored[0]:
        return np.allclose(result, expected, rtol=2e-6, atol=2e-6, equal_nan=True)
    errors = np.abs(result - expected)
    if stored[0].endswith("int64"):  # Counts are not rounded.
        return not errors.any()
    return errors.max() <= 1 and errors.sum() <= max(1, 0.03 * errors.size)


def assert_agree(results, stored):
    assert results.keys() == stored.keys()
    for name, result in results.items():
        assert agrees(result, stored[name]), f"{name}: {packed(result)}, not {stored[name]}"


# Pickles. A case is how to make the object, how to use it, and the first release that has it.


def use_on_frames(frame, curve):
    return {"frame": curve(frame, pixel_format="nv12"), "picture": curve(picture("rgb"))}


def use_curve(image, curve):
    floats = (image / image.max()).astype("f4")
    return {"pixels": curve(image), "on floats": curve(floats, in_range=(0, 1))}


def use_histogram(image, methods, histogram):
    results = {name: getattr(histogram, name) for name in ("counts", "levels", "in_range")}
    for method in methods:
        results[method] = tw.fit(histogram, method)(image)
        results[f"{method} of a sum"] = tw.fit(histogram + histogram, method)(image)
    return results


def use_transform(image, transform):
    return {"pixels": transform(image)}


PAST, NEXT = range(4), range(4, 8)


def use_enhancer(kind, enhancer):
    # With `out`, each result is the same array.
    return {f"frame {moment}": enhancer(picture(kind, moment)).copy() for moment in NEXT}


def enhancer_after(moments, kind, arguments):
    method, options = arguments()
    enhancer = tw.VideoEnhancer(method, **options)
    for moment in moments:
        enhancer(picture(kind, moment))
    return enhancer


def curve_cases():
    def fitted(kind, method, since="0.1", **options):
        image = picture(kind)
        return partial(tw.fit, image, method, **options), partial(use_curve, image), since

    def built(make, *values, **options):
        return partial(make, *values, **options), partial(use_curve, picture("uint8")), "0.1"

    rows = np.array([[[0, 10, 60, 100], [0, 50, 80, 100]]])
    return {
        "Curve/equalize": fitted("uint8", "equalize"),
        "Curve/auto of RGB": fitted("rgb", "auto"),
        "Curve/uint16 to uint8": fitted("uint16", "clahe", grid=None, out_dtype="u1"),
        "Curve/float32 warp": fitted("float32", "warp"),
        "Curve/long double": fitted("longdouble", "stretch"),
        "Curve/amount": fitted("uint8", "equalize", "0.2", amount=0.4),
        "Curve/from values": built(tw.Curve, [0, 0.1, 0.7, 1], in_range=(0, 255), out_range=(0, 1)),
        "Curve/from a table": built(tw.Curve, np.arange(256) * 3 % 256),
        "Curve/reversed bt709": fitted("rgb", "equalize", "0.3", luma="bt709", out_range=(255, 0)),
        "Curve/of frames": (
            partial(tw.fit, picture("nv12"), "stretch", pixel_format="nv12"),
            partial(use_on_frames, picture("nv12")),
            "0.3",
        ),
        "CurveGrid/joint blocks": fitted("uint8", "joint_octm", "0.3", grid=(1, 2)),
        "CurveGrid/light": fitted("light", "tone_map", "0.3", grid=(1, 2)),
        "CurveGrid/clahe": fitted("uint8", "clahe", grid=(2, 3)),
        "CurveGrid/unblended": fitted("uint8", "equalize", "0.2", grid=2, blend_tiles=False),
        "CurveGrid/amount of RGB": fitted("rgb", "clahe", "0.2", grid=2, amount=0.7),
        "CurveGrid/from values": built(tw.CurveGrid, rows, in_range=(0, 255), out_range=(0, 100)),
        "ChannelCurves/stretch": fitted("rgb", "stretch", color="channels"),
        "ChannelCurves/grids": fitted("rgb", "clahe", grid=(1, 2), color="channels"),
        "ChannelCurves/amount, unblended": fitted(
            "rgb", "equalize", "0.2", grid=(1, 2), color="channels", amount=0.5, blend_tiles=False
        ),
    }


def histogram_cases(release):
    # 0.2 tuned the automatic curve, left outliers out of clahe's range, and took the veil off
    # colours, which a grey image does not show.
    by_rank = ("equalize", "stretch")
    methods = (*by_rank, "clahe") if release == "0.1" else (*by_rank, "clahe", "auto")
    shown = picture("uint8" if release == "0.1" else "rgb")
    hot = with_outliers()

    def counted(image, target, methods=methods, **options):
        use = partial(use_histogram, target, methods)
        return partial(tw.histogram, image, **options), use, "0.1"

    return {
        "Histogram/counts": (
            partial(tw.Histogram, COUNTS, in_range=(40, 180)),
            partial(use_histogram, picture("uint8"), methods),
            "0.1",
        ),
        "Histogram/RGB": counted(picture("rgb"), shown),
        "Histogram/uint16 with outliers": counted(
            hot, hot, by_rank if release == "0.1" else methods
        ),
        "Histogram/float grid": counted(picture("float32"), picture("float32"), grid=(1, 2)),
    }


def transform_cases():
    def case(kind, arguments, since="0.2"):
        def make():
            method, options = arguments()
            return tw.Transform(method, **options)

        return make, partial(use_transform, picture(kind)), since

    held = tw.LinearConstraint([1], 70, 70, at=[60])
    return {
        "Transform/auto": case("rgb", lambda: ("auto", {})),
        "Transform/by name": case("uint16", lambda: ("clahe", {"grid": 2, "out_dtype": np.uint8})),
        "Transform/by function": case("uint8", lambda: (tw.gamma, {"gamma": 0.6, "amount": 0.5})),
        "Transform/mask": case("uint8", lambda: ("equalize", {"mask": MASK})),
        "Transform/curve": case("uint8", lambda: (tw.fit(GREY, "equalize"), {"amount": 0.8})),
        "Transform/match an image": case("uint8", lambda: ("match", {"reference": REFERENCE})),
        "Transform/match a Histogram": case(
            "uint8", lambda: ("match", {"reference": tw.histogram(REFERENCE)})
        ),
        "Transform/octm constraint": case("uint8", lambda: ("octm", {"constraints": [held]})),
        "Transform/frames": case("nv12", lambda: ("equalize", {"pixel_format": "nv12"}), "0.3"),
        "Transform/own function": case("uint8", lambda: (root_equalize, {"grid": 2})),
    }


# The kind of frame, the arguments, and the first release. Except for auto, those of 0.1 are ones
# that 0.2 did not correct, so that an old enhancer has one right answer.
ENHANCERS = {
    "auto": ("uint8", lambda: ("auto", {}), "0.1"),
    "auto of RGB": ("rgb", lambda: ("auto", {}), "0.2"),
    "clahe grid": ("uint8", lambda: ("clahe", {"clip_limit": 3, "grid": (2, 3)}), "0.1"),
    "uint16 stretch": (
        "uint16",
        lambda: ("stretch", {"percentiles": (25, 90), "out_dtype": np.uint8}),
        "0.1",
    ),
    "channels": ("rgb", lambda: ("equalize", {"color": "channels"}), "0.1"),
    "amount": ("rgb", lambda: ("equalize", {"color": "channels", "amount": 0.6}), "0.2"),
    "match an image": ("uint8", lambda: ("match", {"reference": REFERENCE}), "0.1"),
    "match a Histogram": (
        "uint8",
        lambda: ("match", {"reference": tw.histogram(REFERENCE)}),
        "0.1",
    ),
    "mask": ("uint8", lambda: ("equalize", {"mask": MASK}), "0.1"),
    "out": ("uint8", lambda: ("equalize", {"out": np.zeros(MASK.shape, "f4")}), "0.1"),
    "octm by HiGHS": ("uint8", lambda: ("octm", {"solver": "highs", "max_slope": 3}), "0.1"),
    "warp importance": ("uint8", lambda: ("warp", {"importance": IMPORTANCE}), "0.1"),
    "own function": ("uint8", lambda: (root_equalize, {}), "0.1"),
    "fade": ("fading", lambda: ("equalize", {}), "0.2"),
    "frames": ("nv12", lambda: ("clahe", {"grid": (1, 2), "pixel_format": "nv12"}), "0.3"),
    "controls": ("uint8", lambda: ("equalize", {"settle": 20, "follow_fades": False}), "0.3"),
    "hillock": ("uint8", lambda: ("hillock", {"delta": 2}), "0.3"),
}


def enhancer_cases():
    return {
        f"VideoEnhancer/{name}, {state}": (
            partial(enhancer_after, moments, kind, arguments),
            partial(use_enhancer, kind),
            since,
        )
        for name, (kind, arguments, since) in ENHANCERS.items()
        for state, moments in (("fresh", ()), ("mid-stream", PAST))
    }


@cache
def pickle_cases(release):
    """By name, a function that makes the object, and one that gives its results."""
    cases = curve_cases() | histogram_cases(release) | transform_cases() | enhancer_cases()
    return {name: (make, use) for name, (make, use, since) in cases.items() if since <= release}


def bundle_path(release):
    return FIXTURES / f"release_{release.replace('.', '_')}_pickles.zip"


@cache
def bundle(release):
    """By name, the pickle, and the results that the release had from it."""
    with zipfile.ZipFile(bundle_path(release)) as file:
        results = json.loads(file.read("results.json"))
        return {name: (file.read(f"{name}.pickle"), results[name]) for name in results}


# Since 0.2 these were tuned to spare good photographs, and so choose other curves.
RETUNED = ("auto", "photo", "document")


def expected(release, name):
    """The stored results. Where a curve is chosen by `auto`, those of an object made today."""
    make, use = pickle_cases(release)[name]
    if release > "0.2":
        return bundle(release)[name][1]
    is_auto = "/auto" in name and not name.startswith("Curve")
    today = use(make())
    return {
        key: packed(today[key]) if is_auto or key.startswith("auto") else result
        for key, result in bundle(release)[name][1].items()
    }


def assert_alike(results, stored):
    """For a retuned method: the same type and shape, and a picture that is much like it."""
    assert results.keys() == stored.keys()
    for name, result in results.items():
        assert packed(result)[:2] == stored[name][:2]
        assert np.corrcoef(result.ravel(), stored[name][2])[0, 1] > 0.95, name


# The table of results. Each entry is a function that gives arrays by name.


def method_arguments(image):
    """Every method, with the parameters that it needs. Tones are in the image's own units."""
    low, middle, high = np.sort(image, axis=None)[[image.size * k // 4 for k in (1, 2, 3)]].tolist()
    needed = {
        "match": {"reference": REFERENCE},
        "gamma": {"gamma": 0.6},
        "threshold": {"level": middle},
        "piecewise": {"points": [(low, low), (middle, high)]},
        "slice_levels": {"low": low, "high": middle},
        "bit_planes": {"planes": [6, 5]},
        "black_white_stretch": {"black": low, "white": high},
        "clahe": {"grid": 2},
    }
    return {name: needed.get(name, {}) for name in METHODS}


TILED = (
    *("auto", "stretch", "equalize", "clahe", "match", "zscale", "midtone", "asinh", "warp"),
    *("soft_equalize", "gated_equalize", "split_equalize", "weighted_equalize", "octm"),
)
METHODS = (
    *TILED,
    *("photo", "document", "joint_octm", "hillock", "negative", "log", "inverse_log", "gamma"),
    *("threshold", "piecewise", "slice_levels", "bit_planes", "black_white_stretch"),
)
SHARED = {
    **{kind: (kind, {}) for kind in ("uint8", "rgb", "uint16", "int16", "float32", "float64")},
    "channels": ("rgb", {"color": "channels"}),
    "mask and amount": ("uint8", {"mask": MASK, "amount": 0.6}),
    "bits and nodata": ("uint16", {"bits": 12, "nodata": 1450}),
    "ranges": ("int16", {"in_range": (-580, 700), "out_dtype": "u1", "out_range": (16, 235)}),
}
IN_TILES = {
    "grid": ("uint8", {"grid": (2, 3)}),
    "unblended": ("uint16", {"grid": (1, 2), "blend_tiles": False}),
    "sample": ("uint8", {"sample": 48}),
}
OWN = {
    "auto": [{"strength": 0.5}],
    "stretch": [{"percentiles": (10, 80), "max_slope": 2}, {"sigmas": 1.5}],
    "equalize": [{"window": (3, 5)}],
    "clahe": [{"clip_limit": 5}, {"grid": None, "window": 5}],
    "match": [{"window": 5}],
    "zscale": [{"contrast": 2}],
    "midtone": [{"sigmas": 1, "target": 0.4}],
    "asinh": [{"softening": 0.5, "percentiles": (5, 90)}],
    "warp": [{"importance": "edges"}, {"resolution": 0.1, "max_slope": 2}],
    "soft_equalize": [{"smoothing": 100, "weighted": True}, {"norm": "l1", "uniformity": 0.2}],
    "gated_equalize": [{"strength": 0.3, "threshold": 0.2}],
    "split_equalize": [{"at": "median"}, {"at": "valleys", "max_slope": 3}],
    "weighted_equalize": [{"exponent": 0.9, "upper": 0.8}],
    "octm": [{"max_slope": 4, "max_mean_shift": 0.02}, {"gamma": 0.7}, {"window": 5}],
    "photo": [{"strength": 0.5}],
    "joint_octm": [{"grid": (1, 2), "max_seam": 0.05}],
    "hillock": [{"delta": 0.3}],
    "log": [{"compression": 10}],
    "inverse_log": [{"compression": 10}],
    "gamma": [{"gamma": 2, "gain": 1.5}],
    "slice_levels": [{"keep": False, "highlight": 200}],
    "bit_planes": [{"planes": 3}],
    "black_white_stretch": [{"black_slope": 0.2, "white_slope": 0.8}],
}


def method_results(method):
    variants = SHARED | (IN_TILES if method in TILED else {})
    variants |= {repr(options): ("uint8", options) for options in OWN.get(method, ())}
    results = {}
    for name, (kind, options) in variants.items():
        image = picture(kind)
        if method != "bit_planes" or image.dtype.kind == "u":
            results[name] = tw.enhance(image, method, **method_arguments(image)[method] | options)
    return results


def lut_results():
    table = np.arange(256) * 7 % 300
    return {kind: tw.apply_lut(picture(kind), table) for kind in ("uint8", "rgb", "float32")}


# What 0.3 added: the kind of image, the method, and its options.
ADDED = {
    "adjust": ("uint8", "adjust", {"brightness": 0.1, "contrast": 1.5}),
    "sigmoid": ("rgb", "sigmoid", {}),
    "tone_map": ("light", "tone_map", {"grid": (1, 2)}),
    "refine": ("uint8", "hillock", {"refine": 30}),
    "warp in windows": ("uint8", "warp", {"window": 5}),
    "published warp": ("uint8", "warp", {"published": True}),
    "frames": ("nv12", "clahe", {"grid": 2, "pixel_format": "nv12"}),
    "luma": ("rgb", "equalize", {"luma": "bt2020"}),
    "reversed": ("uint16", "equalize", {"in_range": (4000, 1000)}),
}


def added_results():
    results = {
        name: tw.enhance(picture(kind), how, **own) for name, (kind, how, own) in ADDED.items()
    }
    frames = np.stack([picture("uint8", moment) for moment in PAST])
    return results | {"deflicker": tw.deflicker(frames, window=3)}


def unpickled(name):
    return pickle.loads((FIXTURES / name).read_bytes())


# The image that each was counted from, and with which options.
HISTOGRAMS = {
    "version_1_histogram_rgb.pickle": (RGB, {}),
    "version_1_histogram_uint16.pickle": (DEEP, {}),
    "version_1_histogram_float32_grid.pickle": (REAL, {"grid": (1, 2)}),
}
# By rank, by slope, and from the channels behind a histogram of luma.
FITTED_METHODS = ("equalize", "clahe", "auto")


def old_histogram_results(name, method):
    image, options = HISTOGRAMS[name]
    old, other = unpickled(name), tw.histogram((image * 1.02).astype(image.dtype), **options)
    histograms = {"alone": old, "first in a sum": old + other, "last in a sum": other + old}
    return {key: tw.fit(histogram, method)(image) for key, histogram in histograms.items()}


def old_clahe_results():
    return {"pixels": unpickled("version_1_cv2_clahe.pickle").apply(GREY)}


def old_constraint_results():
    return {"pixels": tw.octm(GREY, constraints=unpickled("version_1_constraint.pickle"))}


TABLE = {
    **{method: partial(method_results, method) for method in METHODS},
    "apply_lut": lut_results,
    "added in 0.3": added_results,
    **{
        f"{name} {method}": partial(old_histogram_results, name, method)
        for name in HISTOGRAMS
        for method in FITTED_METHODS
    },
    "version_1_cv2_clahe.pickle": old_clahe_results,
    "version_1_constraint.pickle": old_constraint_results,
}


def table_path(release):
    return FIXTURES / f"release_{release.replace('.', '_')}_pixels.json.gz"


@cache
def table(release):
    return json.loads(gzip.decompress(table_path(release).read_bytes()))
