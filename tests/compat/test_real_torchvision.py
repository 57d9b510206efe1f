"""compat.torchvision and `accelerate` against torchvision. `make torchvision` has it."""

import inspect
import os
import platform
import random as python_random

import numpy as np
import pytest
from PIL import Image
from skimage import data

from tests.compat.outcomes import assert_unchanged_by_accelerating, mostly, outcome, pick
from tonewright.compat import accelerate

pytest.importorskip("torchvision")

import torch
from torchvision import transforms, tv_tensors
from torchvision.transforms import v2

from tests.compat.tensors import tensor
from tonewright.compat import torchvision as ours

COUNT = int(os.environ.get("TONEWRIGHT_CALLS", 150))
ON_X86 = platform.machine() == "x86_64"
each_function = pytest.mark.parametrize("name", ours.__all__)
PHOTO = torch.from_numpy(data.astronaut()).permute(2, 0, 1)


def arguments_for(random, name, is_odd=True):
    image = tensor(random, ["u1", "u1", "f4", "f8"], pick(random, (1, 30), (290, 380)), is_odd)
    if image.ndim > 2 and not image.requires_grad:
        wrapped = tv_tensors.Video if image.ndim > 3 else tv_tensors.Image
        image = wrapped(image) if random.random() < 0.3 else image

    def number(high):
        value = random.uniform(0, high)
        value = pick(random, value, value, round(value, 1), round(value))
        odd = -1, np.nan, np.inf, np.float32(0.7), True, None, torch.tensor(0.5), 1000
        return mostly(random, value, *odd) if is_odd else value

    return image, *{
        "adjust_gamma": (number(3), pick(random, 1, number(2))),
        "adjust_brightness": (number(2),),
        "adjust_contrast": (number(2),),
        "posterize": (int(random.integers(10 if is_odd else 9)),),
        "solarize": (number(1 if image.is_floating_point() else 255),),
    }.get(name, ())


@each_function
def test_signatures(name):
    found, expected = (inspect.signature(getattr(m, name)) for m in (ours, v2.functional))
    assert [(p.name, p.default) for p in found.parameters.values()] == [
        (p.name, p.default) for p in expected.parameters.values()
    ]


@each_function
@pytest.mark.parametrize("is_odd", [False, True])
def test_the_drop_in(name, is_odd, monkeypatch):
    original = getattr(v2.functional, name)
    if not is_odd:
        monkeypatch.delattr(v2.functional, name)  # It must not be needed.
    for seed in range(COUNT):
        arguments = arguments_for(np.random.default_rng(seed), name, is_odd)
        try:
            expected = original(*arguments)
        except Exception as error:
            with pytest.raises(type(error)):
                getattr(ours, name)(*arguments)
            continue
        found = getattr(ours, name)(*arguments)
        assert type(found) is type(expected)
        tolerance = 1e-6 * (name == "adjust_gamma" and found.dtype is torch.float32)
        torch.testing.assert_close(found, expected, rtol=0, atol=tolerance, equal_nan=True)


@each_function
@pytest.mark.parametrize("functional", [transforms.functional, v2.functional], ids=["v1", "v2"])
def test_accelerated(functional, name):
    def make_call(random):
        arguments = arguments_for(random, name)
        return lambda: (getattr(functional, name)(*arguments), arguments[0])

    assert_unchanged_by_accelerating(make_call, COUNT, 0.04 * (ON_X86 and name != "posterize"))


def test_every_gamma():
    """For a few in ten thousand, a level depends on whether it is in a whole vector."""
    image = (torch.arange(30_015) * 7).byte().reshape(1, 15, -1)
    gammas = np.random.default_rng(0).uniform(0.1, 4, 5000).tolist()
    expected = [v2.functional.adjust_gamma(image, gamma) for gamma in gammas]
    with accelerate():
        for gamma, each in zip(gammas, expected, strict=True):
            assert torch.equal(v2.functional.adjust_gamma(image, gamma), each)


def pipeline(module):
    jitter = module.ColorJitter(0.4, 0.4)
    steps = module.RandomEqualize(), module.RandomAutocontrast(), module.RandomSolarize(200)
    return module.Compose([module.RandAugment(), jitter, *steps, module.TrivialAugmentWide()])


def results_of(transform, image):
    torch.manual_seed(0)
    python_random.seed(0)
    np.random.seed(0)  # noqa: NPY002 (timm draws from it)
    return outcome(lambda: [transform(image) for _ in range(40)])


@pytest.mark.parametrize("module", [transforms, v2], ids=["v1", "v2"])
@pytest.mark.parametrize("image", [PHOTO, Image.fromarray(data.chelsea())], ids=["tensor", "PIL"])
def test_pipelines(module, image):
    expected = results_of(pipeline(module), image)
    with accelerate() as acceleration:
        is_same = results_of(pipeline(module), image) == expected
    assert is_same
    assert len(acceleration.served) >= (5 if ON_X86 else 3)


def test_timm():
    augment = pytest.importorskip("timm.data").rand_augment_transform("rand-m9-n3-mstd0.5", {})
    image = Image.fromarray(data.chelsea())
    expected = results_of(augment, image)
    with accelerate() as acceleration:
        is_same = results_of(augment, image) == expected
    assert is_same
    assert acceleration.served["PIL.ImageOps.equalize"] > 0


class Served(torch.utils.data.Dataset):
    """Its items are a result, and how many of its calls were served."""

    def __len__(self):
        return 4

    def __getitem__(self, index):
        kernel = v2.functional.equalize_image
        with accelerate() as counting:
            result = v2.functional.equalize(PHOTO // (index + 1))
        return result, sum(counting.served.values()), hasattr(kernel, "__wrapped__")


def test_in_a_loaders_workers():
    with accelerate():
        items = list(torch.utils.data.DataLoader(Served(), num_workers=2))
    for index, (result, served, was_on) in enumerate(items):
        assert torch.equal(result[0], v2.functional.equalize(PHOTO // (index + 1)))
        assert (served, was_on) == (1, True)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("module", [transforms, v2], ids=["v1", "v2"])
def test_scripting_tracing_and_compiling(module):
    function = module.functional.adjust_gamma
    steps = torch.nn.Sequential(module.RandomEqualize(1), module.RandomAutocontrast(1))
    expected, raised = steps(PHOTO // 2), function(PHOTO // 2, 0.7)
    with accelerate() as acceleration:
        assert torch.equal(torch.jit.script(function)(PHOTO // 2, 0.7), raised)
        assert (torch.jit.script(steps)(PHOTO // 2).int() - expected).abs().max() <= 1
        traced = torch.jit.trace(lambda image: function(image, 0.7), PHOTO, check_trace=False)
        assert torch.equal(traced(PHOTO // 2), raised)
        compiled = torch.compile(function, backend="eager", fullgraph=True)
        assert torch.equal(compiled(PHOTO // 2, 0.7), raised)
        batched = torch.vmap(lambda image: function(image, 0.7))(PHOTO[None] // 2)
        assert torch.equal(batched[0], raised)
    assert acceleration.served == {}


def test_inference_mode():
    expected = v2.functional.adjust_contrast(PHOTO, 1.4)
    with accelerate(), torch.inference_mode():
        assert torch.equal(v2.functional.adjust_contrast(PHOTO.clone(), 1.4), expected)


def test_other_names_and_images():
    assert ours.resize is v2.functional.resize
    image = Image.fromarray(data.chelsea())
    assert ours.equalize(image) == v2.functional.equalize(image)
    with pytest.raises(TypeError, match="supports inputs of type"):
        ours.equalize(tv_tensors.Mask(PHOTO))
