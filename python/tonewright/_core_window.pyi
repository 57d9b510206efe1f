from ._core import _Destination, _Levels, _Source

MAX_WINDOW: int

def map_windows(
    planes: list[_Source],
    levels: _Levels,
    window: int,
    rule: str,
    numbers: list[float],
    destination: _Destination,
    /,
) -> None: ...
