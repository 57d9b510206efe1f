"""psnr and ssim, against scikit-image and plain NumPy."""

import sys

import numpy as np
import pytest
from skimage import data
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

from tonewright.metrics import psnr, ssim

COLOUR = data.astronaut()[::8, ::6]
OTHER = (COLOUR * 0.8 + np.random.default_rng(0).integers(0, 40, COLOUR.shape)).astype("u1")
each_metric = pytest.mark.parametrize("metric", [psnr, ssim])


@pytest.mark.parametrize(("part", "axis"), [(np.s_[...], -1), (np.s_[..., 1], None)])
def test_they_are_those_of_scikit_image(part, axis):
    a, b = COLOUR[part], OTHER[part]
    assert psnr(a, b) == pytest.approx(peak_signal_noise_ratio(a, b))
    assert ssim(a, b) == pytest.approx(structural_similarity(a, b, channel_axis=axis))
    assert (psnr(a, a), ssim(a, a)) == (np.inf, pytest.approx(1))


@each_metric
def test_types_depths_layouts_and_alpha_change_nothing(metric):
    expected = pytest.approx(metric(COLOUR, OTHER))
    assert metric(COLOUR / 255, OTHER / 255) == expected
    assert metric(COLOUR, OTHER * np.uint16(257)) == expected
    assert metric(COLOUR.astype("u2"), OTHER.astype("u2"), bits=8) == expected
    assert metric(COLOUR.astype("u2"), OTHER / 255, bits=8) == expected
    assert metric(COLOUR.T, OTHER.T, channel_axis=0) == expected
    assert metric(*(np.dstack([x, x[..., 0]]) for x in (COLOUR, OTHER))) == expected


@each_metric
def test_invalid_pixels_have_no_say(metric):
    expected = pytest.approx(metric(COLOUR[20:], OTHER[20:]))
    mask = np.broadcast_to(np.arange(len(COLOUR))[:, None] >= 20, COLOUR.shape[:2])
    assert metric(COLOUR, OTHER, mask=mask) == expected
    assert metric(COLOUR, np.where(mask[..., None], OTHER / 255, np.nan)) == expected
    with pytest.raises(ValueError, match="valid pixels"):
        metric(COLOUR, OTHER, mask=np.zeros_like(mask))


def test_refusals(monkeypatch):
    with pytest.raises(ValueError, match="reference has shape"):
        psnr(COLOUR, OTHER[1:])
    with pytest.raises(ValueError, match="7 x 7"):
        ssim(COLOUR[:6], OTHER[:6])
    monkeypatch.setitem(sys.modules, "skimage.metrics", None)
    with pytest.raises(ModuleNotFoundError, match="pip install scikit-image"):
        ssim(COLOUR, OTHER)


@each_metric
def test_floats_of_any_width_share_a_scale(metric):
    reference, image = COLOUR.astype("f8"), COLOUR / 2
    assert metric(reference, image.astype("f4")) == pytest.approx(metric(reference, image))


@pytest.mark.parametrize("white", [1, 255])
def test_a_hot_pixel_does_not_set_the_peak(white):
    reference = np.linspace(0, white, 400).reshape(20, 20)
    image = reference + white / 10
    reference[5, 5] = image[5, 5] = 1e9
    assert 19.9 < psnr(reference, image) < 26.1
