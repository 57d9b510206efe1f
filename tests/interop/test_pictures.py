"""Transform on Pillow's images."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image
from skimage import data

import tonewright as tw
from tests.oracles import distance

PHOTO = Image.fromarray(data.astronaut()[::6, ::7] // 2 + 40)
CLAHE = tw.Transform("clahe")


@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA", "I", "F", "I;16", "I;16B"])
def test_mode_and_info_are_kept(mode):
    picture = (PHOTO.convert("I") if ";" in mode else PHOTO).convert(mode)
    picture.info = {"dpi": (300, 300), "icc_profile": b"profile"}
    result = CLAHE(picture)
    assert (result.mode, result.info) == (mode, picture.info)
    assert result.info is not picture.info
    assert_array_equal(np.asarray(result), tw.clahe(picture))


@pytest.mark.parametrize("mode", ["CMYK", "YCbCr", "HSV", "LAB", "RGBX", "RGBa"])
def test_other_colours_go_by_way_of_rgb(mode):
    picture = (PHOTO.convert("RGBA") if mode == "RGBa" else PHOTO).convert(mode)
    result = CLAHE(picture)
    assert result.mode == mode
    shown = np.asarray(result.convert("RGBA" if mode == "RGBa" else "RGB"))
    assert distance(shown, tw.clahe(picture)).mean() < 1.5
    assert tw.Transform(amount=0)(picture).tobytes() == picture.tobytes()


def test_black_ink_stays_black_ink():
    inks = np.zeros((16, 16, 4), "u1")
    inks[..., 3] = np.arange(256).reshape(16, 16)
    result = tw.Transform("gamma", gamma=0.8)(Image.frombytes("CMYK", (16, 16), inks.tobytes()))
    assert not np.asarray(result)[..., :3].any()
    assert_array_equal(np.asarray(result)[..., 3], 255 - tw.gamma(255 - inks[..., 3], 0.8))


@pytest.mark.parametrize("info", [{}, {"transparency": 3}])
def test_a_palette_is_changed_and_its_indices_are_not(info):
    picture = PHOTO.quantize(50)
    picture.info = info
    result = tw.Transform("equalize")(picture)
    assert (result.mode, result.info, result.tobytes()) == ("P", info, picture.tobytes())
    assert_array_equal(np.asarray(result.convert("RGBA" if info else "RGB")), tw.equalize(picture))
    with pytest.raises(ValueError, match=r"palette .*convert\('RGB'\)"):
        CLAHE(picture)


@pytest.mark.parametrize(("mode", "key"), [("L", 0), ("L", 200), ("RGB", (0, 0, 0))])
def test_a_transparent_colour_stays_where_it_is(mode, key):
    picture = PHOTO.convert(mode)
    picture.paste(key, (5, 5, 20, 20))
    picture.info["transparency"] = key
    result = tw.Transform("stretch", percentiles=(20, 90))(picture)
    assert_array_equal(*(np.asarray(each.convert("RGBA"))[..., 3] for each in (result, picture)))
    with pytest.raises(ValueError, match="transparent"):
        tw.Transform(out_dtype="f4")(picture)


def test_another_type_is_another_mode():
    assert tw.Transform(out_dtype="u1")(PHOTO.convert("F")).mode == "L"
    with pytest.raises(ValueError, match="no mode for 3 channels of float32"):
        tw.Transform(out_dtype="f4")(PHOTO)
