"""compat.pillow against Pillow."""

import inspect

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageEnhance, ImageOps

from tests.compat.images import images, on_x86, shapes
from tests.samples import data_files
from tonewright.compat import pillow as ours

SHAPES = shapes(60, 90)
PICTURES = images(["u1"], SHAPES | SHAPES.map(lambda shape: (*shape, 3))).map(Image.fromarray)
MASK_MODES = st.sampled_from([None, None, "1", "L"])
PERCENTS = st.integers(-5, 110) | st.floats(0, 60)
each_function = pytest.mark.parametrize("name", ["autocontrast", "equalize"])


def check(name, image, *arguments):
    found, expected = (getattr(module, name)(image, *arguments) for module in (ours, ImageOps))
    assert found == expected  # mode, size, info, palette and pixels
    assert (type(found), found.readonly) == (type(expected), expected.readonly)


def mask_for(image, mode):
    levels = np.random.default_rng(0).choice([0, 1, 255], image.size[::-1]).astype(np.uint8)
    return mode and Image.fromarray(levels).convert(mode)


@pytest.mark.parametrize("name", [name for name in ours.__all__ if name.islower()])
def test_signatures(name):
    found, expected = (inspect.signature(getattr(m, name)).parameters for m in (ours, ImageOps))
    assert [(p.name, p.default) for p in found.values()] == [
        (p.name, p.default) for p in expected.values()
    ]


@settings(max_examples=200)
@given(PICTURES, MASK_MODES, st.booleans())
def test_equalize(image, mask_mode, palette):
    check("equalize", image.convert("P") if palette else image, mask_for(image, mask_mode))


@settings(max_examples=500)
@given(
    PICTURES,
    st.just(0) | PERCENTS | st.tuples(PERCENTS, PERCENTS),
    st.none() | st.integers(-1, 255) | st.lists(st.integers(0, 255)) | st.just(range(256)),
    MASK_MODES,
    st.booleans(),
)
def test_autocontrast(image, cutoff, ignore, mask_mode, preserve_tone):
    check("autocontrast", image, cutoff, ignore, mask_for(image, mask_mode), preserve_tone)


def test_every_stretch():
    ramp = np.arange(256, dtype=np.uint8)[None]
    for low in range(0, 255, 7):
        for high in range(low, 256):
            check("autocontrast", Image.fromarray(ramp.clip(low, high)))


@each_function
@pytest.mark.parametrize("mode", ["L", "RGB"])
def test_empty_images_and_info(name, mode):
    check(name, Image.new(mode, (0, 3)))
    image = Image.linear_gradient("L").convert(mode)
    image.info["dpi"] = (300, 300)
    check(name, image)


@each_function
@pytest.mark.parametrize("path", data_files("photos"), ids=lambda path: path.name)
def test_real_images(name, path):
    with Image.open(path) as image:
        check(name, image.convert("L"))
        check(name, image.convert("RGB").reduce(3))


@each_function
@pytest.mark.parametrize("module", [ImageOps, ours])
def test_errors(name, module):
    function, image = getattr(module, name), Image.linear_gradient("L")
    for mode in ["1", "LA", "RGBA", "CMYK", "I;16", "F"]:
        with pytest.raises(OSError, match=f"mode {mode}"):
            function(image.convert(mode))
    with pytest.raises(ValueError, match="do not match"):
        function(image, mask=Image.new("L", (2, 2)))
    with pytest.raises(NotImplementedError, match="mode P"):
        module.autocontrast(image.convert("P"))


@settings(max_examples=100)
@given(PICTURES, st.integers(1, 8), st.integers(-5, 260) | st.floats(0, 255))
def test_fixed_tables(image, bits, threshold):
    check("invert", image)
    check("posterize", image, bits)
    check("solarize", image, threshold)


def check_enhancer(name, image, factor):
    found, expected = (getattr(module, name)(image) for module in (ours, ImageEnhance))
    assert isinstance(found, type(expected))
    assert found.enhance(factor) == expected.enhance(factor)


@on_x86
@pytest.mark.parametrize("name", ["Brightness", "Contrast"])
@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA", "CMYK"])
def test_enhancers(name, mode, target):
    random = np.random.default_rng(0)
    for factor in (0, 1, 0.1, 1.1, -0.5, 1e20, *random.uniform(0, 3, 20)):
        pixels = random.integers(random.integers(200), 256, (267, 301, 4), np.uint8)
        check_enhancer(name, Image.fromarray(pixels).convert(mode), factor)


@pytest.mark.parametrize(
    ("setting", "value"), [("block_size", 4096), ("alignment", 16)], ids=["blocks", "gaps"]
)
def test_memory_that_pillow_cannot_lend(setting, value):
    change, before = getattr(Image.core, f"set_{setting}"), getattr(Image.core, f"get_{setting}")()
    change(value)
    try:
        image = Image.fromarray(np.random.default_rng(0).integers(9, 200, (191, 167, 3), np.uint8))
        kept = image.tobytes()
        for name in ("equalize", "autocontrast", "invert"):
            check(name, image)
            check(name, image.convert("L"))
        check_enhancer("Contrast", image, 1.5)
        assert image.tobytes() == kept
    finally:
        change(before)


def test_a_pillow_without_arrow(monkeypatch):
    monkeypatch.delattr(Image.Image, "__arrow_c_array__")
    image = Image.radial_gradient("L").convert("RGB")
    for name in ("equalize", "autocontrast", "invert"):
        check(name, image)
    check_enhancer("Contrast", image, 1.5)


def test_other_names_are_pillows():
    assert (ours.mirror, ours.Sharpness) == (ImageOps.mirror, ImageEnhance.Sharpness)
    with pytest.raises(AttributeError, match="has no attribute 'miror'"):
        ours.miror  # noqa: B018
