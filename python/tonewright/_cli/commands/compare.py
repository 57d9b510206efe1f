"""tonewright compare."""

import shlex
from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ... import _io as files
from ..._io.errors import FileError, blame
from ..._plot import DEFAULT_METHODS, plot
from ..batch import Batch
from ..comparison import REPORT_SUFFIXES, Comparison, summary_of, without_references, write_report
from ..errors import UsageError
from ..figures import check_figure_path, save_figure
from ..flags import add_method_flags, add_shared_flags, method_named, options_given
from ..images import with_images
from ..parser import Parser
from ..patterns import WILDCARD
from ..recipe import Recipe
from ..report import printable, say
from ..sources import Found, find_sources, is_folder
from ..tables import table

# They describe the input, so they hold for every method.
_FOR_ALL = ("mask", "nodata", "in_range", "bits", "channel_order", "luma")
_DOTS_PER_INCH = 150


def run(arguments: Namespace) -> int:
    common = Recipe(with_images(options_given(arguments), arguments.max_pixels))
    recipes = dict(_recipes(arguments))
    output = None if arguments.output is None else Path(arguments.output)
    if output is not None and output.suffix.lower() not in REPORT_SUFFIXES:
        if _is_for_report(arguments):
            raise FileError(output, "a report is written as .csv, .json or .html")
        check_figure_path(output, "sheet", arguments.overwrite, arguments.input)
        comparison = Comparison(Batch(arguments, Found([], [])), common, recipes, arguments.page)
        _draw_sheet(comparison, Path(arguments.input), output, arguments.overwrite)
        if not arguments.quiet:
            say(f"wrote {printable(output)}")
        return 0

    if output is not None:
        files.check_destination(output, arguments.overwrite)
    if arguments.truth is not None and not arguments.truth.exists():
        raise FileError(arguments.truth, "no such file or folder")
    found = find_sources([arguments.input], arguments.recursive)
    batch = Batch(arguments, found)
    sources = found.sources if arguments.truth is None else without_references(found.sources)
    is_page = output is not None and output.suffix.lower().startswith(".htm")
    images = Comparison(batch, common, recipes, arguments.page).of_files(
        sources, arguments.truth, is_page
    )
    if images and (output is None or not arguments.quiet):
        say(table(summary_of(images)))
    if images and output is not None:
        write_report(output, images, arguments.overwrite)
    return batch.status


def _is_for_report(arguments: Namespace) -> bool:
    source = Path(arguments.input)
    is_pattern = bool(WILDCARD.search(arguments.input)) and not source.exists()
    return arguments.truth is not None or is_pattern or is_folder(source)


def _draw_sheet(comparison: Comparison, source: Path, output: Path, overwrite: bool) -> None:
    with blame(source, "cannot compare"):
        pixels, options, calls = comparison.calls_for(source)
        figure = plot(pixels, calls, **options)
    save_figure(figure, output, overwrite, _DOTS_PER_INCH)


def parse(words: Sequence[str]) -> Namespace:
    parser = Parser(
        "compare",
        "INPUT [-o OUTPUT] [--methods NAME,...] [--truth FOLDER] [options]",
        "Try several methods on a folder, and print a row of metrics for each. Or draw one image "
        "beside what they make of it, with their curves and histograms.",
    )
    parser.add_argument(
        "input", metavar="INPUT", help="a folder, a pattern, an image file, or - for standard input"
    )
    parser.add_output(
        "a report: .csv, .json, or .html with sliders; or the sheet of one image: .png, .jpg, "
        ".webp, .tif, .pdf or .svg",
        ".png",
        required=False,
    )
    parser.add_argument(
        "--truth",
        type=Path,
        metavar="FOLDER",
        help="how the images should look, under the same names: adds PSNR and SSIM",
    )
    parser.add_argument("-r", "--recursive", action="store_true", help="look in subfolders too")
    parser.add_argument(
        "-m",
        "--method",
        "--methods",
        action="append",
        metavar="NAMES",
        help="names with commas between, or one name with its options in quotes, as in "
        f"'octm --max-slope 3'; may be repeated (default: {','.join(DEFAULT_METHODS)})",
    )
    parser.add_argument("--page", type=int, default=1, metavar="N", help="which page (default: 1)")
    parser.add_argument(
        "-q", "--quiet", action="store_true", help="show no progress bar, and with -o no summary"
    )
    # One file at a time, or the methods would slow each other down.
    parser.set_defaults(jobs=1)
    parser.add_reading()
    add_shared_flags(parser, _FOR_ALL)
    arguments = parser.parse(words)
    if _is_for_report(arguments):
        arguments.piped_suffix = ".csv"
    return arguments


def _recipes(arguments: Namespace) -> Iterator[tuple[str, Recipe]]:
    """The title of each method, and its recipe."""
    for text in arguments.method or DEFAULT_METHODS:
        has_flags = any(word.startswith("-") for word in text.split())
        for title in [text] if has_flags else text.replace(",", " ").split() or [text]:
            try:
                name, *words = shlex.split(title)
            except ValueError:
                raise UsageError(f"cannot make out a method in {title!r}") from None
            method = method_named(name)
            parser = Parser(f"enhance --method {method.name}", "[options]", "")
            add_method_flags(parser, method, without=(*_FOR_ALL, "out_dtype"))
            own: dict[str, Any] = options_given(parser.parse(words))
            yield title, Recipe(with_images(own, arguments.max_pixels), method)
