"""VideoEnhancer: steady within a scene, prompt at a cut, and bounded in memory."""

import pickle

import cv2
import numpy as np
import pytest
from skimage import data

import tonewright as tw
from tests.cases import TILED, WHOLE, Case, each
from tests.clips import CUTS, clip, flicker
from tests.samples import needs_data

CAMERA = data.camera()[::5, ::4][:96] // 2 + 20
COINS = data.coins()[:288:3, ::3]

each_method = each(WHOLE + TILED, lambda c: c.uses_histogram and not c.method.is_spatial)
each_of_a_few = each([Case("equalize"), Case("clahe"), Case("auto"), Case("stretch")])
each_clip = pytest.mark.parametrize("name", CUTS)


def as_type(frame, kind, seed=0):
    """The frame as a camera of another depth would give it, with `seed` for its low bits."""
    if kind == "bytes":
        return frame
    fine = frame + np.random.default_rng(seed).random(frame.shape)
    return (6808 + 20 * fine).astype("u2") if kind == "thermal" else (fine / 256).astype("f4")


def enhancer(case, frame, **options):
    return tw.VideoEnhancer(case.name, **case.arguments(frame, **options))


def levels(frame):
    """In 255ths of the type's range."""
    return frame * (255.0 if frame.dtype.kind == "f" else 255 / np.iinfo(frame.dtype).max)


def distance(first, second):
    return np.abs(levels(first) - levels(second))


def covered(frame, thing):
    """With a third of it hidden."""
    frame = frame.copy()
    third = frame[:, : -(-frame.shape[1] // 3)]
    texture = np.random.default_rng(0).integers(0, 256, third.shape)
    third[...] = {"white": 255, "black": 0, "textured": texture}[thing]
    return frame


def still(frame):
    return frame[:, -(-frame.shape[1] // 3) :]


@each_method
@pytest.mark.parametrize("kind", ["bytes", "thermal", "float"])
def test_an_object_is_waited_out_and_a_cut_is_not(case, kind):
    plain, other = as_type(CAMERA, kind), as_type(COINS, kind)
    video = enhancer(case, plain)
    last = video(plain)
    np.testing.assert_array_equal(last, case(plain))
    for thing in ("white", "white", None, "black", "black", None, "textured", None):
        result = video(as_type(covered(CAMERA, thing), kind) if thing else plain)
        assert still(distance(result, last)).max() <= 1.1
        last = result
    np.testing.assert_array_equal(video(other), case(other))


@each_of_a_few
@pytest.mark.parametrize("color", ["luminance", "channels", "linked"])
@pytest.mark.parametrize("kind", ["bytes", "thermal", "float"])
@pytest.mark.parametrize("thing", ["white", "black"])
def test_colour(case, color, kind, thing):
    photo = data.chelsea()[::3, ::3] // 2 + 40
    video = enhancer(case, photo, color=color)
    last = video(as_type(photo, kind))
    for _ in range(12):
        result = video(as_type(covered(photo, thing), kind))
        moves = still(levels(result) - levels(last))
        # Luma of 8 bits cannot move by less than a level, which a strong channel multiplies.
        by_luma = (kind, color) == ("bytes", "luminance")
        assert np.abs(moves @ [0.299, 0.587, 0.114] if by_luma else moves).max() <= 2
        last = result


@each_of_a_few
@pytest.mark.parametrize(("color", "most"), [("luminance", 9), ("linked", 1), ("channels", 1)])
def test_the_channels_of_pure_colours(case, color, most):
    cube = (8 * np.indices((16, 16, 16))).reshape(3, 64, 64).T.astype(np.uint8)
    frame = np.hstack([cube[:, :32], cube])
    video = enhancer(case, frame, color=color)
    last = video(frame)
    for _ in range(25):
        result = video(covered(frame, "white"))
        assert still(distance(result, last)).max() <= most
        last = result


@each_of_a_few
@pytest.mark.parametrize("kind", ["bytes", "thermal", "float"])
def test_an_object_that_stays_is_adapted_to(case, kind):
    frame = as_type(covered(CAMERA, "white"), kind)
    video = enhancer(case, frame)
    video(as_type(CAMERA, kind))
    for _ in range(400):
        if (gap := distance(video(frame), case(frame)).max()) < 0.05:
            break
    assert gap < 0.05


@each_of_a_few
def test_a_change_of_exposure_is_followed(case):
    video = enhancer(case, CAMERA)
    for rise in range(80):
        frame = CAMERA + np.uint8(rise)
        assert distance(video(frame), case(frame)).mean() < 6


@each_of_a_few
def test_a_slow_dissolve_is_followed(case):
    video = enhancer(case, CAMERA)
    for share in np.linspace(0, 1, 400):
        frame = ((1 - share) * CAMERA + share * COINS).round().astype("u1")
        result = video(frame)
    assert distance(result, case(frame)).mean() < 5


@each_of_a_few
def test_a_thermal_camera_keeps_its_range(case):
    """Its offset drifts, and a hot spot comes and goes."""
    video = enhancer(case, CAMERA, out_dtype="u1")
    results = []
    for number in range(40):
        frame = as_type(CAMERA, "thermal", number) + np.uint16(3 * number)
        frame[:14, :14] = 60000 if number % 2 else frame[20, 20]
        results.append(video(frame)[20:])
    assert np.abs(np.diff(np.mean(results, axis=(1, 2)))).max() <= 2
    assert results[-1].std() > 0.8 * results[0].std()


def test_curves_stay_increasing():
    rng, video = np.random.default_rng(0), tw.VideoEnhancer("equalize")
    for number in range(30):
        frame = as_type(covered(CAMERA, "textured") if number % 3 else CAMERA, "float", number)
        frame = frame * np.float32(rng.uniform(0.97, 1.0))
        order = np.argsort(frame, axis=None)
        assert np.diff(video(frame).ravel()[order]).min() > -1e-6


@pytest.mark.parametrize(("method", "grid"), [("equalize", None), ("equalize", 2), ("clahe", 2)])
def test_memory_does_not_grow(method, grid):
    rng, video, sizes = np.random.default_rng(0), tw.VideoEnhancer(method, grid=grid), []
    for number in range(300):
        frame = as_type(CAMERA[::2, ::2], "float", number) + 1
        frame[0, :2] = rng.uniform(0.5, 1), rng.uniform(2, 9)
        video(frame)
        sizes.append(len(pickle.dumps(video)))
    assert max(sizes[150:]) <= 1.1 * max(sizes[:150])


def test_noise_is_not_a_cut():
    rng, video = np.random.default_rng(0), tw.VideoEnhancer("equalize")
    frames = rng.normal(100, 3, (30, 96, 128)).astype("u1")
    frames[1::2, :10] = 250
    video(frames[0])
    assert min(distance(video(frame), tw.equalize(frame)).mean() for frame in frames[1::2]) > 5


def test_cuts_in_a_letterbox_and_from_black():
    video = tw.VideoEnhancer("clahe")
    for picture in (np.zeros_like(CAMERA), CAMERA, COINS, CAMERA):
        frame = np.pad(picture, ((20, 20), (0, 0)))
        np.testing.assert_array_equal(video(frame), tw.clahe(frame))


@pytest.mark.parametrize("marked", ["mask", "nodata", "nan", "masked array"])
def test_only_valid_pixels_decide_on_a_cut(marked):
    valid = np.zeros(CAMERA.shape, bool)
    valid[20:70, 30:90] = True
    options = {"mask": {"mask": valid}, "nodata": {"nodata": 0.5}}.get(marked, {})
    video = tw.VideoEnhancer("equalize", **options)
    for picture in (CAMERA, COINS):
        frame = np.where(valid, picture / 255, np.nan if marked == "nan" else 0.5)
        frame = np.ma.MaskedArray(frame, ~valid) if marked == "masked array" else frame
        np.testing.assert_array_equal(video(frame), tw.equalize(frame, **options))


@each_of_a_few
@pytest.mark.parametrize(
    "frame",
    [
        np.full((9, 9), 700, "u2"),
        np.full((9, 9), 300.0),
        np.full((9, 9), np.nan),
        np.zeros((0, 4), "u1"),
        CAMERA[:1, :1],
        CAMERA[:1],
        np.dstack([CAMERA, COINS]),
        np.where(CAMERA > 130, np.inf, CAMERA * 1e290),
    ],
)
def test_a_held_frame_is_enhanced_as_a_picture(case, frame):
    video = enhancer(case, frame)
    for _ in range(3):
        np.testing.assert_array_equal(video(frame), case(frame))


def test_in_place_volumes_and_custom_methods():
    volume = np.stack([CAMERA, COINS])
    buffer = volume.copy()
    video = tw.VideoEnhancer(lambda h: tw.Curve(255 - h.levels), channel_axis=None, out=buffer)
    for _ in range(2):
        buffer[...] = volume
        assert video(buffer) is buffer
        np.testing.assert_array_equal(buffer, 255 - volume)


def test_another_shape_or_type_needs_a_reset():
    video, frame = tw.VideoEnhancer("equalize"), covered(CAMERA, "white")
    first = video(CAMERA)
    with pytest.raises(ValueError, match=r"shape of the first frame, \(96, 128\), not \(95, 128\)"):
        video(CAMERA[1:])
    with pytest.raises(TypeError, match=r"type of the first frame, uint8, not uint16; call reset"):
        video(CAMERA.astype("u2"))
    assert still(distance(video(frame), first)).max() <= 1
    video.reset()
    np.testing.assert_array_equal(video(frame), tw.equalize(frame))
    video.reset()
    np.testing.assert_array_equal(video(frame[1:] / 255), tw.equalize(frame[1:] / 255))


def test_a_refused_frame_is_forgotten():
    video, frame = tw.VideoEnhancer("equalize", bits=8), CAMERA.astype("u2")
    with pytest.raises(ValueError, match="bits=8"):
        video(frame[1:] * 9)
    first = video(frame)
    with pytest.raises(ValueError, match="bits=8"):
        video(frame * 9)
    assert np.abs(still(video(covered(frame, "white")) - first.astype(int))).max() <= 1


def test_options_are_checked_at_once():
    with pytest.raises(ValueError, match="clip_limit"):
        tw.VideoEnhancer("clahe", clip_limit=-1)
    with pytest.raises(ValueError, match=r"window .* use grid"):
        tw.VideoEnhancer("clahe", window=9)


@each(WHOLE, lambda case: case.method.is_spatial and case.name != "hillock")
def test_spatial_methods_refuse(case):
    with pytest.raises(ValueError, match=f"{case.name} .* no curve to smooth"):
        tw.VideoEnhancer(case.name)


@needs_data
@each_clip
def test_the_cuts_of_real_clips_and_no_others(name):
    """A method that darkens every other frame shows through only where a cut is seen."""
    frames, tops = clip(name), iter([255, 128] * 200)
    video = tw.VideoEnhancer(lambda histogram: tw.Curve(np.full(256, next(tops))))
    shown = [video(frame)[0, 0] == (128 if n % 2 else 255) for n, frame in enumerate(frames)]
    assert np.flatnonzero(shown).tolist() == [0, *CUTS[name]]


@needs_data
@each_clip
@pytest.mark.parametrize("thing", ["white", "black", "textured"])
def test_an_object_is_no_cut_anywhere_in_real_clips(name, thing):
    frames, ramp = clip(name), np.arange(256, dtype="u1")
    video = tw.VideoEnhancer("equalize")
    for number, frame in enumerate(frames[:-1]):
        # Every frame carries all levels, so that the curve can be read off the result.
        frame, after = frame.copy(), covered(frames[number + 1], thing)
        frame[0, -256:] = after[0, -256:] = ramp
        before = video(frame)[0, -256:]
        if number + 1 not in CUTS[name]:
            assert distance(pickle.loads(pickle.dumps(video))(after)[0, -256:], before).max() <= 2


@needs_data
@each_clip
@pytest.mark.parametrize("method", ["equalize", "clahe"])
def test_flicker_is_a_fifth_of_opencvs(name, method):
    peer = cv2.equalizeHist if method == "equalize" else cv2.createCLAHE(2.0, (8, 8)).apply
    ours, theirs = (flicker(name, each) for each in (tw.VideoEnhancer(method), peer))
    assert ours <= theirs / 5


@each_of_a_few
@pytest.mark.parametrize("frames", [10, 60])
def test_a_fade_to_black_is_followed(case, frames):
    rng, scene = np.random.default_rng(0), data.coffee()[::4, ::4]
    video = tw.VideoEnhancer(case.name)

    def shown(light):
        return video(
            (light * scene + rng.normal(0, 1, scene.shape)).round().clip(0, 255).astype("u1")
        )

    first = shown(1)
    fade = [shown(light).mean() for light in np.linspace(1, 0, frames)]
    assert np.diff(fade).max() < 1
    assert max(shown(0).mean() for _ in range(100)) < 3
    for light in np.linspace(0, 1, frames).tolist() + [1] * 60:
        last = shown(light)
    assert abs(last.mean() - first.mean()) < 3


def test_light_that_is_only_dimmed_is_made_up_for():
    video = tw.VideoEnhancer("stretch")
    for light in np.linspace(1, 0.3, 30).tolist() + [0.3] * 300:
        frame = (light * CAMERA).astype("u1")
        result = video(frame)
    assert np.abs(result.astype(int) - tw.stretch(frame)).max() <= 1


@pytest.mark.parametrize("method", ["auto", "clahe"])
def test_something_hot_that_leaves_is_no_fade(method):
    rng, video = np.random.default_rng(0), tw.VideoEnhancer(method, out_dtype="u1")
    ground = 8000 + data.camera()[::8, ::8] / 12
    for width in range(30, -600, -1):
        frame = (ground + rng.normal(0, 6, ground.shape)).astype("u2")
        frame[20:45, : max(min(width, 20), 0)] += 3000
        result = video(frame)
    assert result.std() > 0.8 * tw.enhance(frame, method, out_dtype="u1").std()


def test_dusk_is_no_fade():
    video = tw.VideoEnhancer("stretch")
    for light in np.linspace(1, 0.4, 1500):
        frame = (light * data.camera()[::8, ::8]).astype("u1")
        result = video(frame)
    assert result.mean() > 0.9 * tw.stretch(frame).mean()
