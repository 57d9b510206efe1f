"""Transform on PyTorch's tensors."""

import multiprocessing
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import tonewright as tw
from tests.cases import narrow
from tests.processes import needs_linux

torch = pytest.importorskip("torch")

NHWC = narrow((6, 40, 50, 3)) // np.arange(1, 7, dtype="u1")[:, None, None, None]
EXPECTED = torch.from_numpy(np.stack([*map(tw.clahe, NHWC)])).permute(0, 3, 1, 2)
BATCH = torch.from_numpy(NHWC).permute(0, 3, 1, 2)
CLAHE = tw.Transform("clahe")


def test_channels_come_first_and_a_batch_before_them():
    for shaped in (lambda x: x, lambda x: x[2], lambda x: x.contiguous().view(2, 3, 3, 40, 50)):
        assert torch.equal(CLAHE(shaped(BATCH)), shaped(EXPECTED))
    for grey in (BATCH[1, 0], BATCH[1, :1], BATCH[1:2, :1]):
        assert_array_equal(CLAHE(grey).squeeze().numpy(), tw.clahe(NHWC[1, ..., 0]))


def test_axes_that_are_given():
    assert torch.equal(tw.Transform("clahe", channel_axis=1)(BATCH), EXPECTED)
    assert torch.equal(tw.Transform("clahe", batch_axis=0)(BATCH), EXPECTED)
    last = tw.Transform("clahe", channel_axis=-1)(torch.from_numpy(NHWC))
    assert torch.equal(last.permute(0, 3, 1, 2), EXPECTED)
    for options in ({"batch_axis": 0}, {"channel_axis": None}):
        found = tw.Transform("clahe", **options)(BATCH[:, 0])
        assert_array_equal(found.numpy(), tw.clahe(NHWC[..., 0], **options))


@pytest.mark.parametrize("name", ["uint16", "int16", "int64", "float16", "float32", "float64"])
def test_types(name):
    found = CLAHE(BATCH[0].to(getattr(torch, name)))
    assert_array_equal(found.permute(1, 2, 0).numpy(), tw.clahe(NHWC[0].astype(name)), strict=True)


def test_types_of_its_own_masks_and_subclasses():
    class Picture(torch.Tensor):
        pass

    brain = (BATCH / 255).bfloat16()
    assert torch.equal(CLAHE(brain), CLAHE(brain.float()).bfloat16())
    assert tw.Transform(out_dtype=torch.float32)(BATCH).dtype == torch.float32
    assert type(CLAHE(BATCH.as_subclass(Picture))) is Picture
    mask = BATCH[:, :1] % 2 == 0
    transform, expected = tw.Transform("negative", mask=mask), torch.where(mask, 255 - BATCH, BATCH)
    mask[:] = False
    assert torch.equal(transform(BATCH), expected)


def test_a_reference_may_have_its_channels_at_either_end():
    expected = tw.match(NHWC[0], NHWC[3])
    for reference in (NHWC[3], BATCH[3]):
        transform = tw.Transform("match", reference=reference)
        assert_array_equal(transform(BATCH[0]).permute(1, 2, 0).numpy(), expected)
        assert_array_equal(transform(NHWC[0]), expected)


def test_nothing_is_copied():
    large = BATCH.repeat(1, 1, 6, 6)
    tracemalloc.start()
    result = CLAHE(large)
    held, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    # NumPy's memory is traced and PyTorch's is not, so the result is still NumPy's.
    assert result.numel() <= held <= peak < 1.1 * result.numel()


@pytest.mark.parametrize(
    ("tensor", "message"),
    [
        (torch.zeros(3, 9, 9, device="meta"), r"on the CPU, not on meta; pass image.cpu\(\)"),
        (torch.zeros(3, 9, 9, requires_grad=True), r"gradients.*detach\(\)"),
        (torch.zeros(9, 9, 3), "channel_axis=-1"),
        (torch.zeros(9, 9).to_sparse(), "dense tensor"),
        (torch.zeros(9, 9, dtype=torch.bool), "integer or floating-point"),
    ],
)
def test_what_is_refused(tensor, message):
    with pytest.raises((TypeError, ValueError), match=message):
        CLAHE(tensor)


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore:This DataLoader will create")
@pytest.mark.parametrize(
    "start", sorted({"fork", "spawn"} & {*multiprocessing.get_all_start_methods()})
)
def test_in_a_loaders_workers(start):
    tw.set_threads(2)
    tw.clahe(narrow((2000, 2000)))
    loader = torch.utils.data.DataLoader(
        BATCH, None, collate_fn=CLAHE, num_workers=2, multiprocessing_context=start, timeout=120
    )
    assert torch.equal(torch.stack(list(loader)), EXPECTED)


@needs_linux
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_worker_starts_no_threads():
    def new_threads(_):
        tw.set_threads(4)
        before = len([*Path("/proc/self/task").iterdir()])
        counts = []
        for call in (CLAHE, tw.clahe):
            call(narrow((2000, 2000)))
            counts.append(len([*Path("/proc/self/task").iterdir()]) - before)
        return counts

    loader = torch.utils.data.DataLoader(
        [0],
        None,
        collate_fn=new_threads,
        num_workers=1,
        multiprocessing_context="fork",
        timeout=120,
    )
    assert list(loader) == [[0, 3]]
