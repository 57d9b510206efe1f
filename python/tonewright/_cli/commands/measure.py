"""tonewright measure."""

import json
from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ..._api.curve import Curve
from ..._io import is_zarr
from ..._io.errors import FileError
from ..batch import Batch
from ..curves import load_curve
from ..depths import Depths
from ..flags import add_shared_flags, options_given
from ..images import with_images
from ..measures import measure_document
from ..parser import Parser
from ..recipe import Recipe
from ..report import as_typed, say
from ..sources import counterpart, find_sources
from ..tables import Record, means_of, table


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

    depths = Depths(batch, takes_in_range=False)

    def work(path: Path) -> list[Record]:
        before = one_original
        if original is not None and before is None:
            before = batch.read(counterpart(original / names[path], "original"))
        records = measure_document(
            batch.read(path), partial(depths.recipe_for, path), recipe, before, curve
        )
        return [{"file": as_typed(path), **record} for record in records]

    records = [record for _, some in batch.each("measure", work, list(names)) for record in some]
    if arguments.json:
        say(json.dumps(records, indent=2, allow_nan=False))
    elif records:
        say(table([*records, _summary(records)] if records[1:] else records))
    return batch.status


def _summary(records: Sequence[Record]) -> Record:
    """The extremes of the extremes, and the means of the other measures."""
    summary = means_of(records) | dict.fromkeys(("page", "band", "width", "height", "type"))
    for name, extreme in (("min", min), ("max", max)):
        summary[name] = extreme((r[name] for r in records if r[name] is not None), default=None)
    return summary | {"file": "all"}
