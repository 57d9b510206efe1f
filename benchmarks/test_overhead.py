"""What a call costs besides its pixels: on an 8x8 image, beside `numpy.percentile`."""

import cProfile
import pstats
from functools import partial

import numpy as np
import pytest

import tonewright as tw

MAX_FUNCTION_CALLS = 60
CALLS = {
    "equalize": tw.equalize,
    "stretch": tw.stretch,
    "octm": tw.octm,
    "gamma": partial(tw.gamma, gamma=0.6),
    "clahe": partial(tw.clahe, nodata=0, out_dtype=np.uint8),
}


def function_calls(call):
    with cProfile.Profile() as profile:
        call()
    # The profile ends with the two calls that stop it.
    return pstats.Stats(profile).total_calls - 2


@pytest.mark.parametrize("shape", [(8, 8), (8, 8, 3)], ids=["grey", "RGB"])
@pytest.mark.parametrize(("dtype", "white"), [("uint8", 255), ("uint16", 65535), ("float32", 1)])
@pytest.mark.parametrize("name", CALLS)
def test_overhead(race, note, name, dtype, white, shape):
    image = (np.random.default_rng(0).random(shape) * white).astype(dtype)
    image[2, 3] = 0
    call, plane = partial(CALLS[name], image), image.reshape(8, 8, -1)[..., 0].copy()
    race(call, lambda: np.percentile(plane, (1, 99)), "numpy.percentile, 8x8", 2)
    count = function_calls(call)
    note(f"{count} function calls, {'met' if count <= MAX_FUNCTION_CALLS else 'MISSED'}")
