"""Ways to spoil a well-exposed photograph, and the error that is left after enhancing it."""

import numpy as np

SPOILS = {
    "x": lambda x: x,
    "0.55x+0.4": lambda x: 0.55 * x + 0.4,
    "0.35x+0.3": lambda x: 0.35 * x + 0.3,
    "0.25x": lambda x: 0.25 * x,
    "x^2": lambda x: x**2,
    "x^0.5": lambda x: x**0.5,
    "0.5x^1.5+0.03": lambda x: 0.5 * x**1.5 + 0.03,
}


def spoiled(photo):
    return [
        np.rint(255 * spoil(np.arange(256) / 255)).astype("u1")[photo] for spoil in SPOILS.values()
    ]


def errors(enhance, photos):
    """The mean absolute error against the original in 8-bit levels, for each spoil."""
    return np.mean(
        [
            [np.abs(enhance(bad) - photo.astype(float)).mean() for bad in spoiled(photo)]
            for photo in photos
        ],
        axis=0,
    )
