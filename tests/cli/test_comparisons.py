"""compare on a folder, and the depth that it and measure take a file to have."""

import csv
import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

import tonewright as tw
from tests.cli.running import COLOUR, GREY, put

NAMES = ["=1+1.png", "<img src=x onerror=alert(1)>&amp;$rows.png", "é, b.png"]
TRUTHS = dict(zip(NAMES, (COLOUR, GREY, COLOUR[::-1]), strict=True))
IMAGES = {
    name: truth // part for (name, truth), part in zip(TRUTHS.items(), (2, 1, 5), strict=True)
}


@pytest.fixture
def folders(shell):
    for name in NAMES:
        put(f"in/{name}", IMAGES[name])
        put(f"truth/{name.replace('.png', '.tif')}", TRUTHS[name])


def rows_of(text):
    header, *rows = (re.split(r"\s{2,}", line) for line in text.splitlines())
    return [dict(zip(header, row, strict=True)) for row in rows]


def gains(enhance):
    psnr = peak_signal_noise_ratio
    with np.errstate(divide="ignore"):
        return {
            name: psnr(TRUTHS[name], enhance(image)) - min(psnr(TRUTHS[name], image), 100)
            for name, image in IMAGES.items()
        }


def test_a_row_for_each_method(shell, folders):
    rows = rows_of(shell("compare in --methods auto -m 'gamma --gamma 0.5'"))
    assert [each["method"] for each in rows] == ["original", "auto", "gamma --gamma 0.5"]
    assert {each["images"] for each in rows} == {"3"}
    moved = [np.abs(tw.gamma(x, 0.5) - x.astype(float)).mean() for x in IMAGES.values()]
    assert rows[2]["moved"] == f"{np.mean(moved):.2f}"
    assert float(rows[1]["ms"]) > 0
    assert "psnr" not in rows[0]


def test_json_against_references(shell, folders):
    shell("compare in --truth truth -m equalize -o report.json")
    report = json.loads(Path("report.json").read_text())
    records = [each for each in report["images"] if each["method"] == "equalize"]
    assert len(records) == 3
    for record in records:
        name = Path(record["file"]).name
        result, truth = tw.equalize(IMAGES[name]), TRUTHS[name]
        axis = -1 if truth.ndim == 3 else None
        assert record["psnr"] == pytest.approx(peak_signal_noise_ratio(truth, result))
        assert record["ssim"] == pytest.approx(
            structural_similarity(truth, result, channel_axis=axis)
        )
        assert record["eme"] == tw.metrics.eme(result)
    assert report["methods"][1]["psnr"] == pytest.approx(np.mean([x["psnr"] for x in records]))
    assert max(each["psnr"] for each in report["images"]) == 100


def test_names_stay_text_in_a_spreadsheet(shell, folders, monkeypatch):
    monkeypatch.chdir("in")
    shell("compare . -m auto -o ../report.csv")
    with Path("../report.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {each["file"] for each in rows} == {"'=1+1.png", *NAMES[1:]}
    assert len(rows) == 6


def test_pairs_in_one_folder(shell):
    put("pairs/a_input.png", GREY // 2)
    put("pairs/a_reference.png", GREY * np.uint16(257))
    original, _ = rows_of(shell("compare pairs --truth pairs -m auto"))
    assert original["images"] == "1"
    assert original["psnr"] == f"{peak_signal_noise_ratio(GREY, GREY // 2):.2f}"


def test_a_file_that_fails_is_left_out(shell, folders):
    put("in/alone.png", GREY)
    put("in/other.png", GREY)
    put("truth/other.png", GREY[1:])
    status, out, errors = shell.attempt("compare in --truth truth -m auto")
    assert (status, rows_of(out)[1]["images"]) == (1, "3")
    assert "no such reference" in errors[0]
    assert "differs from its reference" in errors[1]


def test_refusals(shell, folders):
    assert ".csv, .json or .html" in shell.refuses("compare in -o sheet.png")
    assert "no such file or folder" in shell.refuses("compare in --truth absent")
    Path("report.csv").write_text("mine")
    assert "exists" in shell.refuses("compare in -o report.csv")


# Works the page as a reader would, and leaves what it saw in the title.
VISIT = """<script>addEventListener("load", () => {
  const names = () => [...document.querySelectorAll("figcaption")].map((x) => x.textContent);
  const results = () => [...document.querySelector("figure").querySelectorAll(".result")];
  const shown = () => results().map((x) => x.offsetHeight > 0);
  const seen = { first: names(), shownFirst: shown() };
  const select = document.querySelector("select"), slider = document.querySelector("input");
  slider.value = 20;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  seen.clip = getComputedStyle(document.querySelector(".before")).clipPath;
  select.selectedIndex = 1;
  select.dispatchEvent(new Event("change"));
  seen.second = names(), seen.shownSecond = shown();
  seen.widths = [...document.images].map((x) => x.naturalWidth);
  seen.fetched = performance.getEntriesByType("resource").length;
  document.title = JSON.stringify(seen);
});</script>"""


def test_the_page_in_a_browser(shell, folders, tmp_path):
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    assert browser or not os.environ.get("CI"), "install Chromium"
    if browser is None:
        pytest.skip("needs Chromium")
    shell("compare in --truth truth -m auto -m 'gamma --gamma 0.6' -o report.html")
    (page := tmp_path / "visited.html").write_bytes(
        Path("report.html").read_bytes() + VISIT.encode()
    )
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    command = [browser, *flags, f"--user-data-dir={tmp_path}/profile", "--dump-dom", page.as_uri()]
    environment = {k: v for k, v in os.environ.items() if k != "LD_PRELOAD"}
    done = subprocess.run(command, capture_output=True, check=True, timeout=120, env=environment)
    seen = json.loads(html.unescape(re.search("<title>(.*)</title>", done.stdout.decode())[1]))
    for key, method in (("first", tw.enhance), ("second", lambda x: tw.gamma(x, 0.6))):
        assert seen[key] == [f"in/{name}" for name in sorted(NAMES, key=gains(method).get)]
    assert seen["first"] != seen["second"]
    assert (seen["shownFirst"], seen["shownSecond"]) == ([True, False], [False, True])
    assert "80%" in seen["clip"]
    assert (seen["widths"], seen["fetched"]) == ([GREY.shape[1]] * 9, 0)


TEN_BITS = GREY.astype("u2") * 7


@pytest.mark.parametrize("command", ["measure a.tif", "compare a.tif", "compare a.tif -o a.png"])
def test_a_depth_that_is_not_stated_is_asked_for(shell, command):
    put("a.tif", TEN_BITS)
    (note,) = shell.notes(command)
    assert "--bits 10" in note
    Path("a.png").unlink(missing_ok=True)
    shell(f"{command} --bits 10")


def test_a_stated_depth_is_used(shell):
    Path("a.pgm").write_bytes(b"P5 64 48 1023\n" + TEN_BITS.astype(">u2").tobytes())
    (record,) = json.loads(shell("measure a.pgm --json"))
    assert record["eme"] == tw.metrics.eme(TEN_BITS, bits=10)
    _, row = rows_of(shell("compare a.pgm -m hillock"))
    assert row["eme"] == f"{tw.metrics.eme(tw.hillock(TEN_BITS, bits=10), bits=10):.2f}"


def test_measure_ends_with_a_summary(shell):
    *_, summary = rows_of(shell("measure grey.png colour.png"))
    assert (summary["file"], summary["max"]) == ("all", str(max(GREY.max(), COLOUR.max())))
    assert summary["eme"] == f"{(tw.metrics.eme(GREY) + tw.metrics.eme(COLOUR)) / 2:.2f}"


HOT = (GREY / 255).astype("f4")
HOT[0, 0] = 3
FULL = GREY + np.uint8(255 - GREY.max())


@pytest.mark.parametrize(
    ("image", "truth", "flags", "seen"),
    [
        ((FULL // 3).astype("f4"), FULL.astype("f4"), "", FULL // 3),
        (HOT, FULL, "", HOT.clip(0, 1) * 255),
        (FULL // 3, FULL, "--in-range 0,51", (FULL // 3 * 5.0).clip(0, 255)),
        (GREY.astype("u2"), FULL * np.uint16(257), "--bits 8", GREY),
    ],
)
def test_the_scales_of_an_image_and_its_reference(shell, image, truth, flags, seen):
    put("in/a.tif", image)
    put("truth/a.tif", truth)
    original, _ = rows_of(shell(f"compare in --truth truth -m auto {flags}"))
    assert original["psnr"] == f"{peak_signal_noise_ratio(FULL / 255, seen / np.float64(255)):.2f}"


def test_an_out_range_is_scored_as_it_looks(shell):
    _, row = rows_of(shell("compare grey.png -m 'stretch --out-range 0,100'"))
    assert row["moved"] == f"{np.abs(tw.stretch(GREY, out_range=(0, 100)) - 1.0 * GREY).mean():.2f}"


def test_bands_and_patterns(shell):
    put("a1.tif", np.dstack([GREY] * 5), planarconfig="contig")
    assert shell("compare 'a*.tif' -m auto -o -").count("a1.tif") == 2


def test_negative_values_are_told_a_range(shell):
    put("a.tif", GREY.astype("i2") - 1000)
    assert f"--in-range {int(GREY.min()) - 1000}," in shell.notes("compare a.tif")[0]
