"""The engine's solvers of linear and integer programs, against HiGHS."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests.octm.oracles import blocks_of, maximise
from tonewright import _core
from tonewright._octm import highs, joint

PHOTO = data.camera()[:504:2, :504:2]


@pytest.fixture
def without_highs(monkeypatch):
    """Calls a function, which must not fall back on HiGHS."""

    def call(function, *arguments, **options):
        with monkeypatch.context() as patch:
            patch.delattr(highs.Highs, "minimise")
            return function(*arguments, **options)

    return call


@pytest.mark.parametrize("seed", range(60))
def test_any_program(seed):
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(1, 70, 2)
    matrix = rng.integers(-2, 3, (rows, columns)) * (rng.random((rows, columns)) < rng.random())
    costs, low = rng.integers(-2, 3, (2, columns)).astype(float)
    high = low + rng.integers(0, 4, columns)
    sums = matrix @ rng.uniform(low, high).round() + (seed % 4 == 0) * rng.integers(-3, 4, rows)
    row_low, row_high = (sums + sign * rng.choice([0, 1, np.inf], rows) for sign in (-1, 1))
    where = [np.flatnonzero(row) for row in matrix]
    entries = [row[at].astype(float) for row, at in zip(matrix, where, strict=True)]
    best = maximise(-costs, low, high, list(zip(row_low, row_high, where, entries, strict=True)))
    starts = np.cumsum([0, *map(len, where)], dtype=np.int32)
    by_rows = starts, np.concatenate(where).astype(np.int32), np.concatenate(entries)
    found = _core.minimise(costs, low, high, row_low, row_high, *by_rows)
    assert (found is None) == (best is None)
    if found is not None:
        values, settled, priced, _ = found
        assert -costs @ values == pytest.approx(best, abs=1e-7)
        assert_allclose(values.clip(low, high), values, rtol=0, atol=1e-12)
        assert_allclose((matrix @ values).clip(row_low, row_high), matrix @ values, atol=1e-9)
        assert ((values == low) | (values == high))[priced].all()
        assert settled[priced].all()


def random_counts(rng):
    side = rng.choice([12, 32, 100])
    top, left = rng.integers(0, len(PHOTO) - side, 2)
    return np.bincount(PHOTO[top : top + side, left : left + side].ravel(), minlength=256)


def gain_and_shift(counts, values):
    shares = counts / counts.sum()
    return shares[1:] @ np.diff(values), abs(shares @ (values - np.arange(256)))


@pytest.mark.parametrize("seed", range(40))
def test_curves_have_the_gain_and_the_mean_of_highs(without_highs, seed):
    rng = np.random.default_rng(seed)
    counts = random_counts(rng)
    options = [
        {"gamma": rng.uniform(0.6, 1.5), "gamma_tolerance": rng.uniform(0.01, 0.1)},
        {"max_deviation": rng.uniform(0, 0.05), "max_mean_shift": rng.uniform(0, 0.05)},
        {"max_distortion": rng.integers(1, 6), "gamma": 0.9},
        {"max_distortion": rng.integers(1, 6), "out_dtype": "f8", "out_range": (0, 255)},
    ][seed % 4] | {"max_slope": rng.choice([2, 3.5, None])}
    tones = tw.Histogram(counts)
    ours = without_highs(tw.fit, tones, "octm", **options).values
    plain = tw.fit(tones, "octm", solver="highs", **options).values
    assert_allclose(gain_and_shift(counts, ours), gain_and_shift(counts, plain), atol=1e-6)


@pytest.mark.parametrize("seed", [1, 8, 9, 10, 11])  # HiGHS takes seconds on the others
def test_whole_steps_under_a_binding_mean(without_highs, seed):
    rng = np.random.default_rng(seed)
    counts, apart, most = random_counts(rng), rng.integers(2, 5), rng.integers(2, 4)
    options = {"max_distortion": apart - 1, "max_slope": most, "max_mean_shift": 0.008}
    values = without_highs(tw.fit, tw.Histogram(counts), "octm", **options).values
    plain = tw.fit(tw.Histogram(counts), "octm", solver="highs", **options).values
    (gain, shift), (best, least) = gain_and_shift(counts, values), gain_and_shift(counts, plain)
    assert gain == pytest.approx(best, rel=1e-6)
    assert shift <= least + 1e-9
    assert set(np.diff(values)) <= set(range(most + 1))
    assert (values[apart:] > values[:-apart]).all()


@pytest.mark.parametrize("seed", range(60))
def test_the_search_for_whole_steps_agrees_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    gain, load = rng.integers(0, 4, (2, 7)) * [[1.0], [rng.choice([-1, 1])]]
    least, most = rng.random(7) < 0.2, rng.integers(1, 4, 7)
    top, window, wanted = rng.integers(4, 12), rng.integers(1, 9), np.sort(rng.random(8)) * 8
    gain[0] += 1
    most_load = load.sum() + rng.uniform(-2, 2)
    rises = np.array(list(itertools.product(*map(range, least.astype(int), most + 1))))
    curves = np.insert(rises.cumsum(axis=1), 0, 0, axis=1)
    rising = (curves[:, window:] > curves[:, :-window]).all(axis=1)
    allowed = curves[rising & (curves[:, -1] <= top) & (rises @ load <= most_load)]

    def rank(curve):
        return -gain @ np.diff(curve), load @ np.diff(curve), np.abs(curve - wanted).sum()

    steps = tuple(np.array([each], float) for each in (gain, load, least, most))
    found = _core.integer_curve(steps, most_load, top, window, wanted)
    if len(allowed) == 0:
        assert found is None
    else:
        assert found[0].tolist() in allowed.tolist()
        assert_allclose(rank(found[0]), min(map(rank, allowed)))


def test_joint_blocks_have_the_gain_and_the_means_of_highs(without_highs, monkeypatch):
    solved, solve = [], joint.solve
    monkeypatch.setattr(joint, "solve", lambda *given: solved.append(solve(*given)) or solved[-1])
    without_highs(tw.joint_octm, PHOTO, grid=3, gamma=0.8)
    tw.joint_octm(PHOTO, grid=3, gamma=0.8, solver="highs")
    boxes = blocks_of(PHOTO, (3, 3)).values()
    counts = [np.bincount(PHOTO[box].ravel(), minlength=256) for box in boxes]
    ours, plain = (np.sum(list(map(gain_and_shift, counts, each)), axis=0) for each in solved)
    assert_allclose(ours, plain, atol=1e-6)


LIMITS = pytest.mark.parametrize("options", [{"gamma": 0.8}, {"max_distortion": 2}], ids=str)


@LIMITS
def test_a_tile_gets_the_curve_that_it_would_alone(options):
    curves = tw.fit(PHOTO, "octm", grid=2, **options).values
    for place, box in blocks_of(PHOTO, (2, 2)).items():
        assert_allclose(curves[place], tw.fit(PHOTO[box], "octm", **options).values, atol=1e-6)


@LIMITS
@pytest.mark.parametrize("method", [tw.octm, tw.joint_octm])
def test_threads_and_targets_change_no_bit(target, method, options):
    def result(threads):
        tw.set_threads(threads)
        return method(PHOTO, grid=3, out_dtype="f8", **options)

    found = [result(threads) for threads in (1, 2, 5)]
    _core.set_target("portable")
    for each in found:
        assert_array_equal(each, result(1))


def test_many_dense_constraints():
    rows = np.random.default_rng(0).random((80, 256))
    most = rows @ np.arange(256)
    values = tw.fit(
        PHOTO, "octm", grid=(1, 2), constraints=tw.LinearConstraint(rows, high=most)
    ).values
    assert_allclose((values[0] @ rows.T - most).max(axis=1).max(), 0, atol=1e-5)


def test_only_what_the_engine_cannot_decide_goes_to_highs(monkeypatch):
    expected = tw.fit(PHOTO, "octm", grid=(1, 3), gamma=0.8).values[0].copy()
    first = PHOTO[blocks_of(PHOTO, (1, 3))[0, 0]]
    expected[0] = tw.fit(first, "octm", gamma=0.8, solver="highs").values
    minimise, calls = _core.minimise, iter(range(99))

    def undecided(*arrays):
        # All three tiles are tried, then the first two, then the first.
        values, *others = minimise(*arrays)
        return np.where(next(calls) < 3, np.nan, values), *others

    monkeypatch.setattr(_core, "minimise", undecided)
    assert_allclose(tw.fit(PHOTO, "octm", grid=(1, 3), gamma=0.8).values[0], expected, atol=1e-6)


@pytest.mark.parametrize("options", [{"max_slope": None}, {"max_mean_shift": 0.01}])
def test_whole_steps_too_many_to_search_go_to_highs(options):
    """Searching these 65,536 values would take minutes."""
    options = {"bits": 4, "out_dtype": "u2", "max_distortion": 2, **options}
    image = data.camera() >> 4
    found, expected = (tw.fit(image, "octm", solver=each, **options) for each in ("auto", "highs"))
    counts = np.bincount(image.ravel())[1:]
    gains = [counts @ np.diff(curve.values[:16]) for curve in (found, expected)]
    assert gains[0] == pytest.approx(gains[1], rel=1e-5)
