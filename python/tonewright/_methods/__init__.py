"""The methods. Importing a module registers what it declares."""

from . import (  # noqa: F401
    auto,
    bit_planes,
    clahe,
    equalize,
    gated_equalize,
    match,
    octm,
    point,
    segments,
    sky,
    soft_equalize,
    split_equalize,
    stretch,
    warp,
    weighted_equalize,
)
