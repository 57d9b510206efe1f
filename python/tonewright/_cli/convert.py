"""What enhance and apply share: from input files to output files."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from .. import _files as files
from .._files.errors import FileError
from .._files.video import VIDEO_SUFFIXES, enhance_video
from .batch import Batch
from .pages import enhance_document
from .recipe import Recipe
from .report import counted, say
from .sources import find_sources
from .targets import is_video, make_folder_for, plan_targets


def plan(arguments: Namespace, with_video: bool) -> tuple[Batch, dict[Path, Path]]:
    """Find the inputs and their destinations, before anything is read or written."""
    inputs = arguments.inputs
    suffixes = files.READABLE_SUFFIXES | (VIDEO_SUFFIXES if with_video else frozenset())
    found = find_sources(inputs, arguments.recursive, suffixes, Path(arguments.output))
    batch = Batch(arguments, found)
    one_file = len(inputs) == 1 and [Path(inputs[0])] == [each.path for each in found.sources]
    return batch, plan_targets(found.sources, arguments.output, arguments.format, one_file)


def convert(batch: Batch, targets: dict[Path, Path], recipe: Recipe, arguments: Namespace) -> int:
    """Write every file that can be written, and return the exit status."""
    overwrite = arguments.overwrite

    def work(source: Path) -> Sequence[str]:
        target = targets[source]
        files.check_destination(target, overwrite)
        if is_video(source) and recipe.method is not None:
            if not is_video(target):
                raise FileError(target, "a video needs the suffix of a video, such as .mp4")
            make_folder_for(target)
            name, options = recipe.method.name, dict(recipe.options)
            return enhance_video(
                source, target, name, options, overwrite, batch.shows_progress, arguments.max_pixels
            )
        document = enhance_document(batch.read(source), recipe, target)
        make_folder_for(target)
        files.write(document, target, overwrite)
        return document.notes

    written = 0
    for source, notes in batch.each("enhance", work, list(targets)):
        written += 1
        for note in notes:
            batch.tell(f"{source}: note: {note}")
    if written and not arguments.quiet:
        (first, *others) = targets.values()
        where = f"{counted(written, 'file')} to {arguments.output}" if others else first
        say(f"wrote {where}" + f"; {batch.failures} failed" * bool(batch.failures))
    return batch.status
