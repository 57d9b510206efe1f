"""Measures of contrast and of what an enhancement did."""

from ._metrics.local import *  # noqa: F403
from ._metrics.quality import *  # noqa: F403
from ._metrics.tone import *  # noqa: F403
