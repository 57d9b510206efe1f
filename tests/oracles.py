"""The slow, obvious twins of the kernels, in plain NumPy."""

import itertools
import math
from pathlib import Path

import numpy as np

LUMA = np.array([0.299, 0.587, 0.114])


def equalized(counts, top=255):
    return np.cumsum(counts) * top / np.sum(counts)


def clipped(counts, clip_limit):
    kept = np.minimum(counts, clip_limit * np.mean(counts))
    return kept + (np.sum(counts) - kept.sum()) / len(counts)


def tiles(shape, grid):
    """Each tile's index, and slices that take every pixel it touches."""
    for index in np.ndindex(*grid):
        yield (
            index,
            tuple(
                slice(math.floor(k * length / count), math.ceil((k + 1) * length / count))
                for k, length, count in zip(index, shape, grid, strict=True)
            ),
        )


def blended(image, values, levels):
    """Map the image through every tile's curve, and mix the results with tent weights."""
    grid = values.shape[:-1]
    result = np.zeros(image.shape)
    for index in itertools.product(*map(range, grid)):
        weight = np.ones(())
        for k, length, count in zip(index, image.shape, grid, strict=True):
            place = np.clip((np.arange(length) + 0.5) * count / length - 0.5, 0, count - 1)
            weight = np.multiply.outer(weight, np.maximum(1 - np.abs(place - k), 0))
        result += weight * np.interp(image, levels, values[index])
    return result


def clahe(image, clip_limit, grid):
    values = np.empty((*grid, 256))
    for index, tile in tiles(image.shape, grid):
        counts = np.bincount(image[tile].ravel(), minlength=256)
        values[index] = equalized(clipped(counts, clip_limit))
    return blended(image, values, np.arange(256))


def windowed_variance(tones, valid, window):
    padded = np.pad(np.where(valid, tones, np.nan), window // 2, constant_values=np.nan)
    views = np.lib.stride_tricks.sliding_window_view(padded, (window, window))
    variance = np.zeros(tones.shape)
    variance[valid] = np.nanvar(views[valid], axis=(1, 2))
    return variance


def hue(rgb):
    """The angle around the grey axis in degrees, and the distance from it."""
    red, green, blue = np.moveaxis(np.asarray(rgb, float), -1, 0)
    x, y = red - (green + blue) / 2, (green - blue) * math.sqrt(3) / 2
    return np.degrees(np.arctan2(y, x)), np.hypot(x, y)


def hue_shift(before, after):
    return np.abs((hue(after)[0] - hue(before)[0] + 180) % 360 - 180)


def distance(first, second):
    return np.abs(np.asarray(first, float) - np.asarray(second, float))


def through_cube(name, fractions):
    """A reader written from the Cube LUT specification."""
    keywords, rows = {"DOMAIN_MIN": ["0"] * 3, "DOMAIN_MAX": ["1"] * 3}, []
    for words in map(str.split, Path(name).read_text().splitlines()):
        if words[0][0].isalpha():
            assert not rows
            keywords[words[0]] = words[1:]
        elif words[0] != "#":
            rows.append([float(word) for word in words])
    assert 2 <= len(rows) == int(*keywords["LUT_1D_SIZE"]) <= 65536
    ends = np.array([keywords["DOMAIN_MIN"], keywords["DOMAIN_MAX"]], float)
    inputs, outputs = np.linspace(*ends, len(rows)).T, np.array(rows).T
    return np.dstack([np.interp(fractions[..., c], inputs[c], outputs[c]) for c in range(3)])
