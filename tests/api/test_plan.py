"""Every call makes its own plan: nothing is remembered, and its threads are its own."""

import copy
import gc
import pickle
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import tonewright as tw
from tests.cases import WHOLE, each, narrow
from tests.processes import python
from tonewright import _core

IMAGE = narrow((700, 900))


@each(WHOLE)
def test_threads_change_no_pixel(case):
    tw.set_threads(3)
    image = IMAGE[:300]
    for threads in (1, 2):
        assert_array_equal(case(image, threads=threads), case(image))


CALLS = {
    "enhance": lambda method, **options: tw.enhance(IMAGE, method, **options),
    "fit": lambda method, **options: tw.fit(IMAGE, method, **options),
    "fit a histogram": lambda method, **options: tw.fit(tw.histogram(IMAGE), method, **options),
    "Transform": lambda method, **options: tw.Transform(method, **options)(IMAGE),
    "VideoEnhancer": lambda method, **options: tw.VideoEnhancer(method, **options)(IMAGE),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
@pytest.mark.parametrize(("threads", "usable"), [(None, 4), (1, 1), (3, 3), (9, 4)])
def test_threads_limits_just_its_call(call, threads, usable):
    seen = []

    def failing(histogram):
        seen.append(_core.usable_threads())
        with ThreadPoolExecutor(1) as other:
            seen.append(other.submit(_core.usable_threads).result())
        raise KeyError

    tw.set_threads(4)
    with pytest.raises(KeyError):
        call(failing, threads=threads)
    assert [*seen, _core.usable_threads()] == [usable, 4, 4]


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_threads_is_the_most_that_are_started():
    program = """
import os, numpy as np, tonewright as tw
image = np.random.default_rng(0).integers(0, 256, (1500, 1500), np.uint8)
tw.set_threads(4)
before = len(os.listdir("/proc/self/task"))
for threads in (1, 2, None):
    tw.fit(image, "clahe", threads=threads)(image, threads=threads)
    tw.histogram(image, threads=threads)
    tw.apply_lut(image, np.arange(256)[::-1] ** 0.9, threads=threads)
    tw.fit(image, "warp", importance=image / 9, threads=threads)
    tw.match(image[:9], image, threads=threads)
    print(len(os.listdir("/proc/self/task")) - before)
"""
    assert python(program).stdout.split() == ["0", "1", "3"]


@pytest.mark.parametrize("threads", [0, -1, 1025, 1.5, "2", True])
def test_bad_threads(threads):
    with pytest.raises(
        (TypeError, ValueError), match="threads must be an integer that is at least 1"
    ):
        tw.equalize(IMAGE, threads=threads)


def test_arguments_that_change_between_calls():
    image, percentiles, mask = IMAGE[:20, :20], [5, 95], np.ones((20, 20), bool)
    first = tw.stretch(image, percentiles, mask=mask)
    percentiles[0], mask[:9] = 30, False
    second = tw.stretch(image, percentiles, mask=mask)
    assert_array_equal(second, tw.stretch(image, (30, 95), mask=mask.copy()))
    assert (second != first).any()


@pytest.mark.parametrize(
    "three", [3.0, np.uint8(3), np.float16(3), np.longdouble(3), np.array(3.0), Fraction(6, 2)]
)
def test_any_spelling_of_a_number(three):
    image = IMAGE[:40, :40]
    expected = tw.stretch(image, (3, 90), max_slope=3)
    assert_array_equal(tw.stretch(image, [three, 90], max_slope=three), expected)
    assert_array_equal(tw.stretch(image, np.array([3, 90], np.longdouble), 3), expected)


def test_arguments_that_have_no_end():
    endless = []
    endless.append(endless)
    for value in (endless, 10**400, "\ud800", IMAGE, {1: endless}):
        with pytest.raises((TypeError, ValueError), match=r"percentiles must be two .{40,140}$"):
            tw.stretch(IMAGE, value)


def test_a_fitted_curve_forgets_the_tables_of_its_method():
    """A fixed curve keeps its tables, which are wrong for another range."""
    ramp = np.arange(256, dtype="u1").reshape(16, 16)
    full = tw.gamma(ramp, 0.5)
    halved = tw.fit(ramp, "gamma", gamma=0.5)(ramp, out_range=(0, 51))
    assert np.abs(halved - full / 5).max() <= 0.6
    assert_array_equal(tw.gamma(ramp, 0.5), full)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("match", {"reference": narrow((30, 30, 3), 1), "window": 5}),
        ("octm", {"window": 5, "amount": 0.5}),
        ("clahe", {"window": 5}),
        ("gated_equalize", {"grid": 2}),
        ("warp", {"importance": narrow((30, 40), 2)}),
        ("octm", {"min_variance": 1e-6}),
    ],
)
@pytest.mark.parametrize("dtype", ["u2", "f4"])
def test_all_that_passes_between_workers_survives_pickling(method, options, dtype):
    def through_pickles(graph, keys, **_):
        # Older versions of Dask pass the tasks themselves.
        tasks, done = dict(graph if isinstance(graph, dict) else graph.__dask_graph__()), {}

        def value_of(key):
            if isinstance(key, list):
                return [*map(value_of, key)]
            if key not in done:
                task = tasks[key]
                inputs = {each: value_of(each) for each in task.dependencies}
                done[key] = pickle.loads(cloudpickle.dumps(task(inputs)))
            return done[key]

        return value_of(keys)

    cloudpickle = pytest.importorskip("cloudpickle")
    image = narrow((30, 40, 3)).astype(dtype) * 37
    lazy = tw.enhance(da.from_array(image, (16, 16, 3)), method, **options)
    assert_array_equal(
        lazy.compute(scheduler=through_pickles), tw.enhance(image, method, **options)
    )


@pytest.mark.parametrize("kind", ["Dask", "Dask batch", "Transform", "VideoEnhancer"])
@pytest.mark.parametrize(
    ("method", "name", "value"),
    [
        ("stretch", "percentiles", [10.0, 80]),
        ("piecewise", "points", [[105.0, 20], [120, 90]]),
        ("octm", "weights", np.linspace(0, 9, 256)),
        ("equalize", "out_range", [10.0, 80]),
    ],
)
def test_a_parameter_that_changes_before_it_is_used(kind, method, name, value):
    image, given = IMAGE[:20, :20], np.array(value)
    expected = tw.enhance(image, method, **{name: value})
    if kind.startswith("Dask"):
        array, axes = (image, {}) if kind == "Dask" else (image[None], {"batch_axis": 0})
        later = tw.enhance(da.from_array(array), method, **axes, **{name: given}).compute
    else:
        prepared = getattr(tw, kind)(method, **{name: given})
        later = lambda: pickle.loads(pickle.dumps(prepared))(image)  # noqa: E731
    given[...] = given[::-1] / 2
    assert_array_equal(later().reshape(image.shape), expected)


def test_a_transform_measures_its_reference_once_for_each_way_to_read_it(monkeypatch):
    reference, calls, measure = narrow((30, 30, 3), 1) // 2, [], _core.Plan.histograms
    images = [narrow((9 + k, 9, bands)) for k in range(3) for bands in (3, 4)]
    expected = [tw.match(each, reference) for each in images]
    monkeypatch.setattr(_core.Plan, "histograms", lambda *a: calls.append(1) or measure(*a))
    transform = tw.Transform("match", reference=reference)
    for image, wanted in zip(images, expected, strict=True):
        assert_array_equal(transform(image), wanted)
    assert len(calls) == 1


@pytest.mark.parametrize("kind", [tw.Transform, tw.VideoEnhancer])
def test_the_owner_of_a_method_is_freed(kind):
    class Owner:
        def doubled(self, histogram):
            return histogram.levels * 2

    owner = Owner()
    owner.enhancer = kind(owner.doubled)
    gc.collect()
    assert_array_equal(owner.enhancer(IMAGE[:9]), (IMAGE[:9] * 2.0).clip(0, 255))
    gone = weakref.ref(owner)
    del owner
    gc.collect()
    assert gone() is None


@pytest.mark.parametrize("dtype", ["f2", "f4", ">f4", "f8", "g"])
@pytest.mark.parametrize("wrong", [np.nan, np.inf, -np.inf, -1])
def test_one_wrong_weight_in_a_batch(dtype, wrong):
    images = narrow((2, 3, 1100))
    weights = np.full((2, 3, 2200), -0.0, dtype)[..., ::2]
    weights[:, 1] = min(float(np.finfo(np.dtype(dtype).newbyteorder("=")).max), 1e30)
    tw.warp(images, importance=weights, batch_axis=0)
    weights[1, 2, 1099] = wrong
    for given in (weights, weights.copy()):
        with pytest.raises(ValueError, match=f"importance must be finite .* not {wrong}"):
            tw.warp(images, importance=given, batch_axis=0)


def test_counts_that_floats_would_round():
    counts = tw.Histogram([2**53 + 1, 3])
    assert pickle.loads(pickle.dumps(counts)).counts.tolist() == [2**53 + 1, 3]
    assert (counts + tw.Histogram([2, 2])).counts.tolist() == [2**53 + 3, 5]


class Labelled(tw.VideoEnhancer):
    __slots__ = ("label",)

    def __init__(self, label):
        super().__init__("equalize")
        self.label, self._method = label, "its own"


@pytest.mark.parametrize("protocol", [None, 2, 5])
def test_a_copy_of_an_enhancer_keeps_its_class_and_goes_its_own_way(protocol):
    first, second = IMAGE[:30, :30], IMAGE[:30, :30] + 3
    video = Labelled("left")
    video(first)
    twin = pickle.loads(pickle.dumps(video, protocol)) if protocol else copy.deepcopy(video)
    assert (type(twin), twin.label, twin._method) == (Labelled, "left", "its own")
    assert_array_equal(twin(second), video(second))
