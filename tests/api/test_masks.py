"""Masks that are regions, which the engine crosses a span at a time."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import tonewright as tw

SHAPE = (24, 1501)


def regions(seed):
    """Stretches of every length around the shortest span, whole rows, and a ragged part."""
    rng = np.random.default_rng(seed)
    lengths = rng.choice([1, 7, 33, 255, 256, 257, 700, 3100], 200)
    mask = np.resize(np.repeat(np.arange(200) % 2 == seed % 2, lengths), SHAPE)
    mask[5:8], mask[8:10] = True, False
    mask[15:17] = rng.random((2, SHAPE[1])) > 0.5
    return mask


def noise(dtype, channels):
    image = np.random.default_rng(0).integers(1, 250, (*SHAPE, *channels))
    return (image / 256 if dtype[0] == "f" else image).astype(dtype)


@pytest.mark.parametrize("dtype", ["u1", ">u2", "f4", "f8"])
@pytest.mark.parametrize("channels", [(), (3,), (4,)])
@pytest.mark.parametrize("seed", [0, 1])
def test_only_covered_pixels_are_counted_and_changed(target, dtype, channels, seed):
    image, mask = noise(dtype, channels), regions(seed)
    bands = image.reshape(*SHAPE, -1)[..., :3]
    expected = image.copy()
    expected.reshape(*SHAPE, -1)[mask, :3] = 1 - bands[mask] if dtype[0] == "f" else ~bands[mask]
    # Any byte but zero is true.
    for flags in (mask, mask * np.uint8(254)):
        assert_array_equal(tw.negative(image, mask=flags), expected)
        found = tw.histogram(image, mask=flags, color="linked")
        tones, counts = np.unique(bands[mask], return_counts=True)
        assert_array_equal(found.levels[found.counts > 0], tones)
        assert_array_equal(found.counts[found.counts > 0], counts)
    hidden = np.ma.MaskedArray(image, np.broadcast_to(~mask.T, image.T.shape).T.copy())
    assert_array_equal(tw.negative(hidden).data, expected)
    assert_array_equal(tw.negative(image, mask=mask, out=image), expected)


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
@pytest.mark.parametrize("channels", [(), (3,)])
@pytest.mark.parametrize(
    "options",
    [
        {"method": "equalize"},
        {"method": "equalize", "color": "channels", "nodata": 7},
        {"method": "stretch", "percentiles": (0, 100)},
        {"method": "gamma", "gamma": 0.5, "out_dtype": "u2"},
        {"method": "clahe", "grid": (2, 5)},
        {"method": "clahe", "grid": (3, 1), "color": "linked"},
    ],
    ids=str,
)
def test_spans_change_no_pixel(dtype, channels, options):
    """A mask that lies column by column is read flag by flag."""
    image, mask = noise(dtype, channels), regions(2)
    image[~mask] *= 3
    expected = tw.enhance(image, mask=np.asfortranarray(mask), **options)
    assert_array_equal(tw.enhance(image, mask=mask, **options), expected)


@pytest.mark.parametrize("covered", [True, False])
def test_a_float_beyond_0_to_1_counts_only_if_it_is_covered(covered):
    image, mask = np.full(SHAPE, 0.25, "f4"), np.full(SHAPE, covered)
    image[3, 900], mask[10:] = 4.25, not covered
    assert tw.negative(image, mask=mask)[mask].max() == (1 if covered else 0.75)


def test_a_large_region_of_bytes_is_counted_in_pairs():
    rows, columns = np.indices((900, 1111))
    image, mask = (rows + columns // 3).astype("u1"), np.hypot(rows - 450, columns - 600) < 440
    tw.set_threads(1)
    assert_array_equal(tw.histogram(image, mask=mask).counts, np.bincount(image[mask]))
