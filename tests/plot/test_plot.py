import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure
from skimage import data

import tonewright as tw

GREY = data.camera()[::8, ::8] // 2 + 40
COLOUR = data.astronaut()[::8, ::8] // 2


def pictures(figure):
    return {axes.get_title(): axes.images[0].get_array() for axes in figure.axes if axes.images}


def curves(figure):
    return [line for axes in figure.axes for line in axes.lines if line.get_label() == "curve"]


def test_a_sheet_shows_results_curves_histograms_and_metrics():
    figure = tw.plot(COLOUR)
    shown = pictures(figure)
    assert list(shown) == ["original", "auto", "equalize", "clahe", "octm"]
    np.testing.assert_array_equal(shown["original"][..., :3], COLOUR)
    np.testing.assert_array_equal(shown["octm"][..., :3], tw.octm(COLOUR))
    np.testing.assert_array_equal(curves(figure)[-1].get_ydata(), tw.fit(COLOUR, "octm").values)
    counts = figure.axes[-2]
    expected = tw.histogram(tw.octm(COLOUR)).counts
    np.testing.assert_array_equal(counts.patches[0].get_data().values, expected)
    assert f"AMBE {tw.metrics.ambe(COLOUR, tw.octm(COLOUR)):.3g}" in counts.get_title()


def test_ways_to_name_methods():
    def doubled(histogram):
        return tw.Curve(histogram.levels * 2)

    given = ["warp", tw.equalize, doubled, ("octm", {"max_slope": 2}), tw.fit(GREY, "negative")]
    shown = pictures(tw.plot(GREY, given))
    assert list(shown)[1:] == ["warp", "equalize", "doubled", "octm, max_slope=2", "Curve"]
    np.testing.assert_array_equal(shown["Curve"][..., 0], 255 - GREY)
    assert list(pictures(tw.plot(GREY, {"mine": "warp"}))) == ["original", "mine"]
    assert len(pictures(tw.plot(GREY, ("clahe", {"grid": 2})))) == 2


def test_a_method_without_a_curve_shows_where_tones_went():
    (line,) = curves(tw.plot(GREY, "hillock"))
    result = tw.hillock(GREY)
    expected = [np.median(result[level == GREY]) for level in np.unique(GREY)]
    np.testing.assert_allclose(line.get_ydata(), expected)


@pytest.mark.parametrize(
    ("image", "options"),
    [
        (np.where(GREY < 60, np.nan, GREY * 1e5), {}),
        (np.where(GREY < 60, -9, GREY.astype(np.int16)), {"nodata": -9}),
        (np.ma.MaskedArray(GREY, GREY < 60), {"out_dtype": np.float32}),
        (np.ma.masked_less(np.stack([GREY] * 5), 60), {"channel_axis": None, "grid": 2}),
        (np.stack([GREY * (GREY >= 60)] * 5), {"channel_axis": 0, "nodata": 0}),
    ],
)
def test_gaps_are_clear_and_the_rest_uses_the_range(image, options):
    shown = pictures(tw.plot(image, "equalize", **options))["equalize"]
    np.testing.assert_array_equal(shown[..., 3] == 0, GREY < 60)
    assert shown[..., 0].max() == 255


@pytest.mark.parametrize("image", [np.full((1, 1), 7, np.uint8), np.full((3, 9), -2.5)])
def test_flat_images(image):
    assert tw.plot(image, "equalize")._repr_png_().startswith(b"\x89PNG")


def test_curves_and_histograms_by_themselves():
    fitted = tw.fit(COLOUR, "equalize", color="channels")
    own = Figure()
    assert tw.plot(fitted, figure=own) is own
    np.testing.assert_array_equal(
        [line.get_ydata() for line in curves(own)], [curve.values for curve in fitted]
    )
    (steps,) = tw.plot(tw.Histogram([3, 0, 5])).axes[0].patches
    assert steps.get_data().values.tolist() == [3, 0, 5]


def test_bad_arguments():
    with pytest.raises(TypeError, match="without methods"):
        tw.plot(tw.histogram(GREY), "octm")
    with pytest.raises(TypeError, match="'out'"):
        tw.plot(GREY, out=GREY.copy())
    with pytest.raises(ValueError, match="picture or a volume"):
        tw.plot(GREY[0], channel_axis=None)


def test_matplotlib_is_optional_and_pyplot_is_not_used():
    def python(code):
        start = "import sys, tonewright as tw; curve = tw.Curve([0, 1]);"
        return subprocess.run([sys.executable, "-c", start + code], capture_output=True, text=True)

    missing = python("sys.modules['matplotlib'] = None; tw.plot(curve)")
    assert "pip install matplotlib" in missing.stderr.splitlines()[-1]
    drawn = python("tw.plot(curve)._repr_png_(); print('matplotlib.pyplot' in sys.modules)")
    assert drawn.stdout == "False\n"
