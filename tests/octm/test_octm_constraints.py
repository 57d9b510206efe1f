"""Each option of `octm` holds on the curve returned, and binds."""

import itertools
import pickle

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests.octm.oracles import UNBOUNDED, best_gain, maximise

PHOTO = data.camera()[::2, ::2]
COUNTS = np.bincount(PHOTO.ravel(), minlength=256)
SHARES = COUNTS / COUNTS.sum()
DEEP = (PHOTO * 256.0 + np.random.default_rng(0).integers(0, 256, PHOTO.shape)).astype("u2")
# What to fit, and how.
SOURCES = {
    "8 bits": (PHOTO, {}),
    "8 to 16": (PHOTO, {"out_dtype": "u2"}),
    "16 to 8": (DEEP, {"out_dtype": "u1"}),
    "signed": ((DEEP // 16).astype("i2") - 1024, {}),
    "floats": (PHOTO / 255, {}),
    "65536 levels": (tw.Histogram(np.bincount(DEEP.ravel(), minlength=2**16)), {}),
    "grid": (PHOTO, {"grid": (1, 2)}),
}
each_source = pytest.mark.parametrize("source", SOURCES)
each_solver = pytest.mark.parametrize("solver", ["auto", "highs"])


def fit(source="8 bits", **options):
    image, how = SOURCES[source]
    return tw.fit(image, "octm", **how, **options)


def fractions(curve):
    low, high = curve.out_range
    return (curve.values - low) / (high - low)


def slopes(curve):
    return np.diff(fractions(curve)) * (len(curve.levels) - 1)


def position(source, fraction):
    low, high = fit(source).in_range
    return round(low + fraction * (high - low), 9 if source == "floats" else 0)


def distance(curve, gamma=1):
    line = np.linspace(0, 1, len(curve.levels))
    return np.abs(fractions(curve) - line**gamma).mean(axis=-1)


def local_variance(image, window):
    padded = np.pad(image.astype(float), window // 2, constant_values=np.nan)
    return np.nanvar(sliding_window_view(padded, (window, window)), axis=(2, 3)) / 255**2


@each_source
def test_max_deviation(source):
    assert distance(fit(source)).min() > 0.02
    found = distance(fit(source, max_deviation=0.015))
    assert np.all((found > 0.0145) & (found <= 0.015 + 1e-9))
    assert distance(fit(source, max_deviation=0)).max() < 1e-9


@each_source
@pytest.mark.parametrize("gamma", [0.45, 2.2])
def test_gamma(source, gamma):
    curve = fit(source, gamma=gamma)
    assert np.all((distance(curve, gamma) > 0.049) & (distance(curve, gamma) <= 0.05 + 1e-9))
    own = np.diff(np.linspace(0, 1, len(curve.levels)) ** gamma) * (len(curve.levels) - 1)
    assert slopes(curve).max() <= own.max() + 1e-6
    assert slopes(curve)[..., own < 1.8].max() <= 2 + 1e-6
    assert slopes(fit(source, gamma=gamma, max_slope=2.1)).max() <= 2.1 + 1e-6


def test_a_distance_is_solved_to_the_optimum():
    target, rows = 255 * np.linspace(0, 1, 256) ** 0.8, []
    for j in range(1, 256):
        rows.append((0.5 * (SHARES[j] >= 1e-5), 2.1, (j - 1, j), (-1, 1)))
        rows += [(sign * target[j], np.inf, (j, 256 + j), (sign, 1)) for sign in (1, -1)]
    rows.append((0, 255 * 255 * 0.02, range(256, 512), np.ones(256)))
    costs = np.r_[np.r_[0, SHARES[1:]] - np.r_[SHARES[1:], 0], np.zeros(256)]
    best = maximise(costs, np.zeros(512), np.r_[0, np.full(511, 255.0)], rows)
    curve = fit(gamma=0.8, gamma_tolerance=0.02, max_slope=2.1, max_mean_shift=None)
    assert SHARES[1:] @ slopes(curve) == pytest.approx(best, rel=1e-6)


@each_source
def test_min_deviation(source):
    assert distance(fit(source)).min() < 0.13
    found = distance(fit(source, min_deviation=0.13))
    assert found.min() == pytest.approx(0.13, abs=2e-3)
    assert found.min() >= 0.13 - 1e-9


def test_min_deviation_costs_nothing_when_it_is_met_anyway():
    assert_allclose(fit(min_deviation=0.001).values, fit().values, atol=1e-6)


@each_source
def test_max_distortion(source):
    allowed = position(source, 3 / 255) - position(source, 0)

    def keeps_tones_apart(curve):
        table = np.floor(curve.values * (255 if source == "floats" else 1) + 0.5)
        apart = int(allowed / (curve.levels[1] - curve.levels[0]) + 1e-4) + 1
        return (table[..., apart:] > table[..., :-apart]).all()

    assert not keeps_tones_apart(fit(source, min_slope=0, max_slope=8))
    assert keeps_tones_apart(fit(source, max_distortion=allowed, max_slope=8))


@pytest.mark.parametrize("seed", range(40))
def test_the_integer_program_agrees_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    counts, top, distortion = rng.integers(1, 50, 6), rng.integers(3, 9), rng.integers(0, 3)
    shift, deviation = rng.choice([0.02, 0.05, 1]), rng.choice([0.08, 0.15, 1])
    shares, line = counts / counts.sum(), np.linspace(0, 1, 6)

    def allowed(table):
        return (
            (table[distortion + 1 :] > table[: -distortion - 1]).all()
            and abs(shares @ (table / top - line)) <= shift + 1e-9
            and np.abs(table / top - line).sum() / 5 <= deviation + 1e-9
        )

    rising = itertools.combinations_with_replacement(range(top + 1), 5)
    tables = filter(allowed, (np.array((0, *table)) for table in rising))
    best = max((shares[1:] @ np.diff(table) for table in tables), default=None)
    options = UNBOUNDED | {"max_mean_shift": shift, "max_distortion": distortion}
    options |= {"out_range": (0, top), "max_deviation": deviation if deviation < 1 else None}
    if best is None:
        with pytest.raises(tw.InfeasibleError):
            tw.fit(tw.Histogram(counts), "octm", **options)
        return
    curve = tw.fit(tw.Histogram(counts), "octm", **options)
    assert_array_equal(curve.values, curve.table)
    assert allowed(curve.table)
    assert shares[1:] @ np.diff(curve.table) == pytest.approx(best)


@pytest.mark.parametrize("max_mean_shift", [None, 0.005])
def test_a_photograph_gets_whole_steps(max_mean_shift):
    curve = fit(max_distortion=2, max_mean_shift=max_mean_shift)
    assert_array_equal(curve.values, curve.table)
    assert tw.metrics.tone_distortion(PHOTO, curve) == 2
    assert abs(curve(PHOTO).mean() - PHOTO.mean()) <= 255 * (max_mean_shift or 1)


@each_solver
def test_gated_counting(solver):
    passed = np.bincount(PHOTO[local_variance(PHOTO, 7) > 1e-3], minlength=256)
    gain = passed[1:] / passed.sum()
    options = {"max_mean_shift": 0.005, "solver": solver}
    curve = fit(min_variance=1e-3, variance_window=7, **options)
    assert gain @ slopes(curve) == pytest.approx(best_gain(COUNTS, gain, **options), rel=1e-6)
    assert gain @ slopes(curve) > 1.05 * gain @ slopes(fit(**options))
    assert abs(curve.values[PHOTO].mean() - PHOTO.mean()) <= 255 * 0.005 + 1e-6


def test_if_no_pixel_passes_the_gate_all_are_counted():
    assert_allclose(fit("grid", min_variance=1).values, fit("grid").values, atol=1e-9)


@each_solver
def test_context_bounds_each_slope(solver):
    variance = local_variance(PHOTO, 5)
    per_level = np.bincount(PHOTO.ravel(), variance.ravel(), 256) / np.maximum(COUNTS, 1)
    away = np.where(COUNTS > 0, np.sqrt(per_level) - np.sqrt(variance.mean()), 0)
    upper = np.maximum(2 * np.exp(-((away / 0.03) ** 2)), 0.5 * (COUNTS > 0))[1:]
    found = slopes(fit(context_sigma=0.03, solver=solver))
    assert (found <= upper + 1e-3).all()
    assert (slopes(fit()) > upper + 0.5).any()
    assert SHARES[1:] @ found == pytest.approx(best_gain(COUNTS, upper=upper), rel=1e-3)


@each_solver
def test_emphasis_and_weights_join_the_objective(solver):
    weights = np.random.default_rng(0).random(256)
    gain = (SHARES + 0.004 * (weights + ((np.arange(256) >= 60) & (np.arange(256) <= 90))))[1:]
    curve = fit(emphasis=(60, 90), weights=weights, emphasis_weight=0.004, solver=solver)
    assert gain @ slopes(curve) == pytest.approx(best_gain(COUNTS, gain), rel=1e-6)


@each_source
def test_emphasis_and_weights_mean_the_same_at_every_depth(source):
    def middle(curve):
        line = np.linspace(0, 1, len(curve.levels))[1:]
        return slopes(curve)[..., (line > 0.26) & (line < 0.34)]

    assert middle(fit(source)).mean() < 1.5
    interval = position(source, 0.25), position(source, 0.35)
    assert_allclose(middle(fit(source, emphasis=interval)), 2, atol=1e-6)
    assert_allclose(middle(fit(source, weights=np.isin(range(21), (6, 7)) * 1)), 2, atol=1e-6)


@each_source
@pytest.mark.parametrize("extra", [{}, {"max_deviation": 0.1}], ids=["alone", "in a program"])
def test_black_and_white(source, extra):
    black, white = position(source, 0.12), position(source, 0.8)
    curve = fit(source, black=black, white=white, end_slope=0.3, **extra)
    for ends in (curve.levels[1:] <= black, curve.levels[1:] >= white):
        assert slopes(fit(source))[..., ends].max() > 1.9
        assert slopes(curve)[..., ends].max() == pytest.approx(0.3)


@each_source
def test_constraints_of_your_own(source):
    low, high = fit(source).out_range
    at, span = [position(source, each) for each in (0.3, 0.4, 0.7)], high - low
    rows = [[0, 0, 1], [-1, 1, 0]]
    wanted = [low + 0.65 * span, 0.19 * span]
    own = tw.LinearConstraint(rows, wanted, [wanted[0], np.inf], at=at)
    curve = fit(source, constraints=pickle.loads(pickle.dumps(own)))
    for values in curve.values.reshape(-1, len(curve.levels)):
        assert_allclose(rows @ np.interp(at, curve.levels, values), wanted, atol=1e-6 * span)


def test_the_mean_as_a_constraint_of_your_own():
    own = tw.LinearConstraint(SHARES, PHOTO.mean() - 0.51, PHOTO.mean() + 0.51)
    found = SHARES[1:] @ slopes(fit(constraints=[own], max_mean_shift=None))
    assert found == pytest.approx(best_gain(COUNTS, max_mean_shift=0.002), rel=1e-6)


@pytest.mark.parametrize("source", [name for name in SOURCES if name != "65536 levels"])
def test_everything_at_once(source):
    black, low = position(source, 0.05), position(source, 0)
    curve = fit(
        source,
        **{"min_slope": 0.3, "max_slope": 3, "rare": 0, "max_mean_shift": 0.08},
        **{"min_variance": 1e-4, "context_sigma": 0.2, "emphasis": (black, position(source, 0.3))},
        **{"black": black, "end_slope": 0.4, "max_distortion": 0.4 * (black - low)},
        **{"max_deviation": 0.06, "min_deviation": 0.05, "gamma": 0.9, "gamma_tolerance": 0.04},
    )
    assert 0.3 - 1e-6 <= slopes(curve).min() <= slopes(curve).max() <= 3 + 1e-6
    assert slopes(curve)[..., curve.levels[1:] <= black].max() <= 0.4 + 1e-6
    assert 0.05 - 1e-8 <= distance(curve).min() <= distance(curve).max() <= 0.06 + 1e-8
    assert distance(curve, 0.9).max() <= 0.04 + 1e-8


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"gamma": 0.5, "max_deviation": 0.01},
            r"meets max_deviation=0.01 and gamma=0.5 \(gamma_tolerance=0.05\) together$",
        ),
        ({"gamma": 0.5, "max_mean_shift": 0}, "max_mean_shift=0.* gamma=0.5"),
        ({"min_deviation": 0.1, "max_deviation": 0.05}, "max_deviation=0.05 and min_deviation=0.1"),
        ({"black": 40, "min_slope": 0.8}, r"min_slope=0.8 and black=40 \(end_slope=0.5\)"),
        ({"max_distortion": 0, "out_range": (0, 99)}, "meets max_distortion=0 within the range"),
        (
            {"constraints": [tw.LinearConstraint([1], 50, at=[at]) for at in (200, 10)]},
            r"meets max_slope=2 and constraints\[1\] together",
        ),
        ({"constraints": tw.LinearConstraint([1], 1e300, at=[9])}, r"constraints\[0\] within"),
    ],
)
def test_conflicts_are_named(options, message):
    with pytest.raises(tw.InfeasibleError, match=message):
        fit(**options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit(black=90, white=80), "black must be below white"),
        (lambda: fit(weights=[1]), "weights must be a row of at least two"),
        (lambda: fit(weights=[1, -1]), "weights must be"),
        (lambda: fit(variance_window=4), "variance_window must be an odd integer"),
        (lambda: fit("65536 levels", min_variance=0.1), "min_variance looks at pixels"),
        (lambda: fit("65536 levels", context_sigma=0.1), "context_sigma looks at pixels"),
        (lambda: tw.LinearConstraint([1, 2]), "needs low, high or both"),
        (lambda: tw.LinearConstraint([1, np.nan], 0), "coefficients must be"),
        (lambda: tw.LinearConstraint([1, 2], 3, 2), "low must not be above high"),
        (lambda: tw.LinearConstraint([1, 2], np.nan), "low must be a number"),
        (lambda: tw.LinearConstraint([1, 2], high=[1, 2]), "high must be a number"),
        (lambda: tw.LinearConstraint([1], 0), "pass at"),
        (lambda: tw.LinearConstraint([1, 2], 0, at=[1]), "each of 2 coefficients"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@each_solver
def test_a_tie_that_cannot_be_broken_leaves_the_optimum(solver):
    curve = tw.fit(data.camera()[448:, 320:384], "octm", min_deviation=0.1, solver=solver)
    assert distance(curve) >= 0.1 - 1e-9


@pytest.mark.parametrize(("dimming", "gamma"), [(1, 0.3), (1, 3), (5, 0.45), (1, 0.05), (1, 20)])
def test_defaults_give_way_to_a_gamma(dimming, gamma):
    image = PHOTO // dimming
    curve = tw.fit(image, "octm", gamma=gamma)
    assert distance(curve, gamma) <= 0.05 + 1e-9
    assert abs(curve.values[image].mean() - 255 * ((image / 255) ** gamma).mean()) <= 25.5 + 1e-6


@pytest.mark.parametrize("method", ["octm", "joint_octm"])
def test_a_limit_that_is_passed_holds_though_it_is_the_default(method):
    def steepest(**options):
        result = tw.enhance(
            PHOTO, method, gamma=0.4, gamma_tolerance=0.1, grid=1, out_dtype="f8", **options
        )
        tones, first = np.unique(PHOTO, return_index=True)
        return (np.diff(result.flat[first]) * 255 / np.diff(tones)).max()

    assert steepest(max_slope=2) <= 2 + 1e-6 < 5 < steepest()


def test_the_other_defaults_hold_too_when_they_are_passed():
    assert (
        np.diff(fit(min_slope=0.5, max_distortion=2).values)[SHARES[1:] > 1e-5].min() >= 0.5 - 1e-6
    )
    for options in (
        {"min_slope": 0.5, "black": 30, "end_slope": 0.2},
        {"max_mean_shift": 0.1, "max_slope": 0.6},
        {"max_mean_shift": 0.1, "gamma": 0.2, "gamma_tolerance": 0.01},
    ):
        passed = next(iter(options))
        fit(**{name: value for name, value in options.items() if name != passed})
        with pytest.raises(tw.InfeasibleError, match=passed):
            fit(**options)
