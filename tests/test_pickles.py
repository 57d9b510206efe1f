"""Pickles that the releases wrote, and the pixels that those releases had from them.

tools/write_fixtures.py made them from the cases in tests/released.py.
"""

import pickle

import numpy as np
import pytest

import tonewright as tw
from tests.oracles import LUMA
from tests.processes import python
from tests.released import (
    ENHANCERS,
    NEXT,
    agrees,
    assert_agree,
    bundle,
    bundle_path,
    expected,
    pickle_cases,
    picture,
)
from tests.samples import ROOT

RELEASES = ("0.1", "0.2", "0.3")
# An automatic stream moves from its release's curve toward today's, so it has its own test.
AUTO_GOING = [
    (release, name)
    for release in ("0.1", "0.2")
    for name in bundle(release)
    if name.startswith("VideoEnhancer/auto") and name.endswith("mid-stream")
]
CASES = [
    (release, name)
    for release in RELEASES
    for name in bundle(release)
    if (release, name) not in AUTO_GOING
]
STREAMS = [(release, name) for release, name in CASES if name.endswith("mid-stream")]


def class_of(name):
    return name.partition("/")[0]


def loaded(release, name):
    return pickle.loads(bundle(release)[name][0])


def results(release, name, thing):
    assert type(thing) is getattr(tw, class_of(name))
    _, use = pickle_cases(release)[name]
    return use(thing)


def repickled(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize(("release", "name"), CASES)
def test_a_pickle_gives_the_released_pixels(release, name):
    assert_agree(results(release, name, loaded(release, name)), expected(release, name))


@pytest.mark.parametrize(("release", "name"), CASES)
def test_a_pickle_can_be_pickled_again(release, name):
    assert_agree(results(release, name, repickled(loaded(release, name))), expected(release, name))


@pytest.mark.parametrize(("release", "kind"), sorted({(r, class_of(name)) for r, name in CASES}))
def test_pickles_load_before_the_library_is_imported(release, kind):
    names = [name for each, name in CASES if (each, class_of(name)) == (release, kind)]
    done = python(f"""
        import pickle, sys, zipfile
        sys.path.insert(0, {str(ROOT)!r})
        assert "tonewright" not in sys.modules
        with zipfile.ZipFile({str(bundle_path(release))!r}) as file:
            things = {{name: pickle.loads(file.read(name + ".pickle")) for name in {names}}}

        from tests.released import assert_agree, expected, pickle_cases
        for name, thing in things.items():
            _, use = pickle_cases({release!r})[name]
            assert_agree(use(thing), expected({release!r}, name))
    """)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("release", RELEASES)
def test_a_long_double_curve_keeps_its_type(release):
    assert loaded(release, "Curve/long double")(picture("longdouble")).dtype == np.longdouble


@pytest.mark.parametrize(("release", "name"), STREAMS)
def test_the_stored_frames_show_whether_a_stream_kept_its_past(release, name):
    """This needs no pickle: a new enhancer gives them after the same past, and not without it."""
    make, use = pickle_cases(release)[name]
    assert_agree(use(make()), expected(release, name))
    (forgetful := make()).reset()
    for frame, result in use(forgetful).items():
        assert not agrees(result, expected(release, name)[frame])


@pytest.mark.parametrize(("release", "name"), STREAMS)
def test_an_unpickled_stream_can_be_reset(release, name):
    (enhancer := loaded(release, name)).reset()
    fresh = expected(release, name.replace("mid-stream", "fresh"))
    assert_agree(results(release, name, enhancer), fresh)


@pytest.mark.parametrize("release", RELEASES)
def test_an_unpickled_stream_refuses_another_kind_of_frame(release):
    name = "VideoEnhancer/clahe grid, mid-stream"
    enhancer = loaded(release, name)
    with pytest.raises(ValueError, match="shape of the first frame"):
        enhancer(picture("uint8")[1:])
    with pytest.raises(TypeError, match="type of the first frame"):
        enhancer(picture("uint16"))
    assert_agree(results(release, name, enhancer), expected(release, name))


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("state", ["fresh", "mid-stream"])
def test_an_unpickled_enhancer_still_writes_into_one_array(release, state):
    enhancer = loaded(release, f"VideoEnhancer/out, {state}")
    assert enhancer(picture("uint8", 4)) is enhancer(picture("uint8", 5))


@pytest.mark.parametrize("again", [False, True])
@pytest.mark.parametrize(("release", "name"), AUTO_GOING)
def test_an_automatic_stream_goes_on_from_its_own_curve(release, name, again):
    enhancer = loaded(release, name)
    enhancer = repickled(enhancer) if again else enhancer
    frame = picture(ENHANCERS[name.partition("/")[2].partition(",")[0]][0], NEXT[0])
    *_, released = bundle(release)[name][1][f"frame {NEXT[0]}"]

    def distance_in_luma():
        difference = enhancer(frame) - np.reshape(released, frame.shape)
        return np.abs(difference @ LUMA if frame.ndim == 3 else difference).max()

    # Each moves a level toward its own target, and may follow the picture by another.
    assert distance_in_luma() <= 3
    enhancer.reset()
    assert distance_in_luma() > 6
