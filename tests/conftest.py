import pytest
from hypothesis import settings

from tonewright import _core

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _restore_runtime():
    target = _core.active_target()
    yield
    _core.set_target(target)
    _core.set_thread_count(0)


@pytest.fixture(params=_core.available_targets())
def target(request):
    """Runs a test once on each vector target that this machine has."""
    _core.set_target(request.param)
    return request.param
