"""The automatic method: one smooth curve, chosen from the histogram."""

from typing import Annotated

from .. import _core
from .._model.checks import Number
from .registry import compiled_method


@compiled_method("rank")
def auto(strength: Annotated[float, Number(0, 2)] = 1.0) -> _core.Designer:
    """Restore black and white, and correct the exposure.

    Paper and backgrounds of plain noise are spared. With `grid`, each tile's
    exposure is also brought toward that of the whole.

    Parameters
    ----------
    strength
        0 changes nothing, 1 is the usual amount, and up to 2 exaggerates it.
    """
    return _core.auto(strength)
