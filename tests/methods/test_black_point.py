"""Taking a veil off a picture gives it its colour back."""

import numpy as np
import pytest
from skimage import data

import tonewright as tw
from tests import oracles
from tests.cases import each

PHOTO = data.astronaut()[::3, ::3]
HAZY = (0.35 * PHOTO + 140).round().astype("u1")


def colourfulness(image):
    return oracles.hue(image)[1].mean()


# `midtone` makes any picture dark, and so its colours small; test_sky.py looks at them.
@each(where=lambda case: case.uses_histogram and case.name != "midtone")
@pytest.mark.parametrize(
    ("scale", "options"), [(1, {}), (np.uint16(257), {"bits": 16}), (1 / 255, {})]
)
def test_no_method_leaves_it_greyer(case, scale, options):
    result = case(HAZY * scale, **options) / float(scale)
    assert colourfulness(result) > 1.1 * colourfulness(HAZY)


def test_a_stretch_scales_colour_as_it_does_tones():
    result, luma = tw.stretch(HAZY), HAZY @ oracles.LUMA
    low, high = np.percentile(luma.round(), [1, 99])
    assert oracles.distance(result, ((HAZY - low) * 255 / (high - low)).clip(0, 255)).mean() < 1.5
    assert oracles.distance(result, PHOTO).mean() < 4


# With a border for its black, `asinh` takes this whole picture to near white.
@each(where=lambda case: case.uses_histogram and case.name not in ("midtone", "asinh"))
@pytest.mark.parametrize("rows", [3, 30])
def test_a_black_border_does_not_hide_the_veil(case, rows):
    framed = np.vstack([np.zeros_like(HAZY[:rows]), HAZY])
    assert colourfulness(case(framed)[rows:]) > 0.98 * colourfulness(HAZY)
