"""The automatic method: one smooth curve, chosen from the histogram."""

from __future__ import annotations

from .._plan.method import declare


@declare
def auto(strength: float) -> None:
    """Restore black and white, and correct the exposure.

    Paper and backgrounds of plain noise are spared. With `grid`, each tile's
    exposure is also brought toward that of the whole.

    For floats of linear light that span many stops, use `tone_map`.

    Parameters
    ----------
    strength
        0 changes nothing, 1 is the usual amount, and up to 2 exaggerates it.
    """
