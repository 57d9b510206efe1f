"""Headers whose fields are not whole bytes."""

from ...errors import DamagedError


class Bits:
    """Call it for the next number of that many bits, the highest first."""

    def __init__(self, data: bytes) -> None:
        self._data, self._position = data, 0

    def __call__(self, count: int) -> int:
        start, self._position = self._position, self._position + count
        end = (self._position + 7) // 8
        if end > len(self._data):
            raise DamagedError("its header is truncated")
        number = int.from_bytes(self._data[start // 8 : end]) >> -self._position % 8
        return number & (1 << count) - 1

    def golomb(self) -> int:
        """A number that has as many bits after its first one as there are zeros before that."""
        zeros = next((zeros for zeros in range(32) if self(1)), 0)
        return (1 << zeros) - 1 + self(zeros)
