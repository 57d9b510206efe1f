"""Fast, exact contrast enhancement for NumPy images.

Start with `enhance`. Every method is also a function, such as `clahe` or `octm`; `fit` returns a
method's curve instead of applying it. Names that begin with an underscore are private.
"""

from . import _functions, _runtime, compat, metrics
from ._api import enhance, fit, histogram
from ._curve import ChannelCurves, Curve, CurveGrid, load
from ._functions import *  # noqa: F403
from ._histogram import Histogram
from ._lut import apply_lut
from ._model.errors import InfeasibleError
from ._octm.custom import LinearConstraint
from ._plot import plot
from ._runtime import __version__, build_info, get_threads, set_threads
from ._video import VideoEnhancer

__all__ = [
    "ChannelCurves",
    "Curve",
    "CurveGrid",
    "Histogram",
    "InfeasibleError",
    "LinearConstraint",
    "VideoEnhancer",
    "__version__",
    "apply_lut",
    "build_info",
    "compat",
    "enhance",
    "fit",
    "get_threads",
    "histogram",
    "load",
    "metrics",
    "plot",
    "set_threads",
]
__all__ += _functions.__all__

_runtime.configure_from_environment()
