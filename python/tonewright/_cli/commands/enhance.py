"""tonewright enhance."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..._api.video.deflicker import OPTIONS, WINDOW, with_usual_color
from ..._io.video import is_video
from ..convert import convert, plan
from ..errors import UsageError
from ..flags import add_method, method_for, options_given
from ..images import with_images
from ..pages import curve_options
from ..parser import Parser, flag_of
from ..recipe import Recipe
from ..sets import fit_series, fit_set, require_curve


def parse(words: Sequence[str]) -> Namespace:
    parser = Parser(
        "enhance",
        "INPUT... -o OUTPUT [--method NAME] [options]",
        "Enhance images or videos. Files keep their depth, transparency, pages and metadata.",
    )
    parser.add_image_outputs()
    add_method(parser, words)
    parser.add_argument(
        "--shared-curve",
        action="store_true",
        help="fit one curve to all the inputs together, so that they stay comparable",
    )
    parser.add_argument(
        "--deflicker",
        action="store_const",
        const=WINDOW,
        help="in place of a method: even out the exposure of a time lapse, which is a video, or "
        "images in the order of their names",
    )
    parser.add_argument(
        "--pages",
        choices=("shared", "separate", "volume"),
        default="shared",
        help="whether a file's pages of one size share a curve (the default), get one each, "
        "or are a volume, with tiles in depth too (the default for NIfTI)",
    )
    parser.set_defaults(names_pages=any(word.partition("=")[0] == "--pages" for word in words))
    parser.add_inputs()
    return parser.parse(words)


def run(arguments: Namespace) -> int:
    options = with_images(options_given(arguments), arguments.max_pixels)
    pages = arguments.pages if arguments.names_pages else None
    if arguments.deflicker:
        return _deflicker(options, arguments)
    recipe = Recipe(options, arguments.chosen_method, pages=pages)
    if arguments.shared_curve:
        require_curve(recipe)
        if arguments.pages != "shared":
            raise UsageError(f"--shared-curve contradicts --pages {arguments.pages}")
    batch, targets = plan(arguments, with_video=not arguments.shared_curve)
    if arguments.shared_curve and targets:
        recipe = replace(recipe, method=method_for(targets, arguments))
        curve, used = fit_set(batch, list(targets), recipe)
        targets = {source: targets[source] for source in used}
        recipe = Recipe(curve_options(recipe.options), curve=curve)
    return convert(batch, targets, recipe, arguments)


def _deflicker(options: dict[str, Any], arguments: Namespace) -> int:
    if arguments.method or arguments.shared_curve:
        other = "--method" if arguments.method else "--shared-curve"
        raise UsageError(
            f"give either --deflicker or {other}; to have both, run one after the other"
        )
    for name in options.keys() - OPTIONS:
        raise UsageError(f"{flag_of(name)} does not apply to --deflicker")
    batch, targets = plan(arguments, with_video=True)
    images = [each for each in targets if not is_video(each)]
    curves = fit_series(batch, images, Recipe(with_usual_color(options)), WINDOW)
    targets = {each: to for each, to in targets.items() if each in curves or is_video(each)}
    return convert(batch, targets, Recipe(options), arguments, curves)
