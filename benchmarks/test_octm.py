"""Optimal contrast-tone mapping beside OpenCV, and beside the plain programs in HiGHS."""

import cv2
import numpy as np
import pytest

import tonewright as tw
from tests.gathering import gathered
from tests.octm.oracles import best_gain, blocks_of, joint_program, maximise


def test_octm(race, pictures, threads):
    image = pictures.grey()
    race(lambda: tw.octm(image), lambda: cv2.equalizeHist(image), "equalizeHist", 2, image)


def test_octm_grid(race, pictures, threads):
    image, peer = pictures.grey(), cv2.createCLAHE(2.0, (8, 8))
    race(lambda: tw.octm(image, grid=(8, 8)), lambda: peer.apply(image), "cv2 CLAHE", 4, image)


@pytest.mark.parametrize(("bits", "target"), [(8, 10), (16, 100)])
def test_octm_fast_path(race, pictures, bits, target):
    counts = np.bincount(pictures.deep(bits=bits).ravel(), minlength=2**bits)
    histogram, options = tw.Histogram(counts), {"max_mean_shift": 0.001, "rare": 0}
    shift = counts @ (tw.fit(histogram, "octm", **options).values - histogram.levels)
    assert abs(shift) / counts.sum() / (2**bits - 1) == pytest.approx(0.001), "the mean must bind"
    race(
        lambda: tw.fit(histogram, "octm", **options),
        lambda: best_gain(counts, **options),
        "HiGHS",
        target,
    )


def test_gated_histogram(race, pictures, threads):
    image, window, least = pictures.grey(), (5, 5), 1e-4

    def ours():
        return gathered(image, (), "variance_gate", window[0], least)("variance_gate")

    def peer():
        mean = cv2.boxFilter(image, cv2.CV_32F, window)
        variance = cv2.subtract(
            cv2.sqrBoxFilter(image, cv2.CV_32F, window), cv2.multiply(mean, mean)
        )
        passes = cv2.compare(variance, least * 255**2, cv2.CMP_GT)
        return cv2.calcHist([image], [0], passes, [256], [0, 256])

    assert ours().sum() == pytest.approx(peer().sum(), rel=0.01)
    race(ours, peer, "box filters and calcHist", 5)


def test_joint_octm(race, note, pictures):
    image, grid = pictures.grey(), (8, 8)
    program = joint_program(image, grid)
    result, gain = 255 * tw.joint_octm(image, grid=grid, out_dtype="f8", published=True), 0
    for box in blocks_of(image, grid).values():
        # A step up from a level that the block lacks cannot be read from pixels, and is left out.
        curve = np.full(256, np.nan)
        curve[image[box]] = result[box]
        gain += np.nansum(np.diff(curve, prepend=0)[image[box]]) / image[box].size
    note(f"at least {gain / maximise(*program):.2%} of the plain model's gain")
    race(lambda: tw.joint_octm(image, grid=grid), lambda: maximise(*program), "HiGHS, in full", 5)
