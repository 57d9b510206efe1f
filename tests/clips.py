"""The real video clips, and how flicker is measured on them."""

from functools import cache

import av
import cv2
import numpy as np

from tests.samples import DATA

CUTS = {"bikes_scene_cuts.mp4": [30, 76, 137, 187, 242], "bigbuckbunny_audio.mp4": []}


@cache
def clip(name):
    """The luma of each frame."""
    with av.open(DATA / "video" / name) as file:
        return [frame.to_ndarray()[: frame.height] for frame in file.decode(video=0)]


def flicker(name, enhance):
    """How many levels a pixel of the result moves, on average, where the input does not move."""
    frames, moves = clip(name), []
    last = enhance(frames[0])
    for number in range(1, len(frames)):
        result = enhance(frames[number])
        if number not in CUTS[name]:
            still = frames[number] == frames[number - 1]
            moves.append(cv2.mean(cv2.absdiff(result, last), still.view(np.uint8))[0])
        last = result
    return np.mean(moves)
