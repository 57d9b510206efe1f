"""plot: which pictures, curves and numbers go on a sheet. They are drawn in `sheet`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from .. import metrics
from .._api.curve import AnyCurve
from .._api.custom import as_method
from .._api.enhance import enhance, fit
from .._api.histogram import Histogram
from .._plan.arrays import as_array
from .._plan.types import Array
from .column import Column
from .showing import Shown

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DEFAULT_METHODS = ("auto", "equalize", "clahe", "octm")


def plot(
    image: Any, methods: Any = None, *, figure: Figure | None = None, **options: Any
) -> Figure:
    """Draw an image beside what several methods make of it.

    Each picture comes with its histogram, its curve and some metrics. It needs
    matplotlib, but no display.

    Parameters
    ----------
    image
        What `enhance` takes. A fitted curve or a `Histogram` is drawn by
        itself.
    methods
        One method, a list, or a dictionary from titles to methods. Each is what
        `enhance` takes, a pair of that and a dictionary of options, or a fitted
        curve. The default is auto, equalize, clahe and octm.
    figure
        A figure to draw on, such as ``matplotlib.pyplot.figure()`` for a
        window.
    **options
        Options for all the methods.

    Returns
    -------
    matplotlib.figure.Figure
        The sheet. Call its `savefig` to write it to a file.

    Examples
    --------
    >>> image = np.arange(100, 164, dtype=np.uint8).reshape(8, 8)
    >>> sheet = tw.plot(image, ["equalize", ("clahe", {"clip_limit": 3})])
    >>> [axes.get_title() for axes in sheet.axes if axes.images]
    ['original', 'equalize', 'clahe, clip_limit=3']
    """
    try:
        from . import sheet
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"plot needs {error.name}; run pip install matplotlib", name=error.name
        ) from error

    if isinstance(image, AnyCurve | Histogram):
        if methods is not None or options:
            raise TypeError(f"a {type(image).__name__} is plotted without methods or options")
        return sheet.draw_one(image, figure)
    array = as_array(image)
    entries = _entries(DEFAULT_METHODS if methods is None else methods)
    for name in ("out", "batch_axis", "pixel_format"):
        if any(name in given for given in (options, *(own for _, _, own in entries))):
            raise TypeError(f"plot has no option {name!r}")
    columns = [_original(array, options)]
    columns += [_enhanced(title, array, how, options | own) for title, how, own in entries]
    return sheet.draw_sheet(columns, figure)


def _entries(methods: Any) -> list[tuple[str, Any, dict[str, Any]]]:
    """The title, method and options of each."""
    if isinstance(methods, Mapping):
        return [(str(title), *_with_options(each)) for title, each in methods.items()]
    several = isinstance(methods, list | tuple) and not _is_pair(methods)
    pairs = map(_with_options, methods if several else [methods])
    return [(_title(how, own), how, own) for how, own in pairs]


def _is_pair(entry: Any) -> bool:
    return isinstance(entry, list | tuple) and len(entry) == 2 and isinstance(entry[1], Mapping)


def _with_options(entry: Any) -> tuple[Any, dict[str, Any]]:
    return (entry[0], dict(entry[1])) if _is_pair(entry) else (entry, {})


def _title(how: Any, options: Mapping[str, Any]) -> str:
    name = how if isinstance(how, str) else getattr(how, "__name__", type(how).__name__)
    brief = [f"{key}={value}" for key, value in options.items() if len(str(value)) <= 20]
    return ", ".join([name, *brief])


def _original(array: Array, options: Mapping[str, Any]) -> Column:
    shown = Shown(array, options)
    if array.ndim - (options.get("channel_axis") is not None) < 2:
        raise ValueError(f"plot needs a picture or a volume, not shape {array.shape}")
    return Column("original", shown, _scores(shown))


def _enhanced(title: str, array: Array, how: Any, options: dict[str, Any]) -> Column:
    curve = None
    if isinstance(how, AnyCurve):
        curve, result = how, how(array, **options)
    else:
        result = enhance(array, how, **options)
        if not as_method(how).is_spatial and options.get("window") is None:
            curve = fit(array, how, **{k: v for k, v in options.items() if k != "window"})
    shown = Shown(array, options, result)
    scores = _scores(shown) | {"AMBE": metrics.ambe(array, result, **shown.reading)}
    return Column(title, shown, scores, curve)


def _scores(shown: Shown) -> dict[str, float]:
    image, reading = shown.image, shown.reading
    return {"entropy": metrics.entropy(image, **reading), "EME": metrics.eme(image, **reading)}
