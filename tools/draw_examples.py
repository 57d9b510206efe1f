"""Draw the pictures of the gallery and the tutorial, by running the code on those pages.

A picture that directly follows a block of Python shows the last call in that block.
"""

import ast
import contextlib
import inspect
import re
import tempfile
import warnings
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

import tonewright as tw

DOCS = Path(__file__).resolve().parents[1] / "docs"
PAGES = (DOCS / "gallery.md", DOCS / "tutorial.md")
BLOCK = re.compile(r"```python\n(.*?)```(?:\n\n!\[[^]]*]\((\S+)\))?", re.DOTALL)
# In pixels.
PICTURE, CHART, GAP, TITLE, LABELS = 330, 150, 6, 24, 46
TALLEST = 280
DPI = 100


def last_call(code: str, names: dict[str, Any]) -> tuple[Any, Any]:
    """The image, and what was done to it in the form that `tw.plot` takes."""
    call = ast.parse(code).body[-1].value

    def value(node: ast.expr) -> Any:
        return eval(ast.unparse(node), names)

    function, (image, *args) = value(call.func), map(value, call.args)
    given = {each.arg: value(each.value) for each in call.keywords}
    own = list(inspect.signature(function).parameters)[1:]
    options = dict(zip(own, args, strict=False)) | given
    return image, (options.pop("method", "auto") if function is tw.enhance else function, options)


def strip(image: Any, how: Any) -> Figure:
    """The product's own sheet, with just its two pictures and its curve set in a row."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "eme|ambe")  # The numbers are not shown.
        figure = tw.plot(image, [how])
    before, counts, key, after, new_counts, curve = figure.axes
    for axes in (counts, key, new_counts):
        axes.remove()
    rows, columns = image.shape[:2]
    high = max(CHART + TITLE, min(TALLEST, round(PICTURE * rows / columns)))
    width, height = 2 * (PICTURE + GAP) + LABELS + CHART + 3 * GAP, TITLE + high
    figure.set_layout_engine("none")
    figure.set_size_inches(width / DPI, height / DPI)
    boxes = {
        "before": (before, 0, 0, PICTURE, high),
        "after": (after, PICTURE + GAP, 0, PICTURE, high),
        "curve": (curve, 2 * (PICTURE + GAP) + LABELS, high - CHART, CHART, CHART),
    }
    for title, (axes, left, bottom, across, up) in boxes.items():
        axes.set_position((left / width, bottom / height, across / width, up / height))
        axes.set_title(title, fontsize=11, pad=4)
    # A tall picture is cut to fit, so that it is no smaller than the others.
    shown_rows, shown_columns = before.images[0].get_size()
    spare = (shown_rows - shown_columns * high / PICTURE) / 2
    for axes in (before, after):
        axes.set_ylim(shown_rows - 1.5 * spare - 0.5, 0.5 * spare - 0.5)
    curve.locator_params(nbins=3)
    return figure


def draw(page: Path) -> None:
    names: dict[str, Any] = {}
    for code, picture in BLOCK.findall(page.read_text()):
        exec(code, names)
        if picture:
            path = page.parent / picture
            path.parent.mkdir(parents=True, exist_ok=True)
            figure = strip(*last_call(code, names))
            figure.savefig(path, dpi=DPI, pil_kwargs={"quality": 80, "method": 6})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for each in PAGES:
            draw(each)
