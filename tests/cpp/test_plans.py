"""What plans.cpp gets from the C++ interface is what Python gets."""

import os
import subprocess

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tonewright as tw
from tests.cpp.driving import beside_driver
from tests.cpp.methods import METHODS, parameters, stack

pytestmark = pytest.mark.skipif(
    not os.environ.get("TONEWRIGHT_DRIVER"), reason="make test builds the C++ library"
)

STACK = stack("u2", 3)
IMAGE, VOLUME, WEIGHTS = STACK[0], STACK[..., 0], STACK[0, ..., 1]
MASK = np.broadcast_to(np.arange(67) % 3 != 0, (60, 67))
RANGES = [(0, 40000), (5000, 30000), (9000, 20000), (0, 65535)]
# Where plans.cpp has other parameters than the usual ones.
OWN = {
    "bit_planes": {"planes": [14, 12]},
    "black_white_stretch": {"black": 12000, "white": 25000},
    "gated_equalize": {"black": 10000, "white": 28000},
    "hillock": {"delta": 300},
    "match": {"reference": STACK[1]},
    "piecewise": {"points": [(0, 0), (20000, 50000), (65535, 65535)]},
    "slice_levels": {"low": 12000, "high": 20000, "highlight": 40000},
    "soft_equalize": {"black": 10000, "white": 28000},
    "threshold": {"level": 20000},
}
CALLS = {
    "one_bit_plane": lambda: tw.bit_planes(IMAGE, 13),
    "soft_equalize_l1": lambda: tw.soft_equalize(IMAGE, uniformity=0.5, norm="l1"),
    "split_at_valleys": lambda: tw.split_equalize(IMAGE, at="valleys"),
    "stretch_by_sigmas": lambda: tw.stretch(IMAGE, sigmas=1.5),
    "volume": lambda: tw.clahe(VOLUME, channel_axis=None, grid=(2, 3, 4), out_dtype="u1"),
    "channel_ranges": lambda: tw.gamma(
        VOLUME, 0.5, channel_axis=0, color="channels", in_range=RANGES
    ),
    "masked_batch": lambda: tw.equalize(STACK, batch_axis=0, mask=MASK),
    "last_curve": lambda: tw.fit(STACK[-1], "equalize", mask=MASK).values,
    "fifth_histogram": lambda: tw.histogram(STACK[1], color="channels")[1].counts,
    "weighted_warp": lambda: tw.warp(IMAGE, importance=WEIGHTS),
    "weighted_curve": lambda: tw.fit(IMAGE, "warp", importance=WEIGHTS).values,
    "weighted_hillock": lambda: tw.hillock(IMAGE, delta=WEIGHTS),
    "swapped": lambda: tw.equalize(IMAGE.byteswap()),
    "in_place": lambda: tw.enhance(IMAGE),
    "matched_earlier": lambda: tw.match(STACK[2], IMAGE),
    "shared": lambda: tw.clahe(STACK[-1]),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plans")
    STACK.tofile(folder / "stack.bin")
    tw.fit(IMAGE, "octm", out_dtype="f4").save(folder / "python.json")
    with (folder / "printed").open("w") as printed:
        subprocess.run(beside_driver("plans"), cwd=folder, stdout=printed, check=True)
    return folder


def assert_written(folder, name, expected):
    found = np.fromfile(folder / f"{name}.bin", expected.dtype).reshape(expected.shape)
    if name == "weighted_curve":
        # Under an emulator, exp may differ in the last bit.
        assert_allclose(found, expected, rtol=1e-12)
    else:
        assert_array_equal(found, expected)


@pytest.mark.parametrize("method", METHODS)
def test_every_field_of_every_method(folder, method):
    given = parameters(method, "u2") | OWN.get(method, {})
    assert_written(folder, method, tw.enhance(IMAGE, method, **given))


@pytest.mark.parametrize("name", CALLS)
def test_other_calls(folder, name):
    assert_written(folder, name, CALLS[name]())


def test_curve_files_go_both_ways(folder):
    if "built with nlohmann/json" in (folder / "printed").read_text():
        pytest.skip("the library was built without nlohmann/json")
    assert_written(folder, "loaded", tw.load(folder / "python.json")(STACK[1]))
    expected = tw.clahe(IMAGE, out_dtype="u1")
    assert_array_equal(tw.load(folder / "cpp.json")(IMAGE), expected, strict=True)


def test_a_little_fuzzing_of_the_c_interface(tmp_path):
    seed, seconds, rounds = "1", "60", "1000"
    command = [*beside_driver("fuzz"), seed, seconds, rounds]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    done, runs = map(int, printed.split()[0:4:2])
    # Otherwise it has tested only refusals.
    assert runs > done / 5
