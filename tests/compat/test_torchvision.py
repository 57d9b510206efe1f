"""compat.torchvision against plain NumPy. test_real_torchvision.py has the original."""

import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

torch = pytest.importorskip("torch")

from tests.compat.tensors import tensor  # noqa: E402
from tonewright.compat import torchvision as ours  # noqa: E402


@pytest.fixture(autouse=True)
def _without_torchvision(monkeypatch):
    monkeypatch.setitem(sys.modules, "torchvision.transforms.v2.functional", None)


def equalized(plane):
    counts = np.bincount(plane.ravel(), minlength=256)
    step = (plane.size - counts[plane.max()]) // 255
    if step == 0:
        return plane
    return np.array([min((counts[:k].sum() + step // 2) // step, 255) for k in range(256)])[plane]


def stretched(x):
    low, high = x.min((-2, -1), keepdims=True), x.max((-2, -1), keepdims=True)
    return np.where(high > low, (x - low) / np.where(high > low, high - low, 1), x)


def mean_grey(x, is_bytes):
    grey = np.einsum("...chw,c->...hw", x, [0.2989, 0.587, 0.114] if x.shape[-3] == 3 else [1])
    grey = np.floor(grey * 255 + 1e-6) / 255 if is_bytes else grey
    return grey.mean((-2, -1))[..., None, None, None]


@pytest.mark.parametrize("dtype", ["u1", "f4", "f8"])
def test_equalize(dtype, target):
    for seed in range(30):
        image = tensor(np.random.default_rng(seed), [dtype], is_odd=False)
        levels = image.numpy() if dtype == "u1" else (image.numpy() * 255.999).astype("u1")
        planes = [equalized(plane) for plane in levels.reshape(-1, *levels.shape[-2:])]
        expected = np.reshape(planes, image.shape) / (1 if dtype == "u1" else 255)
        assert_allclose(ours.equalize(image), expected, rtol=2e-7)


@pytest.mark.parametrize("dtype", ["u1", "f4", "f8"])
@pytest.mark.parametrize(
    ("name", "arguments", "formula"),
    [
        ("autocontrast", (), lambda x, _: stretched(x)),
        ("adjust_gamma", (0.6,), lambda x, _: x**0.6),
        ("adjust_gamma", (2.2, 1.4), lambda x, _: 1.4 * x**2.2),
        ("adjust_gamma", (0,), lambda x, _: x**0),
        ("adjust_brightness", (1.3,), lambda x, _: 1.3 * x),
        ("adjust_contrast", (0.4,), lambda x, is_bytes: 0.4 * x + 0.6 * mean_grey(x, is_bytes)),
        ("adjust_contrast", (2,), lambda x, is_bytes: 2 * x - mean_grey(x, is_bytes)),
    ],
)
def test_formulas(name, arguments, formula, dtype, target):
    """Bytes are truncated, and `adjust_gamma` scales them by nearly 256."""
    white, tolerance = (255, 1.01) if dtype == "u1" else (1, 2e-6)
    for seed in range(20):
        image = tensor(np.random.default_rng(seed), [dtype], is_odd=False)
        found = getattr(ours, name)(image, *arguments)
        assert (found.dtype, found.shape) == (image.dtype, image.shape)
        expected = formula(image.double().numpy() / white, dtype == "u1").clip(0, 1) * white
        assert_allclose(found, expected, atol=tolerance, rtol=0)


def test_posterize_and_solarize():
    levels = torch.tensor([[[0, 99, 100, 255]]], dtype=torch.uint8)
    assert ours.posterize(levels, 2).tolist() == [[[0, 64, 64, 192]]]
    assert ours.posterize(levels / 255, 2).tolist() == [[[0, 0.25, 0.25, 0.75]]]
    assert ours.solarize(levels, 100).tolist() == [[[0, 99, 155, 0]]]
    assert ours.solarize(torch.tensor([[0.25, 0.75]]), 0.5).tolist() == [[0.25, 0.25]]


def test_the_layout_is_kept():
    images = torch.rand(2, 3, 8, 9).contiguous(memory_format=torch.channels_last)
    for each in (images, (images * 255).byte()):
        assert ours.adjust_gamma(each, 0.7).stride() == each.stride()
        assert ours.autocontrast(each).stride() == each.stride()


def test_errors():
    image = torch.zeros(3, 4, 4, dtype=torch.uint8)
    with pytest.raises(ValueError, match="gamma must not be negative"):
        ours.adjust_gamma(image, -1)
    with pytest.raises(TypeError, match="1 or 3 channels, not 2"):
        ours.autocontrast(image[:2])
    with pytest.raises(TypeError, match="bits must be"):
        ours.posterize(image, 9)
    with pytest.raises(TypeError, match="threshold must be at most 255"):
        ours.solarize(image, 256)
    with pytest.raises(
        TypeError, match=r"takes CPU tensors of uint8.*other calls need torchvision"
    ):
        ours.equalize(image.short())
    with pytest.raises(AttributeError, match=r"no 'resize', and torchvision.* cannot be imported"):
        ours.resize  # noqa: B018
