"""Optimal contrast-tone mapping of blocks, solved together so that no seams show."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any, TypeVar

from .. import _core
from .._core import Check, Form
from .._octm.in_blocks import Borders, design_blocks, fit_blocks
from .._octm.parameters import MAX_SEAM, Parameters
from .._plan.checks import number
from .._plan.method import Params, declare, own
from .octm import octm

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _with_parameters_of_octm(function: _Function) -> _Function:
    """Put octm's parameters, and what its docstring says of them, in place of ``**shared``."""
    added = list(inspect.signature(function).parameters.values())[:-1]
    shared = list(inspect.signature(octm).parameters.values())
    function.__signature__ = inspect.Signature(added + shared)  # type: ignore[attr-defined]
    described = inspect.cleandoc(octm.__doc__ or "").partition("Parameters\n----------\n")[2]
    function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace(
        "**shared", described.partition("\n\nExamples")[0]
    )
    return function


def _design(settings: _core.Settings, params: Params, passed: Collection[str]) -> _core.Settings:
    settings = settings if settings.has_tiles else settings.updated({"grid": 1})
    limits = Parameters.of(settings, params, passed)
    own = limits, Borders(params["boundary_tolerance"], not params["published"]), params["group"]
    return settings.with_operation(partial(design_blocks, *own), partial(fit_blocks, *own))


@partial(declare, like="octm", design=_design, grid=2, is_spatial=True)
@_with_parameters_of_octm
def joint_octm(
    *,
    max_seam: float = own(MAX_SEAM, number(0, 1)),
    boundary_tolerance: float = own(2 / 255, number(0, 1)),
    group: int | Sequence[int] | None = own(None, Check(Form.per_axis, 1)),
    published: bool = own(False, Check(Form.flag)),
    **shared: Any,
) -> None:
    """Give each block of a grid its own optimal curve, and limit the seams.

    Blocks are not blended, so a flat background gets no halo from an object in
    front of it. All the parameters of `octm` apply to each block. Without
    `group`, `fit` returns the blocks' curves.

    Parameters
    ----------
    max_seam
        How differently two neighbouring blocks may map a tone that continues
        across their border, as a fraction of the range. For smooth ground
        there, the limit is 3/255 lower, so by default it has no seam.
    boundary_tolerance
        A tone continues across a border if one of the five nearest pixels on
        the other side is this close to it, as a fraction of the range. Ground
        is smooth where pixels are this close on average.
    group
        Solve at most this many blocks along each axis together, and blend
        between the groups. By default the whole grid is solved at once.
    published
        Allow `max_seam` on smooth ground too, as the thesis does.
    **shared

    Examples
    --------
    A faint object gains contrast, and the background around it stays flat:

    >>> image = np.full((8, 8), 90, np.uint8)
    >>> image[1:3, 1:3] = [[100, 101], [102, 103]]
    >>> tw.joint_octm(image, max_seam=0)[1:3]
    array([[ 90,  99, 101,  90,  90,  90,  90,  90],
           [ 90, 103, 105,  90,  90,  90,  90,  90]], dtype=uint8)
    """
