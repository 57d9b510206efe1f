"""compat.kornia and `accelerate` against kornia."""

import inspect
import os
import platform
import warnings

import numpy as np
import pytest

from tests.compat.outcomes import assert_unchanged_by_accelerating, mostly, outcome, pick
from tonewright import _core
from tonewright.compat import accelerate

with warnings.catch_warnings(action="ignore"):
    kornia = pytest.importorskip("kornia")

import torch

from tests.compat.tensors import tensor
from tonewright.compat import kornia as ours

COUNT = int(os.environ.get("TONEWRIGHT_CALLS", 150))
each_function = pytest.mark.parametrize("name", ours.__all__)


def arguments_for(random, name, is_odd=True):
    image = tensor(random, ["f4", "f4", "f8"], (9, 90), is_odd)
    if name == "equalize":
        return (image,)
    limit = pick(random, 40.0, 0.0, -1.0, *random.uniform(0, 6, 4).tolist())
    grid = tuple(random.integers(1, 9, 2).tolist())
    if is_odd:
        limit, grid = (
            mostly(random, limit, 2, np.inf),
            mostly(random, grid, [2, 2], (0, 2), (99, 2)),
        )
    return image, limit, grid


@each_function
def test_signatures(name):
    found, expected = (inspect.signature(getattr(m, name)) for m in (ours, kornia.enhance))
    assert [(p.name, p.default) for p in found.parameters.values()] == [
        (p.name, p.default) for p in expected.parameters.values()
    ]


@each_function
def test_the_drop_in_without_kornia(name, monkeypatch):
    original = getattr(kornia.enhance, name)
    monkeypatch.delattr(kornia.enhance, name)
    is_fused = torch.backends.cpu.get_cpu_capability().startswith("AVX")
    for seed in range(COUNT):
        arguments = arguments_for(np.random.default_rng(seed), name, is_odd=False)
        expected = original(*arguments)
        for target in _core.available_targets():
            _core.set_target(target)
            found = getattr(ours, name)(*arguments)
            torch.testing.assert_close(found, expected, rtol=0, atol=0 if is_fused else 3e-7)


@each_function
def test_the_rest_goes_to_kornia(name):
    for seed in range(COUNT):
        arguments = arguments_for(np.random.default_rng(seed), name)
        found, expected = (
            outcome(lambda module=module, given=arguments: getattr(module, name)(*given).shape)
            for module in (ours, kornia.enhance)
        )
        assert found == expected
    assert ours.adjust_hue is kornia.enhance.adjust_hue


@each_function
def test_accelerated(name):
    def make_call(random):
        arguments = arguments_for(random, name)
        return lambda: (getattr(kornia.enhance, name)(*arguments), arguments[0])

    assert_unchanged_by_accelerating(make_call, 2 * COUNT, 0.2 * (platform.machine() == "x86_64"))


def test_augmentations():
    images = torch.rand(4, 3, 64, 80, generator=torch.Generator().manual_seed(0)) ** 2
    steps = (
        kornia.augmentation.RandomClahe((1.0, 9.0), p=1),
        kornia.augmentation.RandomEqualize(p=1),
    )

    def run():
        torch.manual_seed(0)
        return torch.nn.Sequential(*steps)(images)

    expected = run()
    with accelerate() as acceleration:
        assert torch.equal(run(), expected)
    assert acceleration.served["kornia.enhance.equalize"] == 1
    assert "kornia.enhance.equalize_clahe: served" in acceleration.report()


def test_gradients_and_modes_go_to_kornia():
    images = torch.rand(2, 1, 40, 40)
    with accelerate() as acceleration:
        result = kornia.enhance.equalize_clahe(images.clone().requires_grad_(), 2.0, (2, 2), True)
        assert result.requires_grad
        with torch.device("cpu"):
            kornia.enhance.equalize(images)
        assert kornia.enhance.equalize(images.to("meta")).is_meta
    assert acceleration.served == {}


def test_tensors_can_still_grow():
    images = torch.rand(1, 1, 40, 40)
    for each in (ours.equalize(images), images):
        assert each.resize_(2, 1, 40, 40).shape[0] == 2
