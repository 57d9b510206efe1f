"""tone_map beside OpenCV's Reinhard operator."""

import cv2
import numpy as np

import tonewright as tw


def test_tone_map(race, pictures, threads):
    photo = pictures.rgb("1080p") / 255
    light = (photo**2.2 * np.geomspace(0.01, 100, photo.shape[1])[:, None]).astype(np.float32)
    reinhard = cv2.createTonemapReinhard()
    race(lambda: tw.tone_map(light), lambda: reinhard.process(light), "OpenCV's Reinhard", 4)
