"""Curve files: the library's JSON, and the 1-D form of Adobe's Cube LUT."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._curve import AnyCurve, load
from .._files import atomic_output, check_destination
from .._files.errors import FileError, UnsuitableError, blame
from .._model.curve import Curve
from .._model.types import DType, Range, nominal_range
from .report import complain
from .targets import make_folder_for

# The most that the format allows, and one for each 16-bit value.
_MAX_CUBE_SIZE = 65536


def load_curve(path: str) -> AnyCurve:
    if path.lower().endswith(".cube"):
        raise FileError(path, "a .cube file is for other programs; save the curve as .json")
    with blame(path, "cannot read"):
        try:
            curve: AnyCurve = load(path)
        except ValueError as error:
            cause = str(error).removeprefix(f"cannot load {path}: ")
            raise FileError(path, f"cannot read this as a curve: {cause}") from None
    return curve


def check_curve_destination(path: Path, overwrite: bool, grid: object) -> None:
    if path.suffix.lower() not in (".json", ".cube"):
        raise FileError(path, "a curve is saved as .json or .cube")
    if grid and _is_cube(path):
        raise FileError(path, "a .cube file cannot hold a grid; fit with --grid none, or use .json")
    check_destination(path, overwrite)


def save_curve(curve: AnyCurve, path: Path, overwrite: bool) -> None:
    make_folder_for(path)
    first = curve._curves[0]
    with atomic_output(path, overwrite) as temporary, blame(path, "cannot write"):
        if _is_cube(path):
            temporary.write_text(
                _cube_text([each.mixed(in_full=True) for each in curve._curves]),
                encoding="ascii",
                newline="\n",
            )
        else:
            curve.save(temporary)
    if _is_cube(path) and first.color == "luminance" and first.bands == 3:
        complain(
            f"{path}: note: a 1-D LUT maps red, green and blue rather than luma, so colours "
            "will be those of 'apply --color linked'"
        )


def _is_cube(path: Path) -> bool:
    return path.suffix.lower() == ".cube"


def _cube_text(curves: Sequence[Curve]) -> str:
    if len(curves) not in (1, 3):
        raise UnsuitableError(f"a .cube file holds 1 or 3 curves, not {len(curves)}; use .json")
    first = curves[0]
    ends = min(c.levels.low for c in curves), max(c.levels.high for c in curves)
    black, white = _unit_range(first.in_dtype, ends)
    out_black, out_white = _unit_range(first.output.dtype, first.output[:2])
    is_float = first.in_dtype is not None and first.in_dtype.kind == "f"
    low, high = ends if is_float else (black, white)
    size = _MAX_CUBE_SIZE if is_float else int(min(max(high - low + 1, 256), _MAX_CUBE_SIZE))
    inputs = np.linspace(low, high, size)
    columns = np.array([np.interp(inputs, c.levels.positions, c.values) for c in curves])
    rows = np.broadcast_to((columns.T - out_black) / (out_white - out_black), (size, 3))
    lines = [
        'TITLE "Tonewright curve"',
        f"# 0 to 1 stands for {black:g} to {white:g} in, and {out_black:g} to {out_white:g} out.",
        f"LUT_1D_SIZE {size}",
    ]
    # Some programs do not know these keywords, so they appear only where they are needed.
    if (low, high) != (black, white):
        lines += [f"DOMAIN_MIN{f' {low:.9g}' * 3}", f"DOMAIN_MAX{f' {high:.9g}' * 3}"]
    lines += [f"{red:.8f} {green:.8f} {blue:.8f}" for red, green, blue in rows.tolist()]
    return "\n".join(lines) + "\n"


def _unit_range(dtype: DType | None, own: Range) -> Range:
    """The pixel values that other programs call 0 and 1."""
    is_picture_type = dtype is not None and (dtype.kind == "f" or dtype.itemsize <= 2)
    return nominal_range(dtype) if is_picture_type else own
