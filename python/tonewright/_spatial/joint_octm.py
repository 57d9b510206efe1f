"""Optimal contrast-tone mapping of blocks, solved together so that no seams show."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

from .._methods.octm import octm
from .._methods.registry import method
from .._model.checks import Number, PerAxis
from .._octm.settings import MAX_SEAM, Settings
from .._pixels.canvas import Canvas
from .._scopes.job import Job
from .blocks import enhance_in_blocks

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _with_parameters_of_octm(function: _Function) -> _Function:
    """Put octm's parameters, and what its docstring says of them, in place of ``**shared``."""
    own = list(inspect.signature(function).parameters.values())[:-1]
    shared = list(inspect.signature(octm).parameters.values())[2:]
    function.__signature__ = inspect.Signature(own + shared)  # type: ignore[attr-defined]
    described = inspect.cleandoc(octm.__doc__ or "").partition("Parameters\n----------\n")[2]
    function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace(
        "**shared", described.partition("\n\nExamples")[0]
    )
    return function


@method("spatial", grid=2)
@_with_parameters_of_octm
def joint_octm(
    job: Job,
    canvas: Canvas,
    *,
    max_seam: Annotated[float, Number(0, 1)] = MAX_SEAM,
    boundary_tolerance: Annotated[float, Number(0, 1)] = 2 / 255,
    group: Annotated[int | tuple[int, ...] | None, PerAxis()] = None,
    **shared: Any,
) -> None:
    """Give each block of a grid its own optimal curve, and limit the seams.

    Blocks are not blended, so a flat background gets no halo from an object in
    front of it. All the parameters of `octm` apply to each block.

    Parameters
    ----------
    max_seam
        How differently two neighbouring blocks may map a tone that continues
        across their border, as a fraction of the range. For a flat area on the
        border the limit is 3/255 lower, so by default it has no seam.
    boundary_tolerance
        A tone continues across a border if one of the five nearest pixels on
        the other side is this close to it, as a fraction of the range.
    group
        Solve at most this many blocks along each axis together, and blend
        between the groups. By default the whole grid is solved at once.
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
    settings = Settings.of({**shared, "max_seam": max_seam})
    enhance_in_blocks(job, canvas, settings, boundary_tolerance, group)
