from collections import Counter

import pytest
from hypothesis import settings

from tonewright import _core

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# By a part of a skip's reason, what the run lacked. A test of each real image has no cases without.
_REAL_IMAGES = "need real images (set TONEWRIGHT_DATA)"
_LACKS = {
    "TONEWRIGHT_DATA": _REAL_IMAGES,
    "got empty parameter set": _REAL_IMAGES,
    "make test builds": "need the C++ library (run make test)",
}


def pytest_terminal_summary(terminalreporter):
    def lack_of(report):
        known = (lack for part, lack in _LACKS.items() if part in str(report.longrepr))
        return next(known, "need other packages or systems (-rs lists them)")

    counts = Counter(map(lack_of, terminalreporter.stats.get("skipped", ())))
    if counts:
        parts = (f"{count} that {lack}" for lack, count in counts.most_common())
        terminalreporter.write_line(f"Skipped: {'; '.join(parts)}", yellow=True)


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
