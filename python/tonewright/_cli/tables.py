"""Records as text: for a terminal, and for a spreadsheet."""

import csv
import io
import statistics
from collections.abc import Sequence
from typing import Any, TypeAlias

from .report import printable

Record: TypeAlias = dict[str, Any]
_TEXT_COLUMNS = ("file", "type", "method")
# A spreadsheet takes a cell that starts with one of these for a formula.
_FORMULAS = ("=", "+", "-", "@")


def means_of(records: Sequence[Record]) -> Record:
    """Of the numbers in each column, or None if it has none."""
    columns = {
        name: [each[name] for each in records if isinstance(each[name], int | float)]
        for name in records[0]
    }
    return {name: statistics.fmean(values) if values else None for name, values in columns.items()}


def table(records: Sequence[Record]) -> str:
    columns = []
    for name in records[0]:
        values = [record[name] for record in records]
        if name in ("page", "band") and set(values) <= {1, None}:
            continue
        cells = [name, *map(cell, values)]
        align = str.ljust if name in _TEXT_COLUMNS else str.rjust
        width = max(map(len, cells))
        columns.append([align(each, width) for each in cells])
    return "\n".join("  ".join(row) for row in zip(*columns, strict=True))


def cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.2f}" if 1 <= abs(value) < 1e7 else f"{value:.3g}"
    return "-" if value is None else printable(value)


def as_csv(records: Sequence[Record]) -> str:
    def as_text(value: object) -> object:
        if not isinstance(value, str):
            return value
        text = printable(value)
        return f"'{text}" if text.lstrip().startswith(_FORMULAS) else text

    # Text is quoted, since some spreadsheets also part cells at semicolons.
    writer = csv.writer(buffer := io.StringIO(), quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([records[0], *(map(as_text, each.values()) for each in records)])
    return buffer.getvalue()
