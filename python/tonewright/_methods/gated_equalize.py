"""The low-complexity histogram modification algorithm."""

from typing import Annotated

from .. import _core
from .._model.checks import Number
from .registry import compiled_method


@compiled_method("density")
def gated_equalize(
    strength: Annotated[float, Number(0, 1e6)] = 1.0,
    threshold: Annotated[float, Number(0, 1)] = 0.04,
    stretch: Annotated[float, Number(0, 1e6)] = 1.0,
) -> _core.Designer:
    """Equalize gently, counting only pixels with local contrast, so flat areas stay calm.

    Parameters
    ----------
    strength
        Scales the weight of the histogram against a flat one. The weight also grows with the
        image's own contrast, up to a cap.
    threshold
        A pixel counts if it differs from the one two to its left by more than this fraction of
        the range.
    stretch
        How strongly the nearly empty ends of the range are compressed; 0 turns that off.

    References
    ----------
    T. Arici, S. Dikbas and Y. Altunbasak, "A Histogram Modification Framework and Its Application
    for Image Contrast Enhancement", section 4.

    Examples
    --------
    >>> sky = np.random.default_rng(0).normal(120, 2, (64, 64)).astype(np.uint8)
    >>> bool(tw.gated_equalize(sky).std() < 1.2 * sky.std())
    True
    """
    return _core.gated_equalize(strength, threshold, stretch)
