"""The colour codes in an AV1 sequence header, which the AVIF libraries read but do not pass on.

The fields are those of section 5.5 of the AV1 specification.
"""

from contextlib import suppress

from ...errors import DamagedError
from .bits import Bits

UNSPECIFIED = (2, 2, 2)
_SEQUENCE_HEADER = 1
_MAX_UNITS = 8  # The header comes after a delimiter and perhaps some metadata.


def color_codes(stream: bytes) -> tuple[int, int, int] | None:
    """The primaries, transfer function and matrix, or None if this is no AV1 stream."""
    read = Bits(stream)
    with suppress(DamagedError):  # That is for the decoder to judge.
        for _ in range(_MAX_UNITS):
            _, kind, has_extension, has_size, _ = map(read, (1, 4, 1, 1, 1))
            read(8 * has_extension)
            size = _size(read) if has_size else len(stream)
            if kind == _SEQUENCE_HEADER:
                return _codes(read)
            read(8 * size)
    return None


def _size(read: Bits) -> int:
    size = 0
    for shift in range(0, 56, 7):
        goes_on, size = read(1), size | read(7) << shift
        if not goes_on:
            break
    return size


def _codes(read: Bits) -> tuple[int, int, int]:
    profile, _, is_reduced = read(3), read(1), read(1)
    if is_reduced:
        read(5)
    else:
        _skip_operating_points(read)
    read(read(4) + read(4) + 2)  # The largest frame.
    if not is_reduced and read(1):
        read(7)  # How frames are numbered.
    read(3)
    if not is_reduced:
        _skip_tools_for_motion(read)
    read(3)
    is_deep = read(1)
    read((profile == 2 and is_deep) + (profile != 1))  # Whether it has 12 bits, and is grey.
    return (read(8), read(8), read(8)) if read(1) else UNSPECIFIED


def _skip_operating_points(read: Bits) -> None:
    delay_bits = 0
    if read(1):  # It has timing.
        read(64)
        if read(1):
            read.golomb()
        if read(1):
            delay_bits = read(5) + 1
            read(42)
    has_display_delays = read(1)
    for _ in range(read(5) + 1):
        read(12)
        read(read(5) > 7)  # High levels have tiers.
        if delay_bits and read(1):
            read(2 * delay_bits + 1)
        if has_display_delays and read(1):
            read(4)


def _skip_tools_for_motion(read: Bits) -> None:
    read(4)
    has_order_hints = read(1)
    read(2 * has_order_hints)
    # For screen content and for whole-pixel motion, "each frame chooses" or else a flag.
    if (read(1) or read(1)) and not read(1):
        read(1)
    read(3 * has_order_hints)
