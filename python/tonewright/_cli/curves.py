"""Curve files, with the command line's errors and notes."""

from pathlib import Path

from .._api.curve import AnyCurve, load
from .._io import atomic_output, check_destination
from .._io.curves import names_a_cube, text_for
from .._io.errors import FileError, blame
from .report import complain
from .targets import make_folder_for

CURVE_SUFFIXES = (".json", ".cube")


def load_curve(path: str) -> AnyCurve:
    with blame(path, "cannot read"):
        try:
            curve: AnyCurve = load(path)
        except ValueError as error:
            cause = str(error).removeprefix(f"cannot load {path}: ")
            raise FileError(path, f"cannot read this as a curve: {cause}") from None
    return curve


def check_curve_destination(path: Path, overwrite: bool, grid: object) -> None:
    if path.suffix.lower() not in CURVE_SUFFIXES:
        raise FileError(path, "a curve is saved as .json or .cube")
    if grid and names_a_cube(path):
        raise FileError(path, "a .cube file cannot hold a grid; fit with --grid none, or use .json")
    check_destination(path, overwrite)


def save_curve(curve: AnyCurve, path: Path, overwrite: bool) -> None:
    make_folder_for(path)
    with atomic_output(path, overwrite) as draft, blame(path, "cannot write"):
        draft.write_text(text_for(curve._set, path))
    first = curve._set
    if names_a_cube(path) and first.color == "luminance" and first.bands == 3:
        complain(
            f"{path}: note: a 1-D LUT maps red, green and blue rather than luma, so colours "
            "will be those of 'apply --color linked'"
        )
