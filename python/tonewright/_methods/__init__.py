"""A declaration for each method. Importing a module registers what it declares."""

from . import (  # noqa: F401
    auto,
    bit_planes,
    clahe,
    document,
    equalize,
    gated_equalize,
    hillock,
    joint_octm,
    match,
    octm,
    photo,
    point,
    segments,
    sky,
    soft_equalize,
    split_equalize,
    stretch,
    tone_map,
    warp,
    weighted_equalize,
)
