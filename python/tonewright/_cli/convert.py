"""What enhance and apply share: from input files to output files."""

from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from .. import _io as files
from .._api.curve import AnyCurve
from .._api.video.deflicker import evened_in_place
from .._api.video.enhancer import enhanced_in_place
from .._io.errors import FileError
from .._io.formats import format_to_write
from .._io.video import VIDEO_SUFFIXES, enhance_video, is_video
from .._plan.depths import shows_input
from .batch import Batch
from .colormaps import colors_given, in_false_color
from .depths import Depths
from .errors import UsageError
from .flags import method_for
from .pages import enhance_document
from .recipe import Recipe
from .report import counted, printable, say
from .sources import find_sources
from .targets import make_folder_for, plan_targets

# How many files a note is printed for, before the rest are only counted.
_MAX_REPEATS = 3


def plan(arguments: Namespace, with_video: bool) -> tuple[Batch, dict[Path, Path]]:
    """Find the inputs and their destinations, before anything is read or written."""
    inputs = arguments.inputs
    suffixes = files.READABLE_SUFFIXES | (VIDEO_SUFFIXES if with_video else frozenset())
    found = find_sources(inputs, arguments.recursive, suffixes, Path(arguments.output))
    batch = Batch(arguments, found)
    one_file = len(inputs) == 1 and [Path(inputs[0])] == [each.path for each in found.sources]
    targets = plan_targets(found.sources, arguments.output, arguments.format, one_file)
    if arguments.is_piped and len(targets) > 1:
        raise UsageError(f"a pipe takes one image, not {len(targets)}; give a folder as the output")
    if arguments.is_piped and any(map(files.names_a_folder, targets.values())):
        raise UsageError("a Zarr array is a folder, which no pipe takes; give --format tif")
    return batch, targets


def convert(
    batch: Batch,
    targets: dict[Path, Path],
    recipe: Recipe,
    arguments: Namespace,
    curves: Mapping[Path, AnyCurve] | None = None,
) -> int:
    """Write every file that can be written, and return the exit status.

    `curves` has one for each image of a time lapse.
    """
    overwrite, colors = arguments.overwrite, colors_given(arguments, recipe)
    taken = {*targets, *targets.values()}
    depths = Depths(batch, takes_in_range=True)

    def work(source: Path) -> tuple[Path, Sequence[str]]:
        target = targets[source]
        files.check_destination(target, overwrite)
        if is_video(source) and not vars(arguments).get("shared_curve"):
            if not is_video(target):
                raise FileError(target, "a video needs the suffix of a video, such as .mp4")
            make_folder_for(target)
            return target, enhance_video(
                source,
                target,
                _enhancing(recipe, arguments),
                dict(recipe.options),
                overwrite,
                batch.shows_progress,
                arguments.max_pixels,
                arguments.quality,
                arguments.keep_chroma,
                colors,
            )
        own = recipe if curves is None else _with_curve(recipe, curves[source])
        if own.method is not None:
            own = replace(own, method=method_for([source], arguments))
        # The spatial methods need the whole image at once.
        lazily = own.method is None or not own.method.is_spatial
        with batch.reading(source, lazily) as document:
            asked = own.options if colors is None else {"out_dtype": "uint8"}
            if own.method and (own.method.needs_depth or shows_input(own.amount, asked)):
                depths.tell_if_narrow(source, document.pages[0], own)
            return write(document, own, target)

    def write(document: files.Document, recipe: Recipe, target: Path) -> tuple[Path, Sequence[str]]:
        if colors is not None:
            in_bytes = replace(recipe, options={**recipe.options, "out_dtype": "uint8"})
            document = enhance_document(document, in_bytes, target.with_suffix(".tif"))
            document = in_false_color(document, colors, format_to_write(target).alpha)
        notes = [*document.notes]
        is_our_choice = arguments.format is None and target != Path(arguments.output)
        is_animation = document.pages[0].metadata.duration is not None
        roomier = target.with_name(target.name + (".png" if is_animation else ".tif"))
        if is_our_choice and not files.can_hold(document, target) and roomier not in taken:
            notes.append(f"{target.suffix} cannot hold all of it, so {roomier.suffix} is added")
            target = roomier
        if colors is None:
            document = enhance_document(document, recipe, target)
        make_folder_for(target)
        return target, notes + files.write(document, target, overwrite, arguments.quality)

    written: list[Path] = []
    times: Counter[str] = Counter()
    for source, (target, notes) in batch.each("enhance", work, list(targets)):
        written.append(target)
        times.update(notes)
        for note in notes:
            if times[note] <= _MAX_REPEATS:
                batch.tell(f"{source}: note: {note}")
    for note, count in times.items():
        if count > _MAX_REPEATS:
            batch.tell(f"{counted(count - _MAX_REPEATS, 'more file')}: note: {note}")
    if written and not arguments.quiet:
        many = f"{counted(len(written), 'file')} to {arguments.output}"
        where = printable(many if len(targets) > 1 else written[0])
        say(f"wrote {where}" + f"; {batch.failures} failed" * bool(batch.failures))
    return batch.status


def _enhancing(recipe: Recipe, arguments: Namespace) -> Callable[..., Iterator[Any]]:
    if window := vars(arguments).get("deflicker"):
        return partial(evened_in_place, window=window)
    return partial(enhanced_in_place, recipe.method.name if recipe.method else recipe.curve)


def _with_curve(recipe: Recipe, curve: AnyCurve) -> Recipe:
    return Recipe({n: value for n, value in recipe.options.items() if n != "sample"}, curve=curve)
