"""The sliding window against a direct design for each pixel."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests import oracles
from tests.cases import REFERENCE

photo = data.camera()[::2, ::2]


def neighbourhoods(image, window):
    sides = np.broadcast_to(window, 2)
    padded = np.pad(image, np.transpose([sides // 2] * 2), mode="reflect")
    return np.lib.stride_tricks.sliding_window_view(padded, sides)


def shares_at_or_below(image, window, valid):
    around = neighbourhoods(np.where(valid, image, np.nan), window)
    ranks = np.array(
        [
            (rows <= line[:, None, None]).sum((1, 2))
            for rows, line in zip(around, image, strict=True)
        ]
    )
    totals = np.array([np.isfinite(rows).sum((1, 2)) for rows in around])
    return ranks, np.maximum(totals, 1)


@pytest.mark.parametrize(
    ("shape", "window"),
    [
        ((390, 400), 3),
        ((9, 400), 15),
        ((20, 400), 17),
        ((1, 9), 5),
        ((12, 30), 65),
        ((7, 9), 257),
        ((30, 40), (3, 7)),
        ((30, 40), (41, 1)),
        ((30, 40), (9, 45)),
        ((20, 9), (129, 33)),
    ],
)
@pytest.mark.parametrize("dtype", ["u1", "u2", "f4", "f8"])
@pytest.mark.parametrize("masked", [False, True])
def test_equalize_is_exact_at_every_depth(target, shape, window, dtype, masked):
    rng = np.random.default_rng(window)
    top = 1 if dtype[0] == "f" else np.iinfo(dtype).max
    image = (rng.random(shape) ** 3 * top).astype(dtype)
    image[:, 3] = image[0, 0]
    valid = rng.random(shape) > 0.2 * masked
    ranks, totals = shares_at_or_below(image, window, valid)
    expected = ranks / totals if top == 1 else (2 * top * ranks + totals) // (2 * totals)
    result = tw.equalize(image, window=window, mask=valid)
    assert_array_equal(result, np.where(valid, expected, image).astype(dtype))


def per_pixel(image, window, curve_of):
    around = neighbourhoods(image, window)
    result = np.empty(image.shape)
    for at in np.ndindex(image.shape):
        result[at] = curve_of(np.bincount(around[at].ravel(), minlength=256))[image[at]]
    return result


@pytest.mark.parametrize("window", [5, 21, 259, (3, 11)])
def test_clahe(target, window):
    image = photo[60:72, 80:110]
    expected = per_pixel(
        image, window, lambda counts: oracles.equalized(oracles.clipped(counts, 3.3))
    )
    assert oracles.distance(tw.clahe(image, 3.3, window=window), expected).max() <= 0.5 + 1e-9
    assert_allclose(tw.clahe(image / 255, 3.3, window=window) * 255, expected, atol=1e-9)


@pytest.mark.parametrize("window", [5, 21])
def test_match(window):
    image = photo[60:72, 80:110]
    tones, counts = np.unique(REFERENCE, return_counts=True)

    def matched(own):
        gaps = np.abs(np.cumsum(own)[:, None] * counts.sum() - np.cumsum(counts) * own.sum())
        return tones[gaps.argmin(axis=1)]

    assert_array_equal(tw.match(image, REFERENCE, window=window), per_pixel(image, window, matched))


@pytest.mark.parametrize("options", [{}, {"max_slope": 4, "rare": 0, "max_mean_shift": None}])
def test_octm(options):
    image = photo[60:70, 80:96]
    expected = per_pixel(
        image, 9, lambda counts: tw.fit(tw.Histogram(counts), "octm", **options).table
    )
    assert_array_equal(tw.octm(image, window=9, blend_tiles=False, **options), expected)


def random_octm_case(seed):
    rng = np.random.default_rng(seed)
    top, left = rng.integers(0, 230, 2)
    # Some have gaps between their tones, and some lie against black or white.
    image = photo[top : top + 9, left : left + 24] // rng.choice([1, 1, 5]) * rng.choice([1, 1, 3])
    options = {
        "min_slope": rng.choice([0, 0.3, 0.5, 1]),
        "max_slope": rng.choice([1, 1.7, 2, 5, None]),
        "rare": rng.choice([0, 1e-5, 0.02]),
        "max_mean_shift": rng.choice([0, 0.003, 0.02, 0.1, None]),
    }
    return image.astype("u1"), int(rng.choice([3, 9, 31, 181, 183, 257])), options


@pytest.mark.parametrize("seed", range(30))
def test_octm_with_any_limits(target, seed):
    image, window, options = random_octm_case(seed)
    expected = per_pixel(
        image, window, lambda counts: tw.fit(tw.Histogram(counts), "octm", **options).values
    )
    result = tw.octm(image, window=window, blend_tiles=False, out_dtype="f8", **options)
    assert_allclose(255 * result, expected, atol=1e-7)


@pytest.mark.parametrize("dtype", ["u1", "f8"])
@pytest.mark.parametrize("max_mean_shift", [0, 0.01, 0.1])
def test_octm_does_not_depend_on_where_it_starts(dtype, max_mean_shift):
    image = np.hstack([photo, photo[::-1]])[40:100] * (1 if dtype == "u1" else 1 / 255.3)
    options = {"min_slope": 0.3, "max_mean_shift": max_mean_shift, "out_dtype": "f8"}
    options |= {"window": 15, "blend_tiles": False, "in_range": (0, 255 if dtype == "u1" else 1)}
    tw.set_threads(1)
    result = tw.octm(image, **options)
    tw.set_threads(3)
    assert_array_equal(tw.octm(image, **options), result)
    assert_array_equal(tw.octm(image[::-1, ::-1], **options)[::-1, ::-1], result)


@pytest.mark.parametrize("window", [5, 11, 41])
@pytest.mark.parametrize("dtype", ["u1", "u2"])
def test_linked_channels_share_a_window(window, dtype):
    image = data.astronaut()[100:112, 200:220].astype(dtype)
    around = np.stack([neighbourhoods(image[..., c], window) for c in range(3)], axis=-1)
    shares = (around[:, :, None] <= image[..., None, None, None]).mean(axis=(3, 4, 5))
    assert_allclose(tw.equalize(image, window=window, color="linked", out_dtype="f8"), shares)
    assert (
        oracles.distance(
            tw.equalize(image, window=window, color="linked", out_dtype="u1"), shares * 255
        ).max()
        < 0.501
    )


def test_a_volume_is_taken_slice_by_slice():
    volume = np.stack([photo[:20, :30], photo[100:120, :30]])
    result = tw.equalize(volume, window=5, channel_axis=None)
    assert_array_equal(result, [tw.equalize(each, window=5) for each in volume])


def test_what_a_window_cannot_do():
    with pytest.raises(ValueError, match="either grid or window"):
        tw.clahe(photo, grid=2, window=3)
    with pytest.raises(TypeError, match="fit has no option 'window'"):
        tw.fit(photo, "equalize", window=3)
    with pytest.raises(tw.InfeasibleError, match="min_slope must be at most 1"):
        tw.octm(photo, window=3, min_slope=1.5)
    with pytest.raises(ValueError, match="not solver"):
        tw.octm(photo, window=3, solver="highs")


def tent_weights(length, points):
    """Of each point, for each pixel."""
    return np.array([np.interp(np.arange(length), points, own) for own in np.eye(len(points))])


@pytest.mark.parametrize("scale", [1, 1 / 255])
def test_octm_blends_the_curves_of_windows_half_a_window_apart(scale):
    image, rows, columns = photo[60:81, 80:113], range(0, 21, 5), range(0, 33, 8)
    around = neighbourhoods(image, (9, 15))
    expected = np.zeros(image.shape)
    for row, down in zip(rows, tent_weights(21, rows), strict=True):
        for column, across in zip(columns, tent_weights(33, columns), strict=True):
            counts = np.bincount(around[row, column].ravel(), minlength=256)
            curve = tw.fit(tw.Histogram(counts), "octm")
            expected += np.outer(down, across) * curve.values[image]
    result = tw.octm(image * scale, window=(9, 15), out_dtype="f8")
    assert_allclose(255 * result, expected, atol=1e-7)


def test_octm_draws_no_false_edges():
    image = data.camera()

    def widest_step(result):
        steps = (np.diff(result.astype(int), axis=k)[np.diff(image, axis=k) == 0] for k in (0, 1))
        return max(np.abs(each).max() for each in steps)

    result = tw.octm(image, window=63)
    assert widest_step(result) <= 3
    assert widest_step(tw.octm(image, window=63, blend_tiles=False)) > 20
    assert oracles.distance(tw.octm(image[::-1, ::-1], window=63)[::-1, ::-1], result).max() <= 1


@pytest.mark.parametrize("window", [(3, 4), (3, 5, 7), (), (3, 1025), (3.0, 5)])
def test_a_bad_oblong_is_named(window):
    with pytest.raises((TypeError, ValueError), match="window must be"):
        tw.equalize(photo, window=window)
