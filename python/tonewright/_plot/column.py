"""What a sheet shows of one picture."""

from typing import NamedTuple

from .._api.curve import AnyCurve
from .showing import Shown


class Column(NamedTuple):
    title: str
    shown: Shown
    scores: dict[str, float]
    curve: AnyCurve | None = None
