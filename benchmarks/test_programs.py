"""The linear programs of `octm` and `joint_octm`, beside the same programs in HiGHS."""

from functools import partial

import pytest
from skimage import data

import tonewright as tw

IMAGE = data.camera()


@pytest.mark.parametrize(
    "options", [{"gamma": 0.8}, {"max_distortion": 2}], ids=["gamma", "max_distortion"]
)
def test_tiles(race, threads, options):
    call = partial(tw.octm, IMAGE, grid=8, **options)
    race(call, partial(call, solver="highs"), "HiGHS, a tile at a time", 5)


def test_joint_blocks_near_a_gamma_curve(race):
    call = partial(tw.joint_octm, IMAGE, grid=8, gamma=0.8)
    race(call, partial(call, solver="highs"), "HiGHS, at every level", 5)


@pytest.mark.parametrize("blend_tiles", [True, False])
def test_a_curve_for_each_window(race, threads, blend_tiles):
    ours = partial(tw.octm, IMAGE, window=63, blend_tiles=blend_tiles)
    race(ours, partial(tw.clahe, IMAGE, window=63), "clahe(window=63)")
