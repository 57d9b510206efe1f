"""Images and parameters for comparing every method of the C and C++ interfaces with Python's."""

import inspect

import numpy as np
from skimage import data

import tonewright as tw

PHOTO = data.astronaut()[:300:5, 100:500:6] / 255
# Only a method's own function takes the shared options by name. joint_octm needs HiGHS.
METHODS = [
    "auto",
    *(
        name
        for name in tw.__all__
        if inspect.isfunction(function := getattr(tw, name))
        and "nodata" in inspect.signature(function).parameters
        and name != "joint_octm"
    ),
]


def in_units(fractions, dtype):
    dtype = np.dtype(dtype)
    low, high = (0, 1) if dtype.kind == "f" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
    return low + np.asarray(fractions) * float(high - low)


def dull(dtype="u1", channels=1):
    """A photograph in the darker half of a type's range."""
    bands = np.tile(PHOTO, 2)[..., :channels] * 0.39 + 0.1
    bands += np.random.default_rng(0).random(bands.shape) / 640
    return in_units(bands, dtype).squeeze().astype(dtype, order="C")


def stack(dtype="u1", channels=1):
    """Four images whose tones differ."""
    image = dull("f8", channels)
    fractions = [image, image[::-1] ** 0.8, image[:, ::-1] * 0.9, 0.6 - image]
    return in_units(fractions, dtype).astype(dtype, order="C")


def parameters(method, dtype):
    """None of them is a default."""
    dark, middle, light, bright = in_units([0.16, 0.3, 0.42, 0.7], dtype).tolist()
    ends = {"black": dark, "white": light}
    return {
        "asinh": {"softening": 0.3, "percentiles": (2, 97)},
        "auto": {"strength": 0.7},
        "bit_planes": {"planes": (-2, -4)},
        "black_white_stretch": {**ends, "black_slope": 0.3, "white_slope": 0.7},
        "clahe": {"clip_limit": 3.5},
        "document": {},
        "equalize": {},
        "gamma": {"gamma": 0.6, "gain": 1.2},
        "gated_equalize": {"strength": 0.6, "threshold": 0.01, "stretch": 0.5, "min_uniform": 0.1}
        | ends,
        "hillock": {"delta": 0.5, "refine": 20},
        "inverse_log": {"compression": 9},
        "adjust": {"brightness": 0.1, "contrast": 1.5},
        "sigmoid": {"gain": 7, "middle": 0.4},
        "log": {"compression": 30},
        "match": {"reference": stack(dtype)[1]},
        "midtone": {"sigmas": 1.5, "target": 0.4},
        "negative": {},
        "octm": {"min_slope": 0.3, "max_slope": 3, "rare": 2e-3, "max_mean_shift": 0.02},
        "photo": {"strength": 0.6},
        "piecewise": {"points": [(dark, dark), (middle, light), (light, bright)]},
        "slice_levels": {"low": dark, "high": middle, "keep": False, "highlight": bright},
        "soft_equalize": {"uniformity": 2, "smoothing": 5, "weighted": True, "stretch": 3} | ends,
        "split_equalize": {"at": "median", "max_slope": 2.5},
        "stretch": {"percentiles": (5, 90), "max_slope": 1.5},
        "threshold": {"level": middle},
        "tone_map": {"exposure": 0.5, "detail": 0.8, "saturation": 1.2},
        "warp": {"resolution": 0.05, "outliers": 0.03, "max_slope": 2, "importance": "edges"},
        "weighted_equalize": {"exponent": 0.7, "upper": 0.4, "lower": 0.05, "max_slope": 2.5},
        "zscale": {"contrast": 0.9},
    }[method]
