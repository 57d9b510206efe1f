"""Tiles that keep their own curves, and the limit on how steep those are."""

import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import tonewright as tw
from tests.oracles import distance
from tests.samples import ROOT

CAMERA = data.camera()
LIMITED = {"warp": 5, "stretch": 3, "split_equalize": 3, "weighted_equalize": 3}


@pytest.mark.parametrize("method", ["equalize", "clahe", "octm"])
@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(257), 1 / 255])
def test_an_unblended_tile_is_enhanced_as_if_alone(target, method, scale):
    image = CAMERA[100:220, 150:300] * scale
    options = {"out_dtype": "u1", "in_range": (0, 255 * float(scale))}
    alone = [
        [tw.enhance(tile, method, grid=None, **options) for tile in np.hsplit(strip, 3)]
        for strip in np.vsplit(image, 4)
    ]
    result = tw.enhance(image, method, grid=(4, 3), blend_tiles=False, **options)
    assert distance(result, np.block(alone)).max() <= (image.dtype != "u1")


def test_unblended_curves_are_saved_and_followed(tmp_path):
    expected = tw.clahe(CAMERA, blend_tiles=False)
    assert distance(expected, tw.clahe(CAMERA)).max() > 20
    curve = tw.fit(CAMERA, "clahe", blend_tiles=False)
    curve.save(tmp_path / "curve.json")
    counted = tw.fit(tw.histogram(CAMERA, grid=8), "clahe", blend_tiles=False)
    video = tw.VideoEnhancer("clahe", blend_tiles=False)
    for call in (
        tw.load(tmp_path / "curve.json"),
        pickle.loads(pickle.dumps(curve)),
        counted,
        video,
        video,
    ):
        assert_array_equal(call(CAMERA), expected)
    tw.fit(CAMERA, "clahe").save(tmp_path / "blended.json")
    assert json.loads((tmp_path / "blended.json").read_text())["version"] == 1


def test_the_fixture_of_version_2():
    curve = tw.load(ROOT / "tests" / "fixtures" / "version_2_unblended.json")
    assert curve(np.full((1, 4), 255, "u1")).tolist() == [[100, 100, 200, 200]]


@pytest.mark.parametrize(("method", "limit"), LIMITED.items())
@pytest.mark.parametrize("scale", [np.uint8(1), 1 / 255])
def test_tiles_have_a_slope_limit(method, limit, scale):
    def steepest(**options):
        curve = tw.fit(CAMERA * scale, method, grid=8, **options)
        tables = [
            np.interp(np.arange(256) * scale, curve.levels, each)
            for each in curve.values.reshape(64, -1)
        ]
        assert np.diff(tables).min() >= 0
        return np.diff(tables).max() / scale

    assert_allclose([steepest(), steepest(max_slope=2)], [limit, 2])
    assert steepest(max_slope=1e6) > 20


@pytest.mark.parametrize("method", LIMITED)
def test_a_sky_in_tiles_gets_no_black_clouds(method):
    assert tw.enhance(CAMERA, method, grid=8)[:50].min() > 140
