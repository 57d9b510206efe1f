"""Blocks solved together: the optimum, the seams on real pixels, and groups."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from skimage import data

import tonewright as tw
from tests.octm.oracles import (
    blocks_of,
    boundary_intensities,
    joint_program,
    maximise,
    object_on_flat_background,
)
from tests.oracles import distance
from tests.samples import DATA, needs_data
from tonewright._octm import in_blocks as scope

PHOTO = data.camera()[::2, ::2][:251, :239]


def curves_of(image, grid, **options):
    """Each block's unrounded output for each level; NaN for those that it lacks."""
    result = 255 * tw.joint_octm(image, grid=grid, out_dtype="f8", **options)
    curves = {}
    for place, box in blocks_of(image, grid).items():
        curves[place] = np.full(256, np.nan)
        curves[place][image[box]] = result[box]
        assert_array_equal(curves[place][image[box]], result[box])
    return curves


def widest_seam(image, result, grid):
    """Between equal pixels that face each other across a border."""
    widest = 0
    for axis, blocks in enumerate(grid):
        borders = np.arange(1, blocks) * image.shape[axis] // blocks
        equal = image.take(borders - 1, axis) == image.take(borders, axis)
        jumps = distance(result.take(borders - 1, axis), result.take(borders, axis))
        widest = max(widest, jumps[equal].max(initial=0))
    return widest


@pytest.fixture
def solved(monkeypatch):
    """The curves of the calls made, with a row for each block."""
    found, solve = [], scope.joint_curves

    def recording(*arguments):
        values = solve(*arguments)
        found.append(values.reshape(-1, values.shape[-1]))
        return values

    monkeypatch.setattr(scope, "joint_curves", recording)
    return found


@pytest.mark.parametrize(
    ("grid", "solver", "share"),
    [((2, 3), "auto", 1 - 1e-4), ((4, 4), "highs", 1 - 1e-4), ((8, 8), "auto", 0.98)],
)
def test_the_gain_of_the_plain_model_with_every_constraint_true(solved, grid, solver, share):
    image = data.camera() if grid == (8, 8) else PHOTO
    result = tw.joint_octm(image, grid=grid, solver=solver, published=True)
    costs, low, high, rows = joint_program(image, grid)
    values = solved[0].ravel()
    assert share <= costs @ values / maximise(costs, low, high, rows) <= 1 + 1e-9
    assert (low <= values).all()
    assert (values <= high).all()
    for least, most, columns, coefficients in rows:
        assert least - 1e-6 <= values[list(columns)] @ coefficients <= most + 1e-6
    for curve, box in zip(solved[0], blocks_of(image, grid).values(), strict=True):
        assert_array_equal(result[box], np.floor(curve + 0.5)[image[box]])


@pytest.mark.parametrize("tolerance", [0, 2, 9])
def test_only_boundary_intensities_are_tied(tolerance):
    curves = curves_of(PHOTO, (2, 2), max_seam=0, boundary_tolerance=tolerance / 255)
    for (one, other), tones in boundary_intensities(PHOTO, (2, 2), tolerance).items():
        seam = np.nan_to_num(np.abs(curves[one] - curves[other]))
        assert seam[list(tones)].max() < 1e-6
    assert np.nanmax(np.abs(curves[0, 0] - curves[0, 1])) > 0.1


def test_blocks_without_a_common_tone_are_free():
    image = np.hstack([PHOTO[:, :100] // 4, PHOTO[:, 100:200] // 4 + 150])
    result = tw.joint_octm(image, grid=(1, 2), max_seam=0, out_dtype="f8")
    for half in (np.s_[:, :100], np.s_[:, 100:]):
        assert result[half].std() == pytest.approx(tw.octm(image[half], out_dtype="f8").std(), 0.01)


def test_one_block_is_octm():
    for grid in (1, None):
        assert distance(tw.joint_octm(PHOTO, grid=grid), tw.octm(PHOTO)).max() <= 1


def test_a_flat_background_stays_flat_where_blending_does_not():
    image = object_on_flat_background()
    background = image == 90
    assert np.ptp(tw.octm(image, grid=2)[background]) > 15
    result = tw.joint_octm(image)
    for box in blocks_of(image, (2, 2)).values():
        assert np.ptp(result[box][background[box]]) == 0
    assert widest_seam(image, result, (2, 2)) <= 3
    assert result[~background].std() > 1.5 * image[~background].std()
    assert np.ptp(tw.joint_octm(image, max_seam=0)[background]) == 0


def doubled(image, grid):
    """With equal pixels all along every border."""
    for axis, blocks in enumerate(grid):
        lines = np.arange(image.shape[axis])
        lines[np.arange(1, blocks) * len(lines) // blocks] -= 1
        image = image.take(lines, axis)
    return image


NOISE = np.random.default_rng(0).random(PHOTO.shape)


@pytest.mark.parametrize("grid", [(2, 2), (4, 5)])
@pytest.mark.parametrize(
    ("image", "out_dtype", "span"),
    [
        (PHOTO, "u1", 255),
        (PHOTO, "u2", 65535),
        (((PHOTO + NOISE) * 200).astype("u2"), "u2", 65535),
        (((PHOTO + NOISE) * 13 - 1024).astype("i2"), "u1", 255),
        (((PHOTO + NOISE) / 256).astype("f4"), "f4", 1),
        ((PHOTO + NOISE) * 1e9, "f8", 1),
    ],
    ids=["u1", "u1 to u2", "u2", "i2 to u1", "f4", "f8"],
)
def test_seams_hold_and_bind_on_the_result(image, out_dtype, span, grid):
    image = doubled(image, grid)
    for max_seam in (0, 3 / 255):
        result = tw.joint_octm(image, grid=grid, out_dtype=out_dtype, max_seam=max_seam)
        widest = widest_seam(image, result, grid) / span
        assert 0.99 * max_seam <= widest <= max(max_seam, 1e-12 if out_dtype == "f8" else 0)


def test_seams_hold_in_a_volume():
    volume = doubled(PHOTO[:240, :200].reshape(6, 40, 200), (2, 2, 2))
    result = tw.joint_octm(volume, channel_axis=None)
    assert widest_seam(volume, result, (2, 2, 2)) == 3


@pytest.mark.parametrize("color", ["luminance", "channels", "linked"])
def test_seams_hold_in_colour(color):
    image = doubled(data.astronaut()[::4, ::4], (2, 2))
    result = tw.joint_octm(image, color=color)
    if color == "luminance":
        image, result = (each @ [0.299, 0.587, 0.114] for each in (image, result))
    # Each channel is rounded, so the luma of the result may be half a level out.
    assert 2 < widest_seam(image, result, (2, 2)) <= 3 + (color == "luminance")


def test_invalid_pixels_make_no_boundary():
    image = doubled(PHOTO[:, :200], (1, 2))
    mask = np.ones(image.shape, bool)
    mask[:, 99] = False
    result = tw.joint_octm(image, grid=(1, 2), mask=mask, max_seam=0)
    assert distance(result[:, 100:], tw.octm(image[:, 100:])).max() <= 1


def test_each_block_of_deep_data_keeps_its_mean():
    image = np.where(NOISE < 0.5, 2950, (PHOTO + NOISE) * 150).astype("u2")
    result = tw.joint_octm(image, bits=16, out_dtype="f8", max_mean_shift=0.01)
    shifts = [(result - image / 65535)[box].mean() for box in blocks_of(image, (2, 2)).values()]
    assert np.abs(shifts).max() == pytest.approx(0.01, abs=1e-8)


@pytest.mark.parametrize("grid", [(2, 2), (4, 4)])
def test_the_options_of_octm_apply_to_each_block(solved, grid):
    options = {"black": 21, "end_slope": 0.2, "min_variance": 1e-4, "max_distortion": 6}
    result = tw.joint_octm(PHOTO, grid=grid, max_deviation=0.03, published=True, **options)
    (curves,) = solved
    assert np.abs(curves - np.arange(256)).sum(axis=1).max() == pytest.approx(0.03 * 255 * 255)
    assert np.diff(curves)[:, :21].max() == pytest.approx(0.2)
    assert (curves[:, 7:] - curves[:, :-7]).min() >= 1 - 1e-6
    assert widest_seam(PHOTO, result, grid) <= 3


def test_groups_are_blended_between_their_centres(solved):
    image = PHOTO[:40, :200]
    result = 255 * tw.joint_octm(image, grid=(1, 4), group=(1, 2), out_dtype="f8")
    first, second, third, fourth = 255 * solved[0][:, image]
    weight = (np.arange(200) + 0.5 - 50) / 100
    between = (1 - weight) * second + weight * third
    assert_allclose(result, np.where(weight < 0, first, np.where(weight > 1, fourth, between)))


@pytest.mark.parametrize(("grid", "group"), [((4, 4), 2), ((5, 6), (2, 3)), ((3, 3), 1)])
def test_seams_hold_inside_and_between_groups(grid, group):
    image = doubled(PHOTO, grid)
    result = tw.joint_octm(image, grid=grid, group=group, out_dtype="f8", max_seam=1 / 255)
    # The blend moves on by a pixel too.
    assert 255 * widest_seam(image, result, grid) < 1 + 1.2


def test_a_group_as_large_as_the_grid_is_no_group():
    assert_array_equal(tw.joint_octm(PHOTO, group=9), tw.joint_octm(PHOTO))


def test_a_conflict_names_the_seam():
    # Level 120 must end up high on the left, and low on the right.
    image = np.tile(np.r_[0:121, 120:241].astype("u1"), (4, 1))
    options = {"grid": (1, 2), "min_slope": 2, "max_mean_shift": None}
    assert widest_seam(image, tw.joint_octm(image, max_seam=1, **options), (1, 2)) > 200
    with pytest.raises(tw.InfeasibleError, match=r"meets min_slope=2 and max_seam=0\.5 together"):
        tw.joint_octm(image, max_seam=0.5, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"group": (2, 2, 2)}, "group must have 2 numbers"),
        ({"group": (2, 0)}, "each number of group"),
        ({"grid": 100}, "limit of 4096 blocks"),
        ({"max_seam": 3}, "max_seam must be .* at most 1"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        tw.joint_octm(PHOTO, **options)


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_a_constant_ground_stays_flat(dtype):
    image, ground = np.full((256, 256), 90, dtype), np.ones((256, 256), bool)
    image[80:176, 70:190], ground[80:176, 70:190] = data.camera()[100:196, 200:320], False
    result = tw.joint_octm(image, grid=8, out_dtype="u1")
    assert np.ptp(result[ground]) <= 1
    assert np.ptp(tw.joint_octm(image, grid=8, max_seam=0.03, out_dtype="u1")[ground]) > 10


def step_across(image, column, rows, **options):
    """By how much more the result steps there than the ground does beside it, on average."""
    steps = np.diff(tw.joint_octm(image, **options)[rows].astype(float), axis=1).mean(axis=0)
    return abs(
        steps[column - 1] - np.r_[steps[column - 5 : column - 1], steps[column : column + 4]].mean()
    )


@pytest.mark.parametrize("noise", [0.5, 1, 1.4])
@pytest.mark.parametrize("dtype", ["u1", "f4"])
@pytest.mark.parametrize("seed", range(3))
def test_a_noisy_ramp_between_two_objects_has_no_seam(noise, dtype, seed):
    rng = np.random.default_rng(seed)
    image = np.linspace(100, 150, 300)[:, None] + rng.normal(0, noise, (300, 400))
    image[:, :120], image[:, 280:] = (rng.normal(mean, 12, (300, 120)) for mean in (50, 200))
    image = (
        image.round().clip(0, 255).astype(dtype) if dtype == "u1" else (image / 255).astype(dtype)
    )
    options = {"grid": (1, 2), "out_dtype": "u1"}
    assert step_across(image, 200, np.s_[:], **options) < 0.75
    assert step_across(image, 200, np.s_[:], published=True, **options) > 1.5


@needs_data
def test_a_real_sky_has_no_seam():
    with Image.open(DATA / "photos" / "fog_waves.jpg") as file:
        image = np.asarray(file.convert("L"))
    sky = image.shape[1] // 2, np.s_[: len(image) // 5]
    assert step_across(image, *sky) < 0.75 < 2 < step_across(image, *sky, published=True)


@pytest.mark.parametrize(
    ("image", "options"),
    [
        (PHOTO, {}),
        (PHOTO, {"grid": (4, 7), "amount": 0.6}),
        (((PHOTO + NOISE) / 256).astype("f4"), {"grid": (3, 5)}),
        (PHOTO.astype("u2") * 200, {"grid": 3, "out_dtype": "u1"}),
        (data.astronaut()[::5, ::7], {"grid": 3}),
        (data.astronaut()[::5, ::7], {"color": "channels"}),
        (np.resize(PHOTO, (5, 33, 47)), {"channel_axis": None}),
        (np.full((9, 9), 7, "u1"), {}),
    ],
)
def test_the_fitted_curves_give_the_same_pixels(image, options, tmp_path):
    fitted, expected = tw.fit(image, "joint_octm", **options), tw.joint_octm(image, **options)
    fitted.save(tmp_path / "blocks.json")
    # Tiles of bytes are rounded before they are mixed.
    tolerance = 1 if "amount" in options else 1e-6
    for curves in (fitted, tw.load(tmp_path / "blocks.json"), pickle.loads(pickle.dumps(fitted))):
        assert_allclose(curves(image), expected, rtol=0, atol=tolerance)


def test_what_cannot_be_fitted():
    with pytest.raises(ValueError, match="groups are blended"):
        tw.fit(PHOTO, "joint_octm", grid=4, group=2)
    with pytest.raises(ValueError, match="needs the whole image"):
        tw.fit(tw.histogram(PHOTO, grid=2), "joint_octm")
