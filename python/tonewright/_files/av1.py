"""The colour codes in an AV1 sequence header, which the AVIF libraries read but do not pass on.

The fields are those of section 5.5 of the AV1 specification.
"""

from .errors import DamagedError

UNSPECIFIED = (2, 2, 2)
_SEQUENCE_HEADER = 1
_MAX_UNITS = 8  # The header comes after a delimiter and perhaps some metadata.


class Bits:
    """Call it for a number of that many bits, the highest first."""

    def __init__(self, data: bytes) -> None:
        self._data, self.position = data, 0

    def __call__(self, count: int) -> int:
        start, self.position = self.position, self.position + count
        end = (self.position + 7) // 8
        if end > len(self._data):
            raise DamagedError("its header is truncated")
        return int.from_bytes(self._data[start // 8 : end]) >> -self.position % 8 & (1 << count) - 1


def color_codes(stream: bytes) -> tuple[int, int, int] | None:
    """The primaries, transfer function and matrix, or None if this is no AV1 stream."""
    read = Bits(stream)
    try:
        for _ in range(_MAX_UNITS):
            _, kind, has_extension, has_size, _ = map(read, (1, 4, 1, 1, 1))
            read(8 * has_extension)
            size = _size(read) if has_size else len(stream)
            if kind == _SEQUENCE_HEADER:
                return _codes(read)
            read.position += 8 * size
    except DamagedError:
        pass  # That is for the decoder to judge.
    return None


def _size(read: Bits) -> int:
    goes_on, low = read(1), read(7)
    return low | _size(read) << 7 if goes_on else low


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
        if read(1):  # The interval of frames has as many bits as there are zeros before it.
            read(next((zeros for zeros in range(32) if read(1)), 0))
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
