"""measure and compare."""

import json

import numpy as np
import pytest
from PIL import Image
from skimage.measure import shannon_entropy

import tonewright as tw
from tests.cli.running import COLOUR, DEEP, GREY, get, nodata_tag, put
from tonewright._cli.commands import compare


def test_measure(shell):
    grey, colour = json.loads(shell("measure grey.png colour.png --json"))
    assert (grey["file"], grey["width"], grey["height"]) == ("grey.png", 64, 48)
    expected = GREY.min(), GREY.max(), GREY.mean(), GREY.std(), shannon_entropy(GREY)
    names = "min", "max", "mean", "deviation", "entropy"
    assert [grey[name] for name in names] == pytest.approx(expected)
    assert colour["mean"] == pytest.approx((COLOUR @ [0.299, 0.587, 0.114]).mean())
    assert colour["eme"] == tw.metrics.eme(COLOUR)
    header, row = map(str.split, shell("measure grey.png").splitlines())
    assert dict(zip(header, row, strict=True))["mean"] == f"{GREY.mean():.2f}"


def test_measure_against_an_original(shell):
    put("in/a.tif", GREY // 2)
    put("out/a.png", GREY // 2 * 3)
    for inputs in ("out --original in", "out/a.png --original in/a.tif"):
        (record,) = json.loads(shell(f"measure {inputs} --json"))
        assert record["ambe"] == pytest.approx(2 * (GREY // 2).mean())
        assert record["local_contrast_ratio"] == 3
    assert "differs from the original" in shell.refuses("measure grey.png --original colour.png")
    assert "no such original" in shell.refuses("measure grey.png --original in")


def test_measure_a_curve(shell):
    put("a.png", np.array([[10, 11, 20, 20]], np.uint8))
    tw.Curve(np.arange(256) // 4 * 4).save("steps.json")
    (record,) = json.loads(shell("measure a.png --curve steps.json --json"))
    expected = {"contrast": (1 + 9 + 9) / 4, "contrast_gain": 2, "tone_distortion": 1}
    assert {name: record[name] for name in expected} == pytest.approx(expected)
    tw.fit(GREY, "clahe").save("grid.json")
    assert "must be one curve" in shell.refuses("measure a.png --curve grid.json")


def test_measure_pages_bands_and_gaps(shell):
    page = np.dstack([DEEP * (GREY > 90), DEEP * 0])
    put("a.tif", np.stack([page, page]), planarconfig="contig", **nodata_tag(0))
    records = json.loads(shell("measure a.tif --json"))
    assert [(each["page"], each["band"]) for each in records] == [(1, 1), (1, 2), (2, 1), (2, 2)]
    assert records[0]["mean"] == pytest.approx(DEEP[GREY > 90].mean())
    assert records[1]["mean"] is None


def test_json_stays_valid_when_a_file_fails(shell):
    status, out, errors = shell.attempt("measure absent.png grey.png --json")
    assert (status, len(errors), len(json.loads(out))) == (1, 1, 1)


def test_compare(shell, monkeypatch):
    sheets = []

    def plot(*args, **options):
        sheets.append(tw.plot(*args, **options))
        return sheets[-1]

    monkeypatch.setattr(compare, "plot", plot)
    put("a.tif", np.stack([GREY[::-1], GREY]))
    shell("compare a.tif --page 2 -o new/sheet.png --methods auto,warp -m 'clahe --grid 2,3'")
    shown = {a.get_title(): a.images[0].get_array()[..., 0] for a in sheets[0].axes if a.images}
    assert list(shown) == ["original", "auto", "warp", "clahe --grid 2,3"]
    np.testing.assert_array_equal(shown["clahe --grid 2,3"], tw.clahe(GREY, grid=(2, 3)))
    with Image.open("new/sheet.png") as sheet:
        assert sheet.width > sheet.height > 500
    assert get("new/sheet.png").std() > 20


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("-o sheet.npy", 1, "a sheet is written as"),
        ("-o colour.png", 1, "already exists"),
        ("-o grey.png --overwrite", 1, "is the input"),
        ("-o sheet.png --page 2", 1, "grey.png: has 1 page"),
        ("-o sheet.png -m auto,best", 2, "not 'best'"),
        ("-o sheet.png -m ''", 2, "cannot make out"),
        ("-o sheet.png -m gamma", 2, "required: --gamma"),
    ],
)
def test_compare_refusals(shell, line, status, message):
    assert message in shell.refuses(f"compare grey.png {line}", status)
