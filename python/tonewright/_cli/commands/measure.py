"""tonewright measure."""

import json
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from ..._api.curve import Curve
from ..._io import READABLE_SUFFIXES, is_zarr, suffix_of
from ..._io.errors import FileError
from ..batch import Batch
from ..curves import load_curve
from ..flags import add_shared_flags, options_given
from ..images import with_images
from ..measures import Record, measure_document
from ..parser import Parser
from ..recipe import Recipe
from ..report import as_typed, printable, say
from ..sources import find_sources

_TEXT_COLUMNS = ("file", "type")


def parse(words: Sequence[str]) -> Namespace:
    parser = Parser(
        "measure",
        "INPUT... [--original PATH] [--json] [options]",
        "Print each page's range, mean, standard deviation, entropy, EME and contrast. "
        "Colour is measured by its luma.",
    )
    parser.add_argument(
        "--original",
        type=Path,
        metavar="PATH",
        help="the file before enhancement, or a folder of them: adds AMBE and the local contrast "
        "ratio",
    )
    parser.add_argument(
        "--curve", help="a saved curve: adds the contrast gain and tone distortion it would cause"
    )
    parser.add_argument("--json", action="store_true", help="print a JSON list, not a table")
    parser.add_inputs()
    add_shared_flags(parser, ("mask", "nodata", "bits", "channel_order", "luma"))
    return parser.parse(words)


def run(arguments: Namespace) -> int:
    recipe = Recipe(with_images(options_given(arguments), arguments.max_pixels))
    curve = None if arguments.curve is None else load_curve(arguments.curve)
    if not isinstance(curve, Curve | None):
        raise FileError(arguments.curve, "must be one curve, not a grid or one for each channel")
    found = find_sources(arguments.inputs, arguments.recursive)
    batch, names = Batch(arguments, found), dict(found.sources)
    original = arguments.original
    is_one = original is not None and (is_zarr(original) or not original.is_dir())
    one_original = batch.read(original) if is_one else None

    def work(path: Path) -> list[Record]:
        before = one_original
        if original is not None and before is None:
            before = batch.read(_counterpart(original / names[path]))
        records = measure_document(batch.read(path), recipe, before, curve)
        return [{"file": as_typed(path), **record} for record in records]

    records = [record for _, some in batch.each("measure", work, list(names)) for record in some]
    if arguments.json:
        say(json.dumps(records, indent=2, allow_nan=False))
    elif records:
        say(_table(records))
    return batch.status


def _counterpart(namesake: Path) -> Path:
    """The original of this name, whose suffix may have changed or been added to."""
    for path in (namesake, namesake.with_suffix("")):
        if path.is_file():
            return path
    others = [
        path
        for path in namesake.parent.glob("*")
        if _stem(path) == _stem(namesake) and suffix_of(path) in READABLE_SUFFIXES
    ]
    if len(others) != 1:
        raise FileError(namesake, "several originals match" if others else "no such original")
    return others[0]


def _stem(path: Path) -> str:
    return path.name[: len(path.name) - len(suffix_of(path))]


def _table(records: Sequence[Record]) -> str:
    columns = []
    for name in records[0]:
        values = [record[name] for record in records]
        if name in ("page", "band") and set(values) <= {1, None}:
            continue
        cells = [name, *map(_cell, values)]
        align = str.ljust if name in _TEXT_COLUMNS else str.rjust
        width = max(map(len, cells))
        columns.append([align(cell, width) for cell in cells])
    return "\n".join("  ".join(row) for row in zip(*columns, strict=True))


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.2f}" if 1 <= abs(value) < 1e7 else f"{value:.3g}"
    return "-" if value is None else printable(value)
