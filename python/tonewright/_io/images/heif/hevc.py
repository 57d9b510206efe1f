"""The colour codes in HEVC's sequence parameters, which pillow-heif does not pass on.

The fields are those of sections 7.3.2.2 and E.2.1 of ITU-T H.265.
"""

from contextlib import suppress

from ...errors import DamagedError
from .bits import Bits

_SEQUENCE_PARAMETERS = 33
_PROFILE_BITS, _LEVEL_BITS = 88, 8


def color_codes(configuration: bytes) -> tuple[int, int] | None:
    """The primaries and transfer function, if the content of this hvcC box states them."""
    read = Bits(configuration)
    with suppress(DamagedError):  # That is for the decoder to judge.
        read(8 * 22)
        for _ in range(read(8)):
            kind = read(8) & 0x3F
            for _ in range(read(16)):
                size = read(16)
                unit = read(8 * size).to_bytes(size)
                if kind == _SEQUENCE_PARAMETERS:
                    return _codes(Bits(unit.replace(b"\0\0\3", b"\0\0")))
    return None


def _codes(read: Bits) -> tuple[int, int] | None:
    read(20)
    layers = read(3)
    read(1 + _PROFILE_BITS + _LEVEL_BITS)
    sizes = [read(1) * _PROFILE_BITS + read(1) * _LEVEL_BITS for _ in range(layers)]
    read(2 * (8 - layers) * (layers > 0) + sum(sizes))
    read.golomb()
    read(read.golomb() == 3)  # Only 4:4:4 may have separate planes.
    _skip(read, 2)  # The size.
    _skip(read, 4 * read(1) + 2)  # Any cropping, and the depths.
    order_bits = read.golomb() + 4
    _skip(read, 3 * (1 + layers * read(1)) + 6)  # The buffers, and the sizes of blocks.
    if read(1) and read(1):
        _skip_scaling_lists(read)
    read(2)
    if read(1):  # It may have uncoded blocks.
        read(8)
        _skip(read, 2)
        read(1)
    _skip_references(read)
    if read(1):
        read(read.golomb() * (order_bits + 1))
    read(2)
    if not read(1):
        return None
    if read(1) and read(8) == 255:  # The shape of its pixels.
        read(32)
    read(read(1))
    has_codes = read(1) and read(5) & 1
    return (read(8), read(8)) if has_codes else None


def _skip(read: Bits, numbers: int) -> None:
    for _ in range(numbers):
        read.golomb()


def _skip_scaling_lists(read: Bits) -> None:
    for entries in [16] * 6 + [64] * 6 + [65] * 8:
        _skip(read, entries if read(1) else 1)


def _skip_references(read: Bits) -> None:
    pictures = 0
    for number in range(read.golomb()):
        if number and read(1):  # It is told by how it differs from the last set.
            read(1)
            read.golomb()
            pictures = sum(read(1) or read(1) for _ in range(pictures + 1))
            continue
        pictures = read.golomb() + read.golomb()
        for _ in range(pictures):
            read.golomb()
            read(1)
