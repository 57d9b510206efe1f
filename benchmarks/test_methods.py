"""Warping, histogram modification, windows, matching and the automatic method."""

import cv2
import numpy as np
import pytest
import pyvips
from skimage.exposure import match_histograms

import tonewright as tw
from benchmarks.peers import lab_clahe


@pytest.mark.parametrize(("method", "target"), [("warp", 1.5), ("gated_equalize", 1)])
def test_global(race, pictures, method, target, threads):
    image = pictures.grey()
    race(lambda: tw.enhance(image, method), lambda: cv2.equalizeHist(image), "equalizeHist", target)


@pytest.mark.parametrize("window", [7, 63])
def test_window(race, pictures, window, threads):
    image = pictures.grey()
    pyvips.cache_set_max(0)
    pyvips.concurrency_set(threads)
    race(
        lambda: tw.equalize(image, window=window),
        lambda: pyvips.Image.new_from_array(image).hist_local(window, window).numpy(),
        "libvips hist_local",
        8,
    )


@pytest.mark.parametrize("window", [127, 255])
def test_window_cost_stops_growing(race, pictures, window):
    image = pictures.grey()
    race(
        lambda: tw.equalize(image, window=window),
        lambda: tw.equalize(image, window=63),
        "window=63",
    )


def test_match_float(race, pictures):
    image = (pictures.deep(bits=16) / 65535).astype(np.float32)
    reference = np.sqrt(image[::-1])
    race(
        lambda: tw.match(image, reference),
        lambda: match_histograms(image, reference),
        "match_histograms",
        10,
    )


def test_enhance_rgb(race, pictures, threads):
    image = pictures.rgb() // 2
    race(lambda: tw.enhance(image), lambda: lab_clahe(image), "cv2 Lab, CLAHE and back", 3, image)
