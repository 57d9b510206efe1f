"""Every registered method and every option, through the command line against the library."""

import numpy as np
import pytest

import tonewright as tw
from tests.cli.running import COLOUR, GREY, get, put
from tests.io.file_helpers import assert_same
from tonewright._cli import flags, pages
from tonewright._cli.parser import WITHOUT_FLAGS
from tonewright._core import Form
from tonewright._plan.method import METHODS, REQUIRED

RAMP = np.broadcast_to(np.arange(64, dtype=np.uint8) * 4, GREY.shape)
# The text and the value, for options whose default does not suggest another.
SAMPLES = {
    "reference": ("grey.png", GREY),
    "importance": ("ramp.png", RAMP / np.float32(255)),
    "delta": ("ramp.png", RAMP / np.float32(255)),
    "mask": ("ramp.png", RAMP > 0),
    "points": ("40:10,120:240", [[40, 10], [120, 240]]),
    "planes": ("-1,5", [-1, 5]),
    "percentiles": ("5,90", [5, 90]),
    "emphasis": ("60,90", [60, 90]),
    "weights": ("0,1,0.5", [0, 1, 0.5]),
    "group": ("1,2", [1, 2]),
    "grid": ("2,3", [2, 3]),
    "in_range": ("-20,180", [-20, 180]),
    "out_range": ("16,235", [16, 235]),
    "out_dtype": ("float32", "float32"),
    "color": ("channels", "channels"),
    "channel_order": ("bgr", "bgr"),
    "luma": ("bt709", "bt709"),
}
NUMBERS = {
    "bits": 8, "black": 50, "context_sigma": 0.3, "gamma": 0.8, "high": 120, "highlight": 200,
    "level": 90, "low": 70, "max_deviation": 0.05, "max_distortion": 0.02, "max_slope": 3,
    "min_deviation": 0.02, "min_variance": 0.001, "nodata": 30, "white": 140, "window": 9,
    "sample": 300, "sigmas": 2, "amount": 0.6,
}  # fmt: skip
OPTIONS = [
    (method.name, name)
    for method in METHODS.values()
    for name in [*method.parameters, *method.signature.options]
    if name not in WITHOUT_FLAGS
]


def sample(method, name):
    """A flag as it is typed, and the value that it stands for, which is not the default."""
    flag, parameter = "--" + name.replace("_", "-"), METHODS[method].parameters.get(name)
    if name in SAMPLES:
        return f"{flag} {SAMPLES[name][0]}", SAMPLES[name][1]
    if name == "blend_tiles":
        return "--grid 2 --no-blend-tiles", False
    if name in NUMBERS:
        value = NUMBERS[name]
    elif parameter.check.form == Form.flag:
        return flag.replace("--", "--no-") if parameter.default else flag, not parameter.default
    elif parameter.check.form == Form.choice:
        value = next(each for each in parameter.check.choices if each != parameter.default)
    elif parameter.check.form == Form.integer:
        value = parameter.default + 2
    else:
        value = 0.75 * parameter.default or 0.5
    return f"{flag} {value}", value


@pytest.mark.parametrize(("method", "name"), OPTIONS)
def test_every_option_of_every_method(shell, monkeypatch, method, name):
    passed = {}
    monkeypatch.setattr(pages, "enhance", lambda a, **o: passed.update(o) or tw.enhance(a, **o))
    put("ramp.png", RAMP)
    needed = [n for n, p in METHODS[method].parameters.items() if p.default is REQUIRED]
    given = {each: sample(method, each) for each in [*needed, name]}
    if method == "black_white_stretch" or (method, name) == ("soft_equalize", "stretch"):
        given = {"black": sample(method, "black"), **given}
    if (method, name) == ("soft_equalize", "published"):
        given["weighted"] = sample(method, "weighted")
    shell(f"enhance colour.png -o a.tif --method {method} {' '.join(t for t, _ in given.values())}")
    options = {each: value for each, (_, value) in given.items()}
    options |= {"grid": 2} if name == "blend_tiles" else {}
    assert np.array_equal(passed[name], options[name]) or name == "out_dtype"
    assert_same(get("a.tif"), tw.enhance(COLOUR, method, **options))


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_help_describes_each_parameter(shell, method):
    text, described = shell.help(f"enhance --method {method.name}"), flags._descriptions(method)
    for name in method.parameters.keys() - {*WITHOUT_FLAGS}:
        assert "--" + name.replace("_", "-") in text
        assert described[name]
    assert ("--window N" in text) == ("window" in method.signature.options)
    assert method.name in shell.help("enhance")


def test_help_quotes_the_declaration(shell):
    assert "and more noise. (default: 2)" in shell.help("enhance -m clahe")
    assert "--clip-limit" not in shell.help("enhance -m octm")


@pytest.mark.parametrize(
    ("words", "method", "options"),
    [
        ("", "auto", {}),
        ("--max-mean-shift none --method=octm", "octm", {"max_mean_shift": None}),
        ("-m clahe --grid none", "clahe", {"grid": None}),
        ("-m warp --importance edges", "warp", {"importance": "edges"}),
        ("-m photo --strength 0.5", "photo", {"strength": 0.5}),
        ("-m document", "document", {}),
        ("-m hillock --delta 2.5", "hillock", {"delta": 2.5}),
        ("-m bit-planes --planes -2", "bit_planes", {"planes": -2}),
    ],
)
def test_other_spellings(shell, words, method, options):
    shell(f"enhance colour.png -o a.png {words}")
    assert_same(get("a.png"), tw.enhance(COLOUR, method, **options))


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("-m best", 2, "must be one of adjust, asinh, auto, "),
        ("--clip-limit 3", 2, "--clip-limit is an option of --method clahe"),
        ("--colour linked", 2, "unknown option --colour"),
        ("-m negative --grid 2", 2, "--grid does not apply"),
        ("-m clahe --clip-limit -1", 2, "--clip-limit must be a number that is above 0"),
        ("-m clahe --clip-limit nan", 2, "--clip-limit must be"),
        ("-m clahe --clip-limit much", 2, "--clip-limit takes NUMBER, not 'much'"),
        ("-m clahe --grid 0,0", 2, "--grid must be"),
        ("-m clahe --grid 2 --window 5", 2, "either --grid or --window"),
        ("-m piecewise --points 1:2,3", 2, "--points must be pairs"),
        ("--out-dtype complex64", 2, "--out-dtype must"),
        ("-m match", 2, "required: --reference"),
        ("-m match --reference absent.png", 1, "absent.png: cannot read"),
        ("--bits 4", 1, "grey.png: cannot enhance: bits=4 allows"),
        ("-m octm --min-slope 3 --rare 0", 1, "min_slope"),
    ],
)
def test_mistakes(shell, words, status, message):
    assert message in shell.refuses(f"enhance grey.png -o a.png {words}", status)


@pytest.mark.parametrize(
    "flags",
    ["--method hillock", "--method gamma --gamma 2", "--amount 0.5", "--amount 0 --colormap gray"],
)
def test_enhance_says_when_it_needs_bits(shell, flags):
    put("ray.png", GREY.astype("u2") * 5)
    (note,) = shell.notes(f"enhance ray.png -o dark.png {flags}")
    assert note.endswith("its values fit --bits 10")
    shell(f"enhance ray.png -o right.png {flags} --bits 10")
    shell("enhance ray.png -o auto.png")
