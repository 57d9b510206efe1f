"""The basic problem: slope bounds and the mean, by both solvers, and the rule for ties."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from skimage import data

import tonewright as tw
from tests.cases import narrow
from tests.octm.oracles import DEFAULTS, UNBOUNDED, best_gain
from tests.samples import data_files
from tonewright import _core
from tonewright._octm import highs

each_solver = pytest.mark.parametrize("solver", ["auto", "highs"])


def values(counts, **options):
    return tw.fit(tw.Histogram(counts), "octm", **options).values


def mean_shift(counts, curve):
    return counts @ (curve - np.arange(len(counts))) / counts.sum() / (len(counts) - 1)


def check_both_solvers(counts, **changes):
    options = DEFAULTS | changes
    shares, best = counts / counts.sum(), best_gain(counts, **options)
    shifts = []
    for solver in ("auto", "highs"):
        if best is None:
            with pytest.raises(tw.InfeasibleError):
                values(counts, solver=solver, **options)
            continue
        curve = values(counts, solver=solver, **options)
        slopes = np.diff(curve)
        assert shares[1:] @ slopes == pytest.approx(best, rel=1e-6)
        assert curve[0] == 0
        assert curve[-1] <= len(counts) - 1
        assert (slopes >= options["min_slope"] * (shares[1:] >= options["rare"]) - 1e-7).all()
        assert slopes.max() <= (options["max_slope"] or np.inf) + 1e-7
        shifts.append(mean_shift(counts, curve))
        if options["max_mean_shift"] is not None:
            assert abs(shifts[-1]) <= options["max_mean_shift"] + 1e-9
    return shifts


@settings(max_examples=200)
@given(
    seed=st.integers(0, 2**32),
    size=st.sampled_from([2, 3, 7, 30, 256]),
    most=st.sampled_from([2, 4, 1000]),
    filled=st.sampled_from([0.1, 0.5, 1]),
    min_slope=st.sampled_from([0, 0.3, 0.5, 1, 1.2]),
    max_slope=st.sampled_from([1.2, 1.5, 3, None]),
    rare=st.sampled_from([0, 1e-5, 0.01]),
    max_mean_shift=st.sampled_from([0, 0.01, 0.1, None]),
)
def test_generated_histograms(seed, size, most, filled, **options):
    rng = np.random.default_rng(seed)
    counts = rng.integers(0, most, size) * (rng.random(size) < filled)
    counts[rng.choice(size, 2, replace=False)] += 1
    if shifts := check_both_solvers(counts, **options):
        assert shifts[0] == pytest.approx(shifts[1], abs=1e-7)


@pytest.mark.parametrize("source", ["camera", "moon", "text", *data_files("photos")], ids=str)
def test_real_histograms(source):
    if isinstance(source, str):
        counts = tw.histogram(getattr(data, source)()).counts
    else:
        with Image.open(source) as image:
            counts = np.array(image.convert("L").histogram())
    for options in [{}, {"max_mean_shift": 0.005}, {"max_slope": 5, "rare": 1e-3}]:
        fast, plain = check_both_solvers(counts, **options)
        assert fast == pytest.approx(plain, abs=1e-7)


def test_a_histogram_is_solved_at_its_own_levels():
    levels = np.arange(4096)
    counts = np.random.default_rng(0).poisson(400 * np.exp(-(((levels - 900) / 500) ** 2)))
    assert check_both_solvers(counts, max_mean_shift=0.02) == pytest.approx([0.02, 0.02])


def test_65536_levels_meet_the_conditions_for_an_optimum():
    counts = np.random.default_rng(0).gamma(2, 1, 2**16) * np.linspace(3, 1, 2**16)
    curve = values(counts, rare=0, max_mean_shift=0.02)
    assert mean_shift(counts, curve) == pytest.approx(0.02)
    # The two slopes between the bounds give the prices of the range and of the mean.
    slopes, reach = np.diff(curve), np.cumsum(counts[::-1])[::-1][1:]
    between = (slopes > 0.5 + 1e-7) & (slopes < 2 - 1e-7)
    basis = np.stack([np.ones_like(reach), reach], axis=1)
    prices = np.linalg.solve(basis[between], counts[1:][between])
    assert (prices > 0).all()
    assert curve[-1] == pytest.approx(65535)
    assert_allclose(slopes[~between], np.where(counts[1:] > basis @ prices, 2, 0.5)[~between])


@each_solver
@pytest.mark.parametrize("options", [{}, UNBOUNDED], ids=["default", "unbounded"])
def test_a_uniform_histogram_gives_the_identity(solver, options):
    assert_allclose(values(np.ones(256), solver=solver, **options), np.arange(256), atol=1e-6)


@each_solver
def test_without_bounds_the_optimum_is_a_threshold(solver):
    counts = tw.histogram(data.camera()).counts
    expected = 255 * (np.arange(256) >= counts.argmax())
    assert_allclose(values(counts, solver=solver, **UNBOUNDED), expected, atol=1e-6)


@each_solver
def test_a_case_worked_by_hand(solver):
    # Level 3 is rare. Of the range of 4, level 1 gets its least, 2 its most and 4 the rest.
    options = {"rare": 0.05, "max_mean_shift": None, "solver": solver}
    assert_allclose(values([10, 20, 40, 1, 30], **options), [0, 0.5, 2.5, 2.5, 4])


@each_solver
def test_a_narrow_histogram_keeps_its_brightness(solver):
    curve = tw.fit(narrow(), "octm", max_slope=3, max_mean_shift=None, solver=solver)
    slopes = np.diff(curve.values)
    assert curve.values[narrow()].mean() == pytest.approx(narrow().mean())
    assert_allclose(slopes[99:131], 3)
    assert np.ptp(slopes[:99]) < 1e-6
    assert np.ptp(slopes[131:]) < 1e-6
    assert curve.values[-1] > 250


@each_solver
def test_spare_range_above_a_dark_image_is_spread_evenly(solver):
    slopes = np.diff(values(np.r_[np.ones(21), np.zeros(235)], solver=solver))
    assert_allclose(slopes, np.r_[np.full(20, 2), np.full(235, 215 / 235)], atol=1e-6)


@each_solver
def test_equally_probable_levels_share_what_is_left(solver):
    # Placed so that sharing evenly also keeps the mean.
    counts = np.r_[np.zeros(87), np.ones(85), np.zeros(84)]
    slopes = np.diff(values(counts, solver=solver, max_slope=5))
    assert_allclose(slopes, 3 * counts[1:], atol=1e-6)


@each_solver
def test_tiles_are_solved_like_single_histograms(solver):
    counts = tw.histogram(data.camera(), grid=(2, 3)).counts
    together = values(counts, solver=solver)
    for tile in np.ndindex(2, 3):
        assert_array_equal(together[tile], values(counts[tile], solver=solver))


def test_threads_and_targets_agree(target):
    counts = tw.histogram(data.camera(), grid=16).counts
    _core.set_target("portable")
    tw.set_threads(1)
    expected = values(counts, max_mean_shift=0.02)
    _core.set_target(target)
    tw.set_threads(3)
    assert_array_equal(values(counts, max_mean_shift=0.02), expected)


@each_solver
@pytest.mark.parametrize("dtype", ["u2", "i4", "f8"])
def test_the_mean_of_deep_pixels_holds(solver, dtype):
    rng = np.random.default_rng(0)
    # Most pixels share one value, which lies far from the middle of its bin.
    image = np.where(rng.random((90, 90)) < 0.6, 2950, rng.gamma(2, 4000, (90, 90)))
    image = image.clip(0, 50_000).astype(dtype)
    options = {"in_range": (0, 50_000), "out_dtype": "f8", "solver": solver}
    shift = tw.octm(image, max_mean_shift=0.01, **options).mean() - image.mean() / 50_000
    assert shift == pytest.approx(0.01, abs=1e-4 if dtype == "f8" else 1e-9)


def test_the_defaults_are_never_infeasible():
    rng = np.random.default_rng(1)
    counts = rng.random((3000, 64)) ** rng.integers(1, 400, (3000, 1))
    curves = values(counts, **DEFAULTS)
    assert (np.diff(curves) >= 0).all()
    assert curves.max() <= 63


@each_solver
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_slope": 1.1, "rare": 0}, "meets min_slope=1.1 within the range"),
        ({"min_slope": 0.9, "max_slope": 0.8}, "meets max_slope=0.8 and min_slope=0.9 together"),
        (
            {"max_slope": 0.6, "max_mean_shift": 0.09},
            "meets max_mean_shift=0.09 and max_slope=0.6 together",
        ),
    ],
)
def test_conflicts_are_named(solver, options, message):
    for grid in (None, 2):
        with pytest.raises(tw.InfeasibleError, match=message):
            tw.octm(data.camera(), solver=solver, grid=grid, **options)


def test_the_default_mean_gives_way():
    assert_allclose(np.diff(values(np.ones(256), max_slope=0.6)), 0.6)


def test_a_time_limit_is_an_error(monkeypatch):
    monkeypatch.setattr(highs, "SECONDS_ALLOWED", 0.0)
    out = np.zeros((512, 512), np.uint8)
    with pytest.raises(RuntimeError, match="Time limit"):
        tw.octm(data.camera(), max_deviation=0.01, solver="highs", out=out)
    assert not out.any()


def test_highs_prints_nothing(capfd):
    tw.octm(data.moon(), max_distortion=2)
    tw.joint_octm(data.moon())
    assert capfd.readouterr() == ("", "")
