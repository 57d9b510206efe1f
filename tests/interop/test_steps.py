"""Transform as a step of PyTorch's and torchvision's pipelines."""

import copy
import functools
import pickle
import sys
from collections import OrderedDict, namedtuple
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

import tonewright as tw
from tests.cases import each_curve, narrow
from tests.processes import python

torch = pytest.importorskip("torch")

CLAHE = tw.Transform("clahe")
IMAGE = torch.from_numpy(narrow((3, 40, 50)))
LABELS = torch.from_numpy(narrow((40, 50)) % 4)


@pytest.fixture
def kinds(monkeypatch):
    """torchvision's types. Without it, classes of the same names stand for them."""
    try:
        from torchvision import tv_tensors
    except ImportError:
        base = type("TVTensor", (torch.Tensor,), {})
        own = {name: type(name, (base,), {}) for name in ("Image", "Video", "Mask")}
        tv_tensors = SimpleNamespace(TVTensor=base, **own)
        monkeypatch.setitem(sys.modules, "torchvision.tv_tensors", tv_tensors)
    return tv_tensors


def test_in_a_sequential():
    model = torch.nn.Sequential(
        CLAHE, tw.Transform("negative", out_dtype="f4"), torch.nn.Conv2d(3, 1, 1)
    )
    expected = model[2](tw.Transform("negative", out_dtype="f4")(CLAHE(IMAGE)))
    for each in (model, copy.deepcopy(model), pickle.loads(pickle.dumps(model))):
        each.load_state_dict(model.state_dict())
        assert torch.equal(each.eval().to("cpu").train().float()(IMAGE), expected)
        assert type(each[0]) is tw.Transform
    assert [*model.state_dict()] == ["2.weight", "2.bias"]
    assert "(0): Transform('clahe')" in repr(model)
    assert torch.equal(CLAHE.eval().to("cpu")(IMAGE), CLAHE(IMAGE))
    assert b"torch" not in pickle.dumps(CLAHE)


def test_whichever_is_imported_first():
    result = python("""
        import tonewright as tw
        step = tw.Transform("negative")
        print(hasattr(step, "eval"), step.__class__ is tw.Transform)
        import torch
        print(torch.nn.Sequential(step).eval()(torch.tensor([[0.25]])))
    """)
    assert result.stdout == "False True\ntensor([[0.7500]])\n"


@pytest.mark.parametrize("order", [1, -1])
def test_a_class_may_derive_from_both(order):
    class Both(*(torch.nn.Module, tw.Transform)[::order]):
        def __init__(self):
            torch.nn.Module.__init__(self)
            tw.Transform.__init__(self, "clahe")
            self.child = torch.nn.Identity()

        def forward(self, image):
            return tw.Transform.__call__(self, image)

    assert torch.equal(Both().child(Both()(IMAGE)), CLAHE(IMAGE))


@pytest.mark.parametrize("dtype", [torch.uint8, torch.float32, torch.bfloat16])
@pytest.mark.parametrize("method", ["clahe", "negative", "hillock", "photo", "joint_octm"])
@pytest.mark.parametrize("count", [1, 2])
def test_channels_stay_where_they_are_in_memory(method, dtype, count):
    batch = torch.stack([IMAGE] * count).to(dtype)
    for layout in (torch.channels_last, torch.contiguous_format):
        result = tw.Transform(method)(batch.contiguous(memory_format=layout))
        assert result.is_contiguous(memory_format=layout)


def test_only_the_images_of_a_sample_change(kinds):
    image, mask = IMAGE.as_subclass(kinds.Image), LABELS.as_subclass(kinds.Mask)
    assert CLAHE(mask) is mask
    result, target, plain = CLAHE(image, {"masks": [mask], "label": 3}, IMAGE)
    assert type(result) is kinds.Image
    assert torch.equal(result, CLAHE(IMAGE))
    assert (target["masks"][0] is mask, target["label"], plain is IMAGE) == (True, 3, True)
    sample = OrderedDict(mask=mask, image=image)
    assert type(CLAHE(sample)) is OrderedDict
    assert torch.equal(CLAHE(sample)["image"], result)
    assert sample["image"] is image


def test_without_types_the_first_array_is_the_image():
    pair = namedtuple("Pair", "image labels")(IMAGE, LABELS)
    for found in (CLAHE(pair), CLAHE(*pair), CLAHE([*pair])):
        assert torch.equal(found[0], CLAHE(IMAGE))
        assert found[1] is LABELS
    assert type(CLAHE(pair)) is type(pair)
    picture = Image.fromarray(narrow())
    assert CLAHE((LABELS, picture, "name"))[1:] == (CLAHE(picture), "name")
    assert CLAHE(narrow(), 7)[0].tolist() == tw.clahe(narrow()).tolist()


def test_a_list_of_like_planes_is_still_one_array():
    found = tw.Transform("clahe", channel_axis=None)([LABELS] * 9)
    assert np.array_equal(found, tw.clahe(np.stack([LABELS] * 9), channel_axis=None))


def clip_with_a_visitor():
    """The left half is still. On the right, something bright comes and goes."""
    frames = IMAGE.repeat(6, 1, 1, 1)
    frames[1::2, :, :, 25:] += 100
    return frames


@each_curve
def test_a_video_does_not_flicker(case, kinds):
    frames = clip_with_a_visitor()
    transform = tw.Transform(case.name, **case.arguments(frames.numpy()))
    result = transform(frames.as_subclass(kinds.Video))
    assert type(result) is kinds.Video
    assert (result[..., :25] == result[:1, ..., :25]).all()
    still = transform(frames[:1].as_subclass(kinds.Video))
    assert (still[0].int() - transform(frames[0])).abs().max() <= 1


def test_each_video_of_a_batch_has_its_own_curve(kinds):
    mask = np.tri(40, 50, dtype=bool)
    clips = torch.stack([clip_with_a_visitor(), clip_with_a_visitor() // 2])
    for transform in (tw.Transform("equalize", mask=mask), CLAHE, tw.Transform("hillock")):
        results = transform(clips.as_subclass(kinds.Video))
        for clip, result in zip(clips, results, strict=True):
            assert torch.equal(result, transform(clip.as_subclass(kinds.Video)))


def test_in_torchvisions_compose():
    v2 = pytest.importorskip("torchvision.transforms.v2")
    from torchvision import tv_tensors

    boxes = tv_tensors.BoundingBoxes([[1, 2, 30, 20]], format="XYXY", canvas_size=(40, 50))
    target = {"boxes": boxes, "masks": tv_tensors.Mask(LABELS), "labels": torch.tensor([2])}
    flip = v2.RandomHorizontalFlip(1)
    for steps in ([flip, CLAHE], [v2.RandomApply([CLAHE], 1), flip]):
        image, found = v2.Compose(steps)(tv_tensors.Image(IMAGE), target)
        assert type(image) is tv_tensors.Image
        assert (image.int() - CLAHE(IMAGE).flip(-1)).abs().max() <= 1
        assert found["boxes"].tolist() == [[20, 2, 49, 20]]
        assert torch.equal(found["masks"], LABELS.flip(-1))
        assert found["labels"] is target["labels"]


def test_its_class_still_serves_as_one():
    class Mine(tw.Transform):
        pass

    describe = functools.singledispatch(lambda _: "other")
    describe.register(tw.Transform, lambda _: "ours")
    mine = Mine("clahe")
    assert (describe(mine), mine.__class__.__name__) == ("ours", "Mine")
    other = mine.__class__("negative")
    assert type(other) is Mine
    assert torch.equal(other(IMAGE), 255 - IMAGE)


def test_a_modules_methods_return_the_transform():
    assert CLAHE.eval().to("cpu") is CLAHE


@pytest.mark.filterwarnings("ignore")
def test_a_trace_is_refused():
    with pytest.raises(RuntimeError, match="cannot be traced"):
        torch.jit.trace(torch.nn.Sequential(CLAHE), IMAGE)


def test_samples_of_pictures_and_of_arrays():
    array = narrow((40, 50, 3))
    pictures = CLAHE([Image.fromarray(array)] * 2)
    enhanced, label = CLAHE((array, 3))
    assert label == 3
    assert all(np.array_equal(each, tw.clahe(array)) for each in (*pictures, enhanced))
    stacked = tw.Transform("clahe", batch_axis=0)([Image.fromarray(array)] * 2)
    assert stacked.shape == (2, *array.shape)


@pytest.mark.parametrize("batch", [(), (2,)])
def test_a_video_is_matched_to_an_image(kinds, batch):
    match = tw.Transform("match", reference=IMAGE * 2)
    video = IMAGE.expand(*batch, 4, *IMAGE.shape).as_subclass(kinds.Video)
    assert (match(video) == match(IMAGE)).all()
