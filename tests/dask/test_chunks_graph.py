"""What a lazy result costs: reads, memory, threads; and that it survives a cluster."""

import os
import pickle
import weakref
from functools import partial

import dask
import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster

import tonewright as tw
from tests.cases import each
from tonewright import _core


class Store:
    """An array on a pretend disk, which counts its reads and the chunks still in memory."""

    def __init__(self, dtype="u2", shape=(240, 240)):
        scale = {"u1": 200, "f4": 1}.get(dtype, 4000)
        self.values = (np.random.default_rng(0).random(shape) * scale).astype(dtype)
        self.shape, self.dtype, self.ndim = shape, self.values.dtype, len(shape)
        self.reads = self.held = self.most_held = 0

    def __getitem__(self, where):
        chunk = self.values[where].copy()
        self.reads += 1
        self.held += 1
        self.most_held = max(self.most_held, self.held)
        weakref.finalize(chunk, self._release)
        return chunk

    def _release(self):
        self.held -= 1

    def lazy(self, chunks=120):
        return da.from_array(self, chunks, name=False, meta=np.empty((0, 0), self.dtype))


@pytest.fixture(autouse=True)
def _on_this_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


@each(where=lambda case: not case.method.is_spatial)
def test_a_call_computes_nothing(case):
    store = Store("f4")
    array = store.lazy()
    extras = {"match": {"reference": array}, "warp": {"importance": array}}.get(case.name, {})
    extras = {} if str(case) == "warp-window" else extras
    assert isinstance(case(array, mask=array > 0.5, **extras), da.Array)
    assert store.reads == 0


@pytest.mark.parametrize(
    ("dtype", "method", "options", "reads"),
    [
        ("u1", "gamma", {"gamma": 2}, 1),
        ("u1", "equalize", {}, 2),
        ("u1", "clahe", {}, 2),
        ("u1", "gated_equalize", {}, 2),
        ("u2", "equalize", {}, 2),
        ("u2", "clahe", {}, 3),
        ("u2", "clahe", {"bits": 12}, 3),
        ("i4", "equalize", {}, 3),
        ("f4", "equalize", {}, 2),
        ("f4", "equalize", {"in_range": (0, 1)}, 2),
        ("f4", "clahe", {}, 3),
    ],
)
def test_reads_of_each_chunk(dtype, method, options, reads):
    store = Store(dtype)
    tw.enhance(store.lazy(), method, **options).compute()
    assert store.reads == 4 * reads


def test_a_second_method_does_not_measure_the_first_again():
    store = Store("u1")
    result = tw.clahe(tw.equalize(store.lazy())).compute()
    assert store.reads == 4 * 3
    np.testing.assert_array_equal(result, tw.clahe(tw.equalize(store.values)))


@pytest.mark.parametrize("scheduler", ["synchronous", "threads"])
@pytest.mark.parametrize("dtype", ["u2", "f4"])
def test_chunks_are_not_held_between_passes(dtype, scheduler):
    store = Store(dtype)
    tw.clahe(store.lazy(24)).sum().compute(scheduler=scheduler, num_workers=2)
    assert store.most_held <= 10  # Of 100.


def test_lazy_parameters_are_not_held_either():
    store = Store()
    array = store.lazy(24)
    tw.warp(array, importance=array).sum().compute()
    tw.match(array, array // 2).sum().compute()
    assert store.most_held <= 10  # Of 100.


def test_a_halo_holds_only_a_part_of_the_image():
    store = Store("u1", (960, 96))
    tw.gated_equalize(store.lazy(24)).sum().compute()
    assert store.most_held <= 40  # Of 160.


@pytest.mark.parametrize(
    "prepare",
    [
        lambda x: x[3:-5, ::-2],
        lambda x: x.rechunk(77),
        lambda x: da.concatenate([x, x.T + 1]),
        lambda x: x - x.mean(),
        lambda x: x.map_overlap(partial(np.roll, shift=1), depth=2, boundary="reflect"),
        lambda x: da.from_delayed(dask.delayed(np.flipud)(x), x.shape, x.dtype),
        lambda x: x.persist(),
        lambda x: da.random.default_rng(1).random(x.shape, chunks=100),
    ],
)
def test_any_graph_can_be_read_again(prepare):
    array = prepare(Store().lazy())
    np.testing.assert_array_equal(tw.clahe(array).compute(), tw.clahe(array.compute()))


def test_a_result_can_be_computed_twice_and_in_part():
    store = Store()
    result, expected = tw.clahe(store.lazy()), tw.clahe(store.values)
    np.testing.assert_array_equal(result.compute(), expected)
    store.reads = 0
    np.testing.assert_array_equal(result[:9, :9].compute(), expected[:9, :9])
    assert store.reads == 4 + 4 + 1


def test_tasks_carry_no_masks_or_tables():
    image = Store("u1", (1000, 1000)).values
    array = da.zeros_like(da.from_array(image, 250))
    curves = tw.fit(image, "clahe", grid=32)
    for result in (tw.warp(array, mask=image > 9, importance=image), curves(array, mask=image > 9)):
        sizes = [len(pickle.dumps(task)) for task in dict(result.dask).values()]
        # The curves are one task, which each worker fetches once.
        assert sum(size > 2 * 250 * 250 for size in sizes) <= 1


def test_kernels_stay_on_dasks_threads(monkeypatch):
    seen = []

    def watched(step):
        return lambda *args: seen.append(_core.usable_threads()) or step(*args)

    result = tw.clahe(Store("u1").lazy())
    tw.set_threads(3)
    for name in ("answer", "paint"):
        monkeypatch.setattr(_core.Plan, name, watched(getattr(_core.Plan, name)))
    result.compute()
    assert seen == [1] * 8
    assert _core.usable_threads() == 3


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_on_a_cluster(client):
    image = Store("f4", (200, 300, 3)).values
    array = client.persist(da.from_array(image, (70, 110, 2)) ** 2)
    options = {"mask": image[..., 0] > 0.2, "grid": (3, 4)}
    for call in (
        partial(tw.enhance, **options),
        partial(tw.warp, importance="edges", **options),
        partial(tw.clahe, window=9),
        lambda x: tw.match(x, x[:50] / 2),
    ):
        np.testing.assert_array_equal(call(array).compute(scheduler=client), call(image**2))


def test_after_a_peer_to_peer_rechunk(client):
    image = Store().values
    array = da.from_array(image, (20, 240)).rechunk((240, 30), method="p2p")
    np.testing.assert_array_equal(tw.clahe(array).compute(scheduler=client), tw.clahe(image))


@pytest.mark.parametrize("fatal_read", [2, 3], ids=["while measuring", "while mapping"])
def test_a_worker_is_killed(client, tmp_path, fatal_read):
    def read(chunk, block_id=None):
        if block_id == (2, 2):
            with (tmp_path / "reads").open("a") as log:
                print(os.getpid(), file=log)
            if len((tmp_path / "reads").read_text().split()) == fatal_read:
                os.kill(os.getpid(), 9)
        return chunk

    client.wait_for_workers(2)
    image = Store().values
    array = da.from_array(image, 50).map_blocks(read, meta=image[:0, :0])
    result = tw.clahe(array).compute(scheduler=client)
    readers = (tmp_path / "reads").read_text().split()
    assert readers[fatal_read] != readers[fatal_read - 1]
    np.testing.assert_array_equal(result, tw.clahe(image))
