"""The lint that checks the direction of includes."""

from tools.check_includes import ROOT, faults


def test_only_includes_that_point_down_pass(tmp_path):
    files = {
        "core/image/fine.hpp": ["core/levels.hpp", "simd/vector.hpp", "tonewright/arrays.hpp"],
        "core/up.cpp": ["apply/map.hpp"],
        "compat/across.cpp": ["methods/methods.hpp"],
        "examples/private.c": ["runtime/files.hpp"],
        "new/unplaced.cpp": [],
    }
    for name, headers in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("".join(f'#include "{each}"\n' for each in headers))
    assert {fault.partition(":")[0] for fault in faults(tmp_path)} == {*files} - {
        "core/image/fine.hpp"
    }
    assert not [*faults(ROOT)]
