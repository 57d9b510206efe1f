"""Drawing with matplotlib. pyplot is never imported, so no display or global state is touched."""

import io
import math
import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._api.curve import AnyCurve
from .._api.histogram import Histogram
from .._plan.types import Floats, Range, nominal_range
from ..metrics._planes import tones_of
from .column import Column

_COLUMNS_PER_ROW = 5
_COLUMN_INCHES = 3.4
_CHART_INCHES = 1.5
_PREVIEW_SIDE = 1200
_BINS = 256
_MAX_TILES_DRAWN = 64
_INK = "#26456e"
_RGB_INKS = ("#c8372d", "#2e8b46", "#2f62c4")


class _Sheet(Figure):
    def _repr_png_(self) -> bytes:
        """Notebooks show a plain Figure only once pyplot has been used."""
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


def draw_one(subject: AnyCurve | Histogram, figure: Figure | None) -> Figure:
    figure = _sized(figure, 5, 4)
    axes = figure.add_subplot()
    if isinstance(subject, Histogram):
        _draw_histograms(axes, [subject], subject.in_range)
        axes.set(xlabel="level", ylabel="pixels")
    else:
        _draw_curves(axes, subject)
        _frame(axes, _input_range(subject), subject._set.curves[0].out_range)
        axes.set(xlabel="input", ylabel="output")
    return figure


def draw_sheet(columns: Sequence[Column], figure: Figure | None) -> Figure:
    """For each column a picture, its histogram and its curve. The first is the original."""
    original = columns[0]
    previews = [column.shown.preview(_PREVIEW_SIDE) for column in columns]
    rows = math.ceil(len(columns) / _COLUMNS_PER_ROW)
    across = math.ceil(len(columns) / rows)
    aspect = min(max(previews[0].shape[0] / previews[0].shape[1], 0.3), 1.6)
    heights = [0.9 * _COLUMN_INCHES * aspect, 0.7 * _CHART_INCHES, _CHART_INCHES]
    figure = _sized(figure, across * _COLUMN_INCHES, rows * (sum(heights) + 1.3))
    cells = figure.add_gridspec(3 * rows, across, height_ratios=heights * rows)
    for index, (column, preview) in enumerate(zip(columns, previews, strict=True)):
        row, place = divmod(index, across)
        picture, counts, curve = (figure.add_subplot(cells[3 * row + k, place]) for k in range(3))
        picture.imshow(preview)
        picture.set_title(textwrap.fill(column.title, 38), fontsize=10, parse_math=False)
        picture.set_axis_off()
        _draw_histograms(counts, column.shown.histograms, column.shown.range)
        counts.set_yticks([])
        scores = "   ".join(f"{name} {_brief(score)}" for name, score in column.scores.items())
        counts.set_title(scores, fontsize=9)
        if column is original:
            _describe(curve, column)
            continue
        if column.curve is not None and _is_in_units_of(column.curve, original, column):
            _draw_curves(curve, column.curve)
        else:
            _draw_measured(curve, original, column)
        _frame(curve, original.shown.range, column.shown.range)
    for axes in figure.axes:
        axes.tick_params(labelsize=8)
        axes.locator_params("x", nbins=6)
    return figure


def _sized(figure: Figure | None, width: float, height: float) -> Figure:
    figure = _Sheet() if figure is None else figure
    figure.set_size_inches(width, height)
    figure.set_layout_engine("constrained")
    return figure


def _brief(score: float) -> str:
    return f"{score:.0f}" if abs(score) >= 100 else f"{score:.3g}"


def _inks(count: int) -> Sequence[str]:
    return {1: (_INK,), 3: _RGB_INKS}.get(count) or [f"C{index}" for index in range(count)]


def _draw_histograms(axes: Axes, histograms: Sequence[Histogram], shown: Range) -> None:
    low, high = shown
    tallest = 0.0
    for histogram, ink in zip(histograms, _inks(len(histograms)), strict=True):
        levels = histogram.levels
        counts = histogram.counts.reshape(-1, len(levels)).sum(axis=0)
        # Bins of a whole number of levels, or an even histogram would look like a comb.
        spacing = float(np.diff(levels).min())
        step = max(spacing, (high - low) / 2**20)
        width = step * max(1, round((high - low) / step / _BINS))
        edges = np.arange(low - step / 2, high + width, width)
        heights, _ = np.histogram(levels.clip(low, high), edges, weights=counts)
        axes.stairs(heights, edges, fill=True, color=ink, alpha=0.8 if ink == _INK else 0.45)
        # A spike, such as a flat background, may run off the top.
        usual = np.percentile(heights[heights > 0], 95) if heights.any() else 1
        tallest = max(tallest, min(heights.max(), 2.5 * usual))
    axes.set_xlim(low - 0.01 * (high - low), high + 0.01 * (high - low))
    axes.set_ylim(0, 1.05 * tallest or 1)
    axes.spines[["top", "right"]].set_visible(False)


def _input_range(curve: AnyCurve) -> Range:
    levels = [own.levels for own in curve._set.curves]
    return min(each.low for each in levels), max(each.high for each in levels)


def _is_in_units_of(curve: AnyCurve, before: Column, after: Column) -> bool:
    """A curve that was fitted to another type is stretched when it is applied."""
    types = str(curve._set.in_dtype), str(curve._set.out_dtype)
    return types == (before.shown.image.dtype.name, after.shown.image.dtype.name)


def _draw_curves(axes: Axes, curve: AnyCurve) -> None:
    fitted = [each.mixed() for each in curve._set.curves]
    for own, ink in zip(fitted, _inks(len(fitted)), strict=True):
        levels = own.levels.positions
        tiles = own.values.reshape(-1, len(levels))
        if len(tiles) > 1:
            drawn = tiles[:: math.ceil(len(tiles) / _MAX_TILES_DRAWN)]
            axes.plot(levels, drawn.T, color=ink, alpha=0.15, linewidth=0.6)
        axes.plot(levels, tiles.mean(axis=0), color=ink, linewidth=1.5, label="curve")


def _draw_measured(axes: Axes, before: Column, after: Column) -> None:
    """Without a curve, show where the pixels of each tone went: their median and middle 90%."""
    old, new = (_some_tones(column) for column in (before, after))
    valid = ~np.isnan(old + new)
    low, high = before.shown.range
    old, new = old[valid], new[valid]
    bins = np.rint((old.clip(low, high) - low) / (high - low) * (_BINS - 1))
    groups = [bins == each for each in np.unique(bins)]
    if groups:
        inputs = [old[group].mean() for group in groups]
        spread = np.array([np.percentile(new[group], (5, 50, 95)) for group in groups])
        axes.fill_between(inputs, spread[:, 0], spread[:, 2], color=_INK, alpha=0.25, linewidth=0)
        axes.plot(inputs, spread[:, 1], color=_INK, linewidth=1.5, label="curve")


def _some_tones(column: Column) -> Floats:
    tones = tones_of(column.shown.image, "image", column.shown.reading).values.ravel()
    return tones[:: tones.size // 2**18 | 1]


def _frame(axes: Axes, inputs: Range, outputs: Range) -> None:
    axes.plot(inputs, outputs, color="0.7", linestyle=":", linewidth=1, zorder=0)
    for set_limits, (low, high) in ((axes.set_xlim, inputs), (axes.set_ylim, outputs)):
        set_limits(low - 0.01 * (high - low), high + 0.01 * (high - low))
    axes.spines[["top", "right"]].set_visible(False)


def _describe(axes: Axes, original: Column) -> None:
    """The original has no curve, which leaves room for a key."""
    image, (low, high) = original.shown.image, original.shown.range
    lines = [f"{image.dtype.name}, shape {image.shape}"]
    if (low, high) != nominal_range(image.dtype):
        lines.append(f"shown from {low:g} to {high:g}")
    lines += ["", "Under each picture: its histogram,", "then output against input."]
    axes.text(0, 0.95, "\n".join(lines), transform=axes.transAxes, size=9, color="0.3", va="top")
    axes.set_axis_off()
