"""One HTML page that needs no other file: a table, and a before-and-after slider for each image."""

import base64
import io
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from string import Template
from typing import NamedTuple

from .._io.errors import needs_extra
from .._plot.showing import Shown
from .report import printable
from .tables import Record, cell

_SIDE, _QUALITY = 720, 85


class Compared(NamedTuple):
    """One file. The original is the first in each list."""

    records: list[Record]
    pictures: list[str]


def embedded(shown: Shown) -> str:
    """A reduced picture, as the address of an image."""
    with needs_extra("cli"):
        from PIL import Image

    # Twice as large at first, so that what is dropped does not pass for noise.
    picture = Image.fromarray(shown.preview(2 * _SIDE))
    picture.thumbnail((_SIDE, _SIDE))
    picture.save(buffer := io.BytesIO(), "webp", quality=_QUALITY)
    return f"data:image/webp;base64,{base64.b64encode(buffer.getvalue()).decode()}"


def as_page(summary: Sequence[Record], images: Sequence[Compared]) -> str:
    has_truth = "psnr" in summary[0]
    rows = [_row("th", list(summary[0])), *(_row("td", list(each.values())) for each in summary)]
    worst_first = sorted(images, key=lambda each: -_harm(each, 1))
    template = Template(files(__package__).joinpath("sliders.html").read_text("utf-8"))
    return template.substitute(
        rows="\n".join(rows),
        methods="".join(f"<option>{_text(each['method'])}</option>" for each in summary[1:]),
        order="lost most or gained least PSNR" if has_truth else "moved furthest",
        figures="\n".join(map(_figure, worst_first)),
    )


def _harm(image: Compared, method: int) -> float:
    original, result = image.records[0], image.records[method]
    return float(original["psnr"] - result["psnr"] if "psnr" in result else result["moved"])


def _text(value: object) -> str:
    return escape(printable(value))


def _row(tag: str, values: Sequence[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell(each))}</{tag}>" for each in values) + "</tr>"


def _figure(image: Compared) -> str:
    original = image.records[0]
    name, results = _text(original["file"]), []
    for method in range(1, len(image.records)):
        record = image.records[method]
        scores = f"moved {record['moved']:.1f} levels"
        if "psnr" in record:
            scores += f"; PSNR from {original['psnr']:.1f} to {record['psnr']:.1f} dB"
        results.append(
            f'<div class="result" data-harm="{_harm(image, method)}"{" hidden" * (method > 1)}>'
            f'<img src="{image.pictures[method]}" alt="after"><p>{scores}</p></div>'
        )
    return (
        f'<figure><figcaption>{name}</figcaption><div class="pair">{"".join(results)}'
        f'<img class="before" src="{image.pictures[0]}" alt="before">'
        f'<input type="range" aria-label="How much of the original of {name} shows"></div></figure>'
    )
