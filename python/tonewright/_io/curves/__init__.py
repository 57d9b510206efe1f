"""Saving and loading curves, as JSON or as a Cube LUT."""

import json
import os
from pathlib import Path

from ..._core import CurveSet
from ..writing.replacing import write_whole
from . import cube


def names_a_cube(path: str | os.PathLike[str]) -> bool:
    return Path(path).suffix.lower() == cube.SUFFIX


def text_for(curves: CurveSet, path: str | os.PathLike[str]) -> str:
    if names_a_cube(path):
        return cube.text_of(curves)
    return json.dumps(curves.document(), allow_nan=False) + "\n"


def write(curves: CurveSet, path: str | os.PathLike[str]) -> None:
    write_whole(text_for(curves, path).encode(), path)


def read(path: str | os.PathLike[str]) -> CurveSet:
    """By its content, since releases up to 0.2 wrote JSON under any name."""
    data = Path(path).read_bytes()
    text = data.decode(json.detect_encoding(data), "replace")
    if not text.lstrip().startswith("{") and (names_a_cube(path) or cube.is_cube(text)):
        return cube.curves_in(text)
    try:
        document = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is truncated or not JSON ({error})") from None
    return CurveSet.of_document(document)
