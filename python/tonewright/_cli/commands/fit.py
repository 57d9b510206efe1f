"""tonewright fit."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from ..._io.curves import names_a_cube
from ..batch import Batch
from ..curves import CURVE_SUFFIXES, check_curve_destination, load_curve, save_curve
from ..errors import UsageError
from ..flags import add_method, method_for, options_given
from ..images import with_images
from ..parser import Parser
from ..recipe import Recipe
from ..report import printable, say
from ..sets import fit_set, require_curve
from ..sources import find_sources


def parse(words: Sequence[str]) -> Namespace:
    parser = Parser(
        "fit",
        "INPUT... -o CURVE [--method NAME] [options]",
        "Design one curve for all the inputs together, and save it. "
        "Given a saved curve as its one input, export that.",
    )
    parser.add_output(
        "a .json file for 'tonewright apply', or a .cube file for other programs too", ".json"
    )
    add_method(parser, words, without=("window",))
    parser.add_inputs()
    return parser.parse(words)


def run(arguments: Namespace) -> int:
    options, output = options_given(arguments), Path(arguments.output)
    status = 0
    if len(arguments.inputs) == 1 and arguments.inputs[0].lower().endswith(CURVE_SUFFIXES):
        if options or arguments.method:
            raise UsageError("a saved curve is exported as it is, without a method or options")
        curve = load_curve(arguments.inputs[0])
        check_curve_destination(output, arguments.overwrite, Recipe({}, curve=curve).grid)
    else:
        options = with_images(options, arguments.max_pixels)
        found = find_sources(arguments.inputs, arguments.recursive)
        paths = [source.path for source in found.sources]
        method = method_for(paths, arguments)
        recipe = Recipe(options, method, numbers_curves=not names_a_cube(output))
        require_curve(recipe)
        check_curve_destination(output, arguments.overwrite, recipe.grid)
        batch = Batch(arguments, found)
        if not found.sources:
            return batch.status
        curve, _ = fit_set(batch, paths, recipe)
        status = batch.status
    save_curve(curve, output, arguments.overwrite)
    if not arguments.quiet:
        summary = repr(curve).replace("<", "").replace(">,", ",").rstrip(">")
        say(f"wrote {printable(output)}: {summary}")
    return status
