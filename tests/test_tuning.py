"""The tool that fits the automatic methods' constants."""

import re

import numpy as np
import pytest
from skimage import data

import tonewright as tw
from tonewright._core import TUNED_CONSTANTS
from tools import quality, tune


@pytest.fixture
def constants():
    before = [each.value for each in TUNED_CONSTANTS]
    yield {each.name: each for each in TUNED_CONSTANTS}
    for each, value in zip(TUNED_CONSTANTS, before, strict=True):
        each.value = value


def test_every_constant_can_be_fitted_and_written(constants):
    written = re.findall(r"(?m)^  double (\w+) = (.*);", tune.HEADER.read_text())
    assert {name: float(value) for name, value in written} == {
        n: c.value for n, c in constants.items()
    }


def test_it_finds_constants_that_give_the_references(constants):
    images = [each[::4, ::4] // part for each in (data.coffee(), data.chelsea()) for part in (2, 5)]
    constants["usual_mean"].value, constants["pull"].value = 0.41, 0.45
    pictures = [quality.Picture("own", str(k), x, tw.enhance(x)) for k, x in enumerate(images)]
    constants["usual_mean"].value, constants["pull"].value = 0.5, 1
    before = quality.scores_of(tw.enhance, pictures)[:, quality.ERROR].mean()
    tune.fit("auto", pictures)
    assert quality.scores_of(tw.enhance, pictures)[:, quality.ERROR].mean() < 2 < 10 < before


def test_no_scene_is_on_both_sides_of_a_fold():
    pictures = [quality.Picture(group, str(k), None, None) for k in range(9) for group in "ab"]
    folds = list(tune.folds_of(pictures, 4))
    assert sorted(each for _, held_out in folds for each in held_out) == sorted(pictures)
    for training, held_out in folds:
        assert not {each.scene for each in training} & {each.scene for each in held_out}


def test_floors_work_in_both_directions():
    moved, *_, ink = quality.MEASURES
    assert [moved.is_missed("auto", each) for each in (5.5, 5.6)] == [False, True]
    assert [ink.is_missed("document", each) for each in (81.7, 81.6)] == [False, True]
    assert quality.MEASURES[1].of(np.full((4, 4), [[9], [10], [11], [30]])) == 50
