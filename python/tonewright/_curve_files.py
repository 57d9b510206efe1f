"""Saving and loading curves, as JSON or as a Cube LUT."""

import json
import os
from pathlib import Path

from . import _cube
from ._core import CurveSet
from ._replacing import write_whole


def names_a_cube(path: str | os.PathLike[str]) -> bool:
    return Path(path).suffix.lower() == _cube.SUFFIX


def text_for(curves: CurveSet, path: str | os.PathLike[str]) -> str:
    if names_a_cube(path):
        return _cube.text_of(curves)
    return json.dumps(curves.document(), allow_nan=False) + "\n"


def write(curves: CurveSet, path: str | os.PathLike[str]) -> None:
    write_whole(text_for(curves, path).encode(), path)


def read(path: str | os.PathLike[str]) -> CurveSet:
    """By its content, since releases up to 0.2 wrote JSON under any name."""
    data = Path(path).read_bytes()
    text = data.decode(json.detect_encoding(data), "replace")
    if not text.lstrip().startswith("{") and (names_a_cube(path) or _cube.is_cube(text)):
        return _cube.curves_in(text)
    try:
        document = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is truncated or not JSON ({error})") from None
    return CurveSet.of_document(document)
