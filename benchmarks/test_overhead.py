"""What a call costs besides its pixels: on an 8x8 image, beside `numpy.percentile`."""

import cProfile
import itertools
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


def working_calls(image):
    out, mask, table = np.empty_like(image), image > 40, np.arange(256, dtype=np.uint8)[::-1].copy()
    curve, lows = tw.fit(image, "equalize"), itertools.count(1, 1e-7)
    return {
        "plain": lambda: tw.equalize(image),
        "out": lambda: tw.equalize(image, out=out),
        "mask": lambda: tw.equalize(image, mask=mask),
        "new percentiles": lambda: tw.stretch(image, (next(lows), 99)),
        "fitted curve": lambda: curve(image),
        "apply_lut": lambda: tw.apply_lut(image, table),
        "histogram": lambda: tw.histogram(image),
        "fit": lambda: tw.fit(image, "equalize"),
    }


TINY = np.random.default_rng(0).integers(0, 256, (8, 8), np.uint8)
# Timing one call of a few microseconds would measure the clock.
REPEATS = range(100)


def repeated(call):
    return lambda: [call() for _ in REPEATS]


@pytest.mark.parametrize("name", working_calls(TINY))
def test_100_small_calls(race, name):
    """Each is to take at most a fifth of the peer's time."""
    peer = repeated(lambda: np.percentile(TINY, (1, 99)))
    race(repeated(working_calls(TINY)[name]), peer, "numpy.percentile, 8x8", 5)
