from ._core import _Destination, _Source
from ._model.types import Array

MAX_HILLOCK_PIXELS: int

def sweep_hillocks(
    source: _Source, largest_delta: float, deltas: Array | None, destination: _Destination, /
) -> None: ...
