"""What photo and document share. Their pictures are large enough to take every step."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import tonewright as tw
from tests.methods.test_document import LIGHTS, photographed
from tests.methods.test_photo import FAULTY
from tests.oracles import distance
from tests.samples import noise, page
from tonewright import _core

# Wider than a run, and of no round size.
PICTURES = {
    name: ("photo", np.hstack([image, image])[:247, :701]) for name, image in FAULTY.items()
}
PICTURES["page"] = (
    "document",
    np.tile(photographed(page()[0], LIGHTS["soft patch"]), (1, 2, 1))[:, :701],
)
each_picture = pytest.mark.parametrize(("method", "image"), PICTURES.values(), ids=PICTURES)


@each_picture
def test_targets_and_threads_agree(method, image, target):
    deep = (image / 255).astype("f4")
    tw.set_threads(3)
    result = tw.enhance(deep, method)
    tw.set_threads(1)
    _core.set_target("portable")
    assert_array_equal(tw.enhance(deep, method), result)


@each_picture
def test_in_place_and_in_any_layout(method, image):
    expected, copy = tw.enhance(image, method), image.copy()
    assert_array_equal(tw.enhance(copy, method, out=copy), expected)
    assert_array_equal(
        tw.enhance(image[..., ::-1], method, channel_order="bgr")[..., ::-1], expected
    )
    planar = np.moveaxis(image, -1, 0).copy()
    assert_array_equal(np.moveaxis(tw.enhance(planar, method, channel_axis=0), 0, -1), expected)
    with_alpha = np.dstack([image, image[..., 0] | 1])
    assert_array_equal(tw.enhance(with_alpha, method), np.dstack([expected, image[..., 0] | 1]))


@each_picture
@pytest.mark.parametrize(
    ("dtype", "scale"), [("u2", 257), ("u4", 0x01010101), ("f4", 1 / 255), ("f8", 1 / 255)]
)
def test_every_depth_gives_the_same_picture(method, image, dtype, scale):
    white = {"bits": 8 * int(dtype[1])} if dtype[0] == "u" else {}
    result = tw.enhance((image * float(scale)).astype(dtype), method, **white) / scale
    assert distance(result, tw.enhance(image, method)).mean() < 0.5


@each_picture
def test_invalid_pixels_have_no_say(method, image):
    rows, columns = np.indices(image.shape[:2])
    mask = ((rows - 150) ** 2 + (columns - 300) ** 2 > 50**2) & (noise(rows.shape, 1) < 2)
    results = [
        tw.enhance(np.where(mask[..., None], image, fill), method, mask=mask) for fill in (0, 255)
    ]
    assert_array_equal(results[0][mask], results[1][mask])
    assert_array_equal(results[1][~mask], 255)
    # Nor does the hole leave a rim.
    assert np.percentile(distance(results[0], tw.enhance(image, method))[mask], 99) < 12
    holed = np.where(mask[..., None], image / 255, np.nan)
    assert distance(tw.enhance(holed, method)[mask] * 255, results[0][mask]).mean() < 0.5


@each_picture
def test_an_outlier_has_no_say(method, image):
    clean = image * np.float32(4)
    spoiled = clean.copy()
    spoiled[5, 5] = 3e38
    results = [tw.enhance(each, method, out_dtype="u1") for each in (clean, spoiled)]
    assert distance(*results).mean() < 1


@each_picture
def test_a_volume_is_taken_slice_by_slice(method, image):
    slices = np.moveaxis(image, -1, 0)
    expected = [tw.enhance(each, method) for each in slices]
    assert_array_equal(tw.enhance(slices, method, channel_axis=None), expected)
    assert_array_equal(tw.enhance(image, method, color="channels"), np.dstack(expected))


@pytest.mark.parametrize("method", [tw.photo, tw.document])
def test_what_they_cannot_do_is_refused(method):
    image = FAULTY["hazy"].copy()
    for option in ("grid", "window", "sample"):
        with pytest.raises(TypeError, match=option):
            method(image, **{option: 5})
    with pytest.raises(ValueError, match="linked"):
        method(image, color="linked", out=image)
    assert_array_equal(image, FAULTY["hazy"])
    for call in (tw.VideoEnhancer, lambda name: tw.fit(image, name)):
        with pytest.raises(ValueError, match=method.__name__):
            call(method.__name__)
