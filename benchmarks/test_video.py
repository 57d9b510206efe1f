"""Video beside OpenCV on each frame alone."""

import itertools

import cv2
import numpy as np
import pytest

import tonewright as tw
from tests.clips import CUTS, flicker
from tests.samples import needs_data


def panning(pictures, size):
    wide = pictures.grey((size[0], size[1] + 32))
    return [wide[:, shift : shift + size[1]].copy() for shift in (0, 8, 16, 24, 32, 24, 16, 8)]


def stream(enhance, frames):
    frames = itertools.cycle(frames)
    return lambda: enhance(next(frames))


@pytest.mark.parametrize(("method", "target"), [("octm", 3), ("clahe", None), ("auto", None)])
def test_4k_luma(race, pictures, method, target, threads):
    frames, peer = panning(pictures, (2160, 3840)), cv2.createCLAHE(2.0, (8, 8))
    video = tw.VideoEnhancer(method, grid=8)
    race(stream(video, frames), stream(peer.apply, frames), "cv2 CLAHE", target, frames[0])


def test_thermal_camera(race, pictures):
    rng, peer = np.random.default_rng(0), cv2.createCLAHE(2.0, (8, 8))
    frames = [
        rng.normal(6808 + 20.0 * frame, 9).astype(np.uint16)
        for frame in panning(pictures, (512, 640))
    ]
    video = tw.VideoEnhancer("clahe", out_dtype=np.uint8)
    race(stream(video, frames), stream(peer.apply, frames), "cv2 CLAHE")


@needs_data
@pytest.mark.parametrize("name", CUTS)
@pytest.mark.parametrize("method", ["equalize", "clahe"])
def test_flicker(note, name, method):
    peer = cv2.equalizeHist if method == "equalize" else cv2.createCLAHE(2.0, (8, 8)).apply
    ours, theirs = flicker(name, tw.VideoEnhancer(method)), flicker(name, peer)
    verdict = "met" if theirs >= 5 * ours else "MISSED"
    note(
        f"{ours:.3f} levels a frame, OpenCV {theirs:.3f}: {theirs / ours:.1f}x lower, 5x {verdict}"
    )
