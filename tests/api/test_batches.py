"""Each image of a batch gets, bit for bit, what it gets alone."""

import tracemalloc

import dask
import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from skimage import data

import tonewright as tw
from tests.cases import CASES, WHOLE, Case, each, narrow

PHOTO = data.astronaut()[::12, ::10]
# Each has another range, and the last is flat.
BATCH = np.stack([PHOTO, PHOTO[::-1] // 2, PHOTO // 3 + 90, PHOTO[:, ::-1] // 5, 0 * PHOTO + 70])
GREYS = BATCH[..., 1]
MASKS = np.random.default_rng(0).random(GREYS.shape) < 0.8
SOME = [Case("clahe"), Case("hillock"), Case("match", (("window", 5),)), Case("joint_octm")]


@pytest.fixture(autouse=True)
def _on_this_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


def looped(call, images, **each_own):
    return np.stack(
        [call(image, **{k: v[n] for k, v in each_own.items()}) for n, image in enumerate(images)]
    )


@each()
@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(13), np.float32(1 / 200)], ids=repr)
def test_as_in_a_loop(case, scale):
    tw.set_threads(3)
    for images in (BATCH * scale, GREYS * scale):
        assert_array_equal(case(images, batch_axis=0), looped(case, images), strict=True)


@each(SOME)
@pytest.mark.parametrize("order", [(0, 3, 1, 2), (1, 2, 3, 0), (3, 1, 0, 2), (1, 0, 2, 3)])
def test_axes_may_lie_anywhere(case, order):
    images = np.ascontiguousarray(BATCH.transpose(order))
    masks = MASKS[..., None].transpose(order).squeeze(order.index(3))
    result = case(images, batch_axis=order.index(0) - 4, channel_axis=order.index(3), mask=masks)
    assert_array_equal(result, looped(case, BATCH, mask=MASKS).transpose(order))


@each(SOME)
def test_several_axes_and_volumes(case):
    volumes = np.stack([GREYS, GREYS[::-1] // 2])
    expected = looped(lambda volume: case(volume, channel_axis=None), volumes)
    assert_array_equal(case(volumes, batch_axis=0, channel_axis=None), expected)
    expected = looped(lambda images: looped(case, images), volumes)
    assert_array_equal(case(volumes, batch_axis=(1, 0)), expected)


@each(SOME)
def test_masks_of_every_shape(case):
    by_channel = np.random.default_rng(1).random(BATCH.shape) < 0.9
    for mask in (MASKS[0], MASKS[:1], MASKS, MASKS[..., None], by_channel[0], by_channel):
        has_batch = len(mask) in (1, 5)
        own = np.broadcast_to(mask, (5, *mask.shape[has_batch:]))
        assert_array_equal(case(BATCH, batch_axis=0, mask=mask), looped(case, BATCH, mask=own))
    masked = case(np.ma.MaskedArray(BATCH, ~by_channel), batch_axis=0)
    assert_array_equal(masked.data, looped(case, BATCH, mask=by_channel))
    assert_array_equal(masked.mask, ~by_channel)


@pytest.mark.parametrize(("call", "name"), [(tw.warp, "importance"), (tw.hillock, "delta")])
@pytest.mark.parametrize("chunks", [None, (2, -1, -1)])
def test_a_value_for_each_pixel(call, name, chunks):
    maps = (
        np.random.default_rng(2).random(GREYS.shape) * np.array([1, 0, 9, 0.01, 2])[:, None, None]
    )
    images = GREYS / 255 if chunks is None else da.from_array(GREYS / 255, chunks)
    for given in (maps, maps[2]):
        expected = looped(call, GREYS / 255, **{name: np.broadcast_to(given, maps.shape)})
        assert_array_equal(call(images, batch_axis=0, **{name: given}), expected)


@each([*SOME, Case("gamma")])
@pytest.mark.parametrize("count", [5, 300])
def test_in_place_and_overlapping(case, count):
    if count > 5 and case.name == "joint_octm":
        count = 9
    tw.set_threads(3)
    images = narrow((count + 1, 12, 14)).astype("u2")
    images += np.arange(count + 1, dtype="u2")[:, None, None] * 99
    expected, same, shifted = looped(case, images[:-1]), images[:-1].copy(), images.copy()
    assert case(same, batch_axis=0, out=same) is same
    assert_array_equal(same, expected)
    assert_array_equal(case(shifted[:-1], batch_axis=0, out=shifted[1:]), expected)


@pytest.mark.parametrize(
    "call", [*SOME[:3], Case("photo"), Case("gamma"), tw.fit(PHOTO, "equalize")], ids=str
)
def test_a_refused_image_is_named_and_none_is_written(call):
    tw.set_threads(3)
    images = narrow((300, 9, 9)) // 4
    images[[280, 290], 4, 4] = 200
    before = images.copy()
    with pytest.raises(ValueError, match=r"image 280 of the batch: bits=6 .* has 200"):
        call(images, batch_axis=0, bits=6, out=images)
    assert_array_equal(images, before)


def test_an_error_in_your_own_method_writes_nothing():
    def picky(histogram):
        return histogram.levels[::-1] + 0 * (1 / int(histogram.counts[100:].sum()))

    images = GREYS.copy()
    with pytest.raises(ZeroDivisionError):
        tw.enhance(images, picky, batch_axis=0, out=images)
    assert_array_equal(images, GREYS)


def test_no_copy_is_made():
    images = narrow((16, 3, 200, 200))
    tracemalloc.start()
    tw.clahe(images, batch_axis=0, channel_axis=1, mask=np.ones((200, 200), bool), out=images)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < images[0].nbytes


@each(CASES)
@pytest.mark.parametrize("chunks", [(2, -1, -1, 1), (3, 20, 30, 3)], ids=["whole", "split"])
def test_dask(case, chunks):
    images, masks = da.from_array(BATCH[:3], chunks), da.from_array(MASKS[:3], 17)
    if case.method.is_spatial and chunks[1] > 0:
        with pytest.raises(ValueError, match="chunks"):
            case(images, batch_axis=0)
        return
    result = case(images, batch_axis=0, mask=masks, amount=0.8)
    assert result.chunks == images.chunks
    assert_array_equal(result, case(BATCH[:3], batch_axis=0, mask=MASKS[:3], amount=0.8))


@pytest.mark.parametrize("chunks", [(-1, 1, -1, 2), (20, 2, 30, 1)], ids=["whole", "split"])
def test_dask_with_scattered_axes_and_one_mask(chunks):
    images = BATCH.transpose(1, 0, 2, 3)
    for call in (tw.clahe, tw.fit(GREYS[0], "clahe")):
        expected = call(images, batch_axis=(1, 3), mask=MASKS[0])
        assert_array_equal(expected[:, 2, :, 1], call(GREYS[2], mask=MASKS[0]))
        found = call(da.from_array(images, chunks), batch_axis=(1, 3), mask=MASKS[0])
        assert_array_equal(found, expected)


@pytest.mark.parametrize("images", [BATCH, da.from_array(BATCH, 20)], ids=["NumPy", "Dask"])
def test_fit_and_histogram_give_lists(images):
    curves = tw.fit(images, "clahe", batch_axis=0, mask=MASKS)
    histograms = tw.histogram(images, batch_axis=(0, 3))
    assert (len(curves), len(histograms)) == (5, 15)
    for n, image in enumerate(BATCH):
        assert_array_equal(curves[n].values, tw.fit(image, "clahe", mask=MASKS[n]).values)
        assert_array_equal(histograms[3 * n + 1].counts, np.bincount(GREYS[n].ravel(), None, 256))


def test_a_table_and_a_reference_serve_all():
    planar = {"batch_axis": 0, "channel_axis": 1}
    images, table = BATCH.transpose(0, 3, 1, 2), np.arange(256)[::-1]
    assert_array_equal(tw.apply_lut(images, table, **planar), 255 - images)
    expected = looped(lambda image: tw.match(image, BATCH[1]), BATCH).transpose(0, 3, 1, 2)
    assert_array_equal(tw.match(images, images[1], **planar), expected)
    assert_array_equal(
        tw.match(da.from_array(images, (1, 3, 99, 99)), images[1], **planar), expected
    )


@each(WHOLE)
def test_empty_batches(case):
    for shape in [(0, 9, 9, 3), (4, 0, 9)]:
        assert case(np.zeros(shape, "u2"), batch_axis=0).shape == shape


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "cannot tell the channels .* batch_axis"),
        ({"channel_axis": None}, "pass batch_axis"),
        ({"batch_axis": 4}, "batch_axis=4 is not an axis"),
        ({"batch_axis": (0, -4)}, "twice"),
        ({"batch_axis": 1.5}, "batch_axis must be an integer"),
        ({"batch_axis": 0, "channel_axis": 0}, "also a batch_axis"),
        ({"batch_axis": (0, 1, 2), "channel_axis": 3}, "1 to 3 axes"),
        ({"batch_axis": 0, "mask": MASKS[:2]}, r"mask .* \(5, 43, 52\) with one for each"),
    ],
)
def test_mistakes(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        tw.clahe(BATCH, **options)


def test_what_takes_one_image():
    with pytest.raises(TypeError, match="batch_axis"):
        tw.VideoEnhancer(batch_axis=0)
    for call in (tw.plot, tw.metrics.entropy, tw.metrics.eme):
        with pytest.raises(TypeError, match="batch_axis"):
            call(GREYS, batch_axis=0)
