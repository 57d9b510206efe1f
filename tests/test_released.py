"""What the releases promised: their names, arguments, flags and results, and the files they wrote.

The fixtures were made with those releases, so they are never regenerated. Additions pass.
"""

import argparse
import ast
import inspect
import json
import pkgutil
import tomllib
from importlib.metadata import EntryPoint

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tonewright as tw
from tests.released import (
    COUNTS,
    DEEP,
    FITTED_METHODS,
    FIXTURES,
    GREY,
    HISTOGRAMS,
    METHODS,
    REAL,
    RETUNED,
    RGB,
    TABLE,
    assert_agree,
    assert_alike,
    table,
    unpickled,
)
from tests.samples import ROOT

SURFACES = {
    release: tomllib.loads((FIXTURES / name).read_text())
    for release, name in (
        ("0.1", "released_surface.toml"),
        ("0.2", "release_0_2_surface.toml"),
        ("0.3", "release_0_3_surface.toml"),
    )
}
RESULTS = json.loads((FIXTURES / "version_1_pixels.json").read_text())
Parameter = inspect.Parameter
POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def public(name):
    if name.startswith(("compat.torchvision", "compat.kornia")):
        pytest.importorskip("torch")
    return pkgutil.resolve_name(f"tonewright.{name}".rstrip("."))


def expanded(release, text):
    for name, words in SURFACES[release]["abbreviations"].items():
        text = text.replace(f"${name}", words)
    return text


def each_of(section):
    """Runs a test on every entry of a section, in every release."""
    entries = [
        pytest.param(release, name, expanded(release, text), id=f"{release}-{name}")
        for release, surface in SURFACES.items()
        for name, text in surface[section].items()
    ]
    return pytest.mark.parametrize(("release", "name", "text"), entries)


def parameters(signature):
    """The name, kind and default of each. A marker such as <auto> stands as its repr."""

    def plain(default):
        try:
            return ast.literal_eval(repr(default))
        except (SyntaxError, ValueError):
            return default if default is Parameter.empty else repr(default)

    return [(each.name, each.kind, plain(each.default)) for each in signature.parameters.values()]


@each_of("signatures")
def test_signatures(release, name, text):
    written = eval(f"lambda {text}: None")
    released = parameters(inspect.signature(written))
    current = parameters(inspect.signature(public(name)))
    names = {each[0] for each in released}
    assert [each for each in current if each[0] in names] == released
    positional = [each for each in released if each[1] in POSITIONAL]
    assert current[: len(positional)] == positional
    for added, kind, default in current:
        assert added in names or kind in VARIADIC or default is not Parameter.empty


@each_of("exports")
def test_exports(release, name, text):
    module = public(name.partition(".")[2])
    for export in text.split():
        assert export in module.__all__
        assert hasattr(module, export)


@each_of("members")
def test_members(release, name, text):
    assert [each for each in text.split() if each not in dir(public(name))] == []


def test_errors_and_the_process():
    assert issubclass(tw.InfeasibleError, ValueError)
    assert issubclass(tw.compat.cv2.error, ValueError)
    assert issubclass(tw.compat.cv2.error, TypeError)
    assert {"version", "compiler", "simd", "simd_available", "threads"} <= tw.build_info().keys()


CALLS = {
    "enhance": lambda **options: tw.enhance(RGB, "equalize", **options),
    "enhance by default": lambda **options: tw.enhance(RGB, **options),
    "fit": lambda **options: tw.fit(RGB, "equalize", **options),
    "fit to a Histogram": lambda **options: tw.fit(tw.histogram(RGB), "equalize", **options),
    "histogram": lambda **options: tw.histogram(RGB, **options),
    "apply_lut": lambda **options: tw.apply_lut(RGB, np.arange(256), **options),
    "VideoEnhancer": lambda **options: tw.VideoEnhancer("equalize", **options)(RGB),
    "Transform": lambda **options: tw.Transform("equalize", **options)(RGB),
    "Transform of a curve": lambda **options: tw.Transform(tw.fit(RGB), **options)(RGB),
    "Curve": lambda **options: tw.fit(RGB, "equalize")(RGB, **options),
    "CurveGrid": lambda **options: tw.fit(RGB, "equalize", grid=2)(RGB, **options),
    "ChannelCurves": lambda **options: tw.fit(RGB, "equalize", color="channels")(RGB, **options),
    "metrics.ambe": lambda **options: tw.metrics.ambe(RGB, RGB, **options),
    "metrics.contrast": lambda **options: tw.metrics.contrast(RGB, **options),
    "metrics.contrast_gain": lambda **options: tw.metrics.contrast_gain(
        RGB, tw.fit(RGB), **options
    ),
    "metrics.eme": lambda **options: tw.metrics.eme(RGB, **options),
    "metrics.entropy": lambda **options: tw.metrics.entropy(RGB, **options),
    "metrics.local_contrast_ratio": lambda **options: tw.metrics.local_contrast_ratio(
        RGB, RGB, **options
    ),
    "metrics.tone_distortion": lambda **options: tw.metrics.tone_distortion(
        RGB, tw.fit(RGB), **options
    ),
}
# None of these is a default, which a call might let pass without knowing the option.
OPTION_VALUES = {
    "strength": 0.5,
    "grid": 2,
    "window": 3,
    "mask": RGB[..., 0] > 40,
    "nodata": 0,
    "in_range": (10, 200),
    "bits": 8,
    "out_dtype": "u2",
    "out_range": (10, 200),
    "out": np.empty_like(RGB),
    "channel_axis": 2,
    "color": "channels",
    "channel_order": "bgr",
    "amount": 0.5,
    "sample": 4,
    "blend_tiles": False,
    "batch_axis": 0,
    "luma": "bt709",
    "threads": 1,
}


@each_of("options")
def test_options_are_accepted(release, name, text):
    for option in text.split():
        CALLS[name](**{option: OPTION_VALUES[option]})


def test_the_default_strength():
    assert_array_equal(tw.enhance(GREY), tw.enhance(GREY, "auto", strength=1))
    assert not np.array_equal(tw.enhance(GREY), tw.enhance(GREY, strength=0.8))


def command_line(*words):
    scripts = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"]
    return EntryPoint("tonewright", scripts["tonewright"], "console_scripts").load()(words)


def actions_of(*words):
    """The arguments of the parser that would print a command's help."""
    parsers = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(argparse.ArgumentParser, "print_help", lambda self: parsers.append(self))
        with pytest.raises(SystemExit):
            command_line(*words, "--help")
    return parsers[0]._actions


def spellings(actions):
    """Each argument in the fixture's notation."""
    positional = [action for action in actions if not action.option_strings]
    yield ",".join(action.metavar + "..." * (action.nargs == "+") for action in positional)
    for action in actions:
        default = "" if action.default in (None, argparse.SUPPRESS) else action.default
        for flag in action.option_strings:
            yield flag if action.nargs == 0 else f"{flag}={default}"
            yield from (f"{flag}:{choice}" for choice in action.choices or ())


def assert_takes(release, words, released):
    actions = actions_of(*words)
    assert set(expanded(release, released).split()) - set(spellings(actions)) == set()
    required = {
        each.option_strings[-1] for each in actions if each.required and each.option_strings
    }
    assert required <= set(SURFACES[release]["required_flags"].split())


@pytest.mark.parametrize("flag", ["--version", "--help", "-h"])
def test_flags_without_a_command(flag):
    assert command_line(flag) == 0


@each_of("commands")
def test_commands(release, name, text):
    assert_takes(release, [name], text)


@each_of("method_flags")
def test_flags_of_methods(release, name, text):
    assert_takes(release, ["enhance", "--method", name], f"$ALL_FLAGS {text}")
    assert_takes(release, ["fit", "--method", name], f"$ALL_FLAGS {text.replace('--window=', '')}")


def assert_as_in_0_2(name):
    check = assert_alike if name.split()[-1] in RETUNED else assert_agree
    check(TABLE[name](), table("0.2")[name])


@pytest.mark.parametrize("method", [*METHODS, "apply_lut"])
def test_methods_give_the_released_pixels(method):
    assert_as_in_0_2(method)


@pytest.mark.parametrize("name", table("0.3"))
def test_calls_give_the_pixels_of_0_3(name):
    assert_agree(TABLE[name](), table("0.3")[name])


def assert_released_pixels(result, name):
    dtype, pixels = RESULTS[name]
    assert result.dtype == dtype
    assert_allclose(result.ravel(), pixels, rtol=0, atol=1e-6)


def with_zero_as_black(curve, folder):
    curve.save(path := folder / "curve.json")
    saved = json.loads(path.read_text())
    saved["curves"][0]["chroma"]["black"] = 0
    path.write_text(json.dumps(saved))
    return tw.load(path)


@pytest.mark.parametrize("name", HISTOGRAMS)
@pytest.mark.parametrize("method", FITTED_METHODS)
def test_a_pickled_histogram_is_fitted_and_added(name, method, tmp_path):
    image, options = HISTOGRAMS[name]
    old = unpickled(name)
    assert_as_in_0_2(f"{name} {method}")
    # The automatic curve was retuned. And 0.1 designed these 21 tones on too few levels, which
    # turned black to grey.
    if method != "auto" and not (image is DEEP and method == "clahe"):
        # 0.1 took no veil off the colours.
        curve = with_zero_as_black(tw.fit(old, method), tmp_path)
        assert_released_pixels(curve(image), f"{name} {method}")
    fresh = tw.histogram(image, **options)
    for total in (old + fresh, fresh + old):
        assert total.counts.sum() == 2 * image.shape[0] * image.shape[1]


def test_a_pickled_histogram_made_from_counts():
    old = unpickled("version_1_histogram_counts.pickle")
    assert (old.counts.tolist(), old.in_range) == (COUNTS, (10, 80))
    assert tw.fit(old, "equalize").table.tolist() == [1, 3, 5, 6, 6, 7, 7, 7]
    total = old + tw.Histogram([1] * 8, in_range=(10, 80))
    assert total.counts.tolist() == [count + 1 for count in COUNTS]


# The image that each is applied to.
CURVES = {
    "version_1_curve.pickle": RGB,
    "version_1_channels.pickle": RGB,
    "version_1_uint16.json": DEEP,
    "version_1_float32.json": REAL,
    "version_1_constant.json": REAL,
    "version_1_out_dtype.json": DEEP,
    "version_1_warp.json": GREY,
}


@pytest.mark.parametrize("name", CURVES)
def test_saved_curves_give_the_same_pixels(name, tmp_path):
    curve = tw.load(FIXTURES / name) if name.endswith(".json") else unpickled(name)
    assert type(curve) is (tw.ChannelCurves if "channels" in name else tw.Curve)
    assert_released_pixels(curve(CURVES[name]), name)
    curve.save(tmp_path / "again.json")
    assert_released_pixels(tw.load(tmp_path / "again.json")(CURVES[name]), name)


def test_saved_details_and_uneven_levels():
    def saved(name):
        return json.loads((FIXTURES / name).read_text())["curves"][0], tw.load(FIXTURES / name)

    entry, curve = saved("version_1_warp.json")
    assert curve.details == entry["details"]
    assert {"valleys", "knots"} <= curve.details.keys()
    entry, curve = saved("version_1_float32.json")
    assert curve.levels.tolist() == entry["levels"]


def test_a_saved_identity_stays_one(tmp_path):
    curve = tw.load(FIXTURES / "version_1_constant.json")
    assert_array_equal(curve(REAL), REAL, strict=True)
    curve.save(tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text())["curves"][0]["identity"] is True


def test_a_pickled_clahe():
    old = unpickled("version_1_cv2_clahe.pickle")
    assert (old.getClipLimit(), old.getTilesGridSize(), old.getBitShift()) == (3, (2, 1), 0)
    *_, released = table("0.2")["version_1_cv2_clahe.pickle"]["pixels"]
    assert old.apply(GREY).ravel().tolist() == released


def test_a_pickled_constraint_still_binds():
    old = unpickled("version_1_constraint.pickle")
    curve = tw.fit(GREY, "octm", constraints=old)
    assert curve.table[60] == 70 != tw.fit(GREY, "octm").table[60]
    assert curve.table[100] >= 100
    assert_as_in_0_2("version_1_constraint.pickle")
