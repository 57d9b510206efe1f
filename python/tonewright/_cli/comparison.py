"""Trying methods on the files of a folder."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import _io as files
from .._api.enhance import enhance
from .._io.errors import UnsuitableError, blame
from .._plan.types import Array
from .._plot.showing import Shown
from .batch import Batch
from .calls import call_arguments
from .depths import Depths
from .pages import prepared
from .recipe import Recipe
from .report import as_typed, counted
from .sliders import Compared, as_page, embedded
from .sources import Source, counterpart, is_folder
from .tables import Record, as_csv, means_of
from .targets import make_folder_for
from .trials import Calls, trials_of

REPORT_SUFFIXES = (".csv", ".json", ".html", ".htm")
# NAME_input goes with NAME_reference.
_INPUT, _REFERENCE = "_input", "_reference"


class Comparison:
    """`common` has the options that describe the input, and `recipes` the methods by title."""

    def __init__(
        self, batch: Batch, common: Recipe, recipes: Mapping[str, Recipe], page: int
    ) -> None:
        self._batch, self._common, self._recipes, self._page = batch, common, recipes, page
        self._depths = Depths(batch, takes_in_range=True)

    def calls_for(self, path: Path) -> tuple[Array, dict[str, Any], Calls]:
        """The page's pixels, the options that describe them, and those of each method."""
        document, page, common = self._opened(path, self._batch.read(path), self._common)
        calls = {}
        for title, recipe in self._recipes.items():
            assert recipe.method is not None
            own = replace(recipe, options={**common.options, **recipe.options})
            calls[title] = recipe.method.name, call_arguments(document, page, own)[1]
        return *call_arguments(document, page, common), calls

    def _opened(
        self, path: Path, document: files.Document, recipe: Recipe
    ) -> tuple[files.Document, list[int], Recipe]:
        document = prepared(document, recipe, upright=True)
        if not 1 <= self._page <= len(document.images):
            pages = counted(len(document.images), "page")
            raise UnsuitableError(f"has {pages}, so there is no page {self._page}")
        number = document.images[self._page - 1]
        return document, [number], self._depths.recipe_for(path, document.pages[number], recipe)

    def of_files(
        self, sources: list[Source], truth: Path | None, with_pictures: bool
    ) -> list[Compared]:
        """A file that any method fails on is left out, so that all means are over the same ones."""
        names = dict(sources)
        has_run = False

        def work(path: Path) -> Compared:
            nonlocal has_run
            pixels, options, calls = self.calls_for(path)
            reference = None if truth is None else self._reference(truth, names[path], pixels)
            # A first call loads libraries and starts threads, which is not the method's time.
            if not has_run:
                for name, own in calls.values():
                    enhance(pixels, name, **own)
                has_run = True
            trials = trials_of(pixels, options, calls, reference)
            records = [{"file": as_typed(path), **each.scores} for each in trials]
            return Compared(records, [embedded(each.shown) for each in trials if with_pictures])

        return [each for _, each in self._batch.each("compare", work, list(names))]

    def _reference(self, truth: Path, name: Path, pixels: Array) -> Shown:
        if is_folder(truth):
            paired = name.with_stem(name.stem.removesuffix(_INPUT) + _REFERENCE)
            is_paired = name.stem.endswith(_INPUT) and _has_namesake(truth / paired)
            truth = counterpart(truth / (paired if is_paired else name), "reference")
        with blame(truth, "cannot compare"):
            document = self._batch.read(truth)
            # A reference of the same type has the input's --bits, if its values fit.
            own = {k: v for k, v in self._common.options.items() if k != "in_range"}
            first = document.pages[0].pixels
            if "bits" in own and (first.dtype != pixels.dtype or first.max() >= 2 ** own["bits"]):
                del own["bits"]
            opened = self._opened(truth, document, Recipe(own))
            return Shown(*call_arguments(*opened))


def _has_namesake(path: Path) -> bool:
    return any(each.stem == path.stem for each in path.parent.glob("*"))


def without_references(sources: list[Source]) -> list[Source]:
    """For a folder that holds both halves of each pair."""
    stems = {each.path.with_suffix("") for each in sources}
    paired = {
        each.with_name(each.name.removesuffix(_INPUT) + _REFERENCE)
        for each in stems
        if each.name.endswith(_INPUT)
    }
    return [each for each in sources if each.path.with_suffix("") not in paired]


def summary_of(images: list[Compared]) -> list[Record]:
    """A row for each method."""
    rows = []
    for records in zip(*(each.records for each in images), strict=True):
        means = {k: v for k, v in means_of(records).items() if k not in ("file", "method")}
        rows.append({"method": records[0]["method"], "images": len(records), **means})
    return rows


def write_report(path: Path, images: list[Compared], overwrite: bool) -> None:
    records = [record for each in images for record in each.records]
    if path.suffix.lower() == ".csv":
        text = as_csv(records)
        # Without the mark, some spreadsheets do not take it for UTF-8.
        text = text if text.isascii() else f"\ufeff{text}"
    elif path.suffix.lower() == ".json":
        text = json.dumps({"methods": summary_of(images), "images": records}, indent=2) + "\n"
    else:
        text = as_page(summary_of(images), images)
    make_folder_for(path)
    with files.atomic_output(path, overwrite) as draft, blame(path, "cannot write"):
        draft.write_bytes(text.encode())
