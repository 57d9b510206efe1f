"""The scope of a Dask array."""

from collections.abc import Sequence
from typing import Any

from .._model.distribution import Distribution
from .._model.transfer import Transfer
from .job import Job
from .reuse import Reuse


def enhance_lazily(job: Job, array: Any) -> Any:
    raise NotImplementedError


def apply_lazily(reuse: Reuse, array: Any) -> Any:
    raise NotImplementedError


def fit_chunks(job: Job, array: Any) -> Sequence[Transfer]:
    raise NotImplementedError


def measure_chunks(job: Job, array: Any) -> Sequence[Distribution]:
    raise NotImplementedError
