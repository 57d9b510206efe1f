"""The public surface, the environment variables, and the examples in docstrings and docs."""

import doctest
import inspect
import pydoc
import re
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest

import tonewright as tw
from tests.io.video_helpers import make
from tests.processes import needs_linux, python
from tests.samples import ROOT
from tonewright._plan.method import METHODS
from tools.draw_examples import draw
from tools.write_stubs import STUB, stub_text

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PUBLIC = {name: getattr(module, name) for module in (tw, tw.metrics) for name in module.__all__}
DOCUMENTED = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (tw, tw.metrics, tw.compat, tw.compat.cv2, tw.compat.pillow, tw.compat.skimage)
    for name in module.__all__
    if callable(getattr(module, name))
}


def test_nothing_is_public_by_accident():
    assert {name for name in dir(tw) if name[0] != "_"} <= set(tw.__all__)


def test_the_reference_lists_every_public_name():
    reference = (ROOT / "docs" / "api.md").read_text()
    assert [name for name in PUBLIC if not re.search(rf"`(tw\.)?{name}\b", reference)] == []


def test_the_gallery_draws_every_method(tmp_path):
    gallery = shutil.copy(ROOT / "docs" / "gallery.md", tmp_path)
    draw(Path(gallery))
    drawn = {path.name for path in (tmp_path / "images" / "gallery").iterdir()}
    assert drawn >= {f"{name}.webp" for name in METHODS.keys() - {"auto"} | {"enhance"}}
    assert drawn == {path.name for path in (ROOT / "docs" / "images" / "gallery").iterdir()}


def test_one_version_everywhere():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert tw.__version__ == project["version"]
    assert f"\n## {tw.__version__}\n" in (ROOT / "CHANGELOG.md").read_text()
    assert f"\nversion: {tw.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_each_page_is_short():
    assert [page.name for page in PAGES if len(page.read_text().split()) > 1800] == []


def test_parameters_show_by_name():
    parameters = inspect.signature(tw.clahe).parameters
    assert (parameters["clip_limit"].default, parameters["grid"].default) == (2, 8)
    assert "\nclip_limit : float\n" in tw.clahe.__doc__
    assert "\nnodata : float | None\n" in tw.clahe.__doc__


@pytest.mark.parametrize("name", DOCUMENTED)
def test_help_fits_a_terminal(name):
    text = pydoc.render_doc(DOCUMENTED[name], renderer=pydoc.plaintext)
    assert "numpy._typing" not in text
    assert "numpy.dtype[" not in text
    signatures = re.findall(r"(?m)^[ |]*(?:\w+ = class )?\w+\(.*$", text)
    assert max(map(len, signatures), default=0) <= 10 * 80
    # The first line is pydoc's own, as is all that it says of a built-in base class.
    own = text.partition("inherited from builtins")[0].splitlines()[1:]
    assert [line for line in own if len(line) > 80 and line not in signatures] == []


@pytest.mark.parametrize("name", DOCUMENTED)
def test_help_says_what_is_returned(name):
    found = DOCUMENTED[name]
    called = found if inspect.isfunction(found) else inspect.getattr_static(found, "__call__", None)
    assert not inspect.isfunction(called) or "\nReturns\n-------\n" in inspect.getdoc(called)


def test_the_stubs_are_current():
    assert STUB.read_text() == stub_text(), "run make stubs"


def test_environment_variables():
    code = "import tonewright as t; i = t.build_info(); print(i['simd'], i['threads'])"
    assert python(code, TONEWRIGHT_SIMD="portable", TONEWRIGHT_THREADS="3").stdout == "portable 3\n"
    assert "TONEWRIGHT_SIMD must be one of portable" in python(code, TONEWRIGHT_SIMD="mmx").stderr
    assert "TONEWRIGHT_THREADS must be" in python(code, TONEWRIGHT_THREADS="0").stderr


@needs_linux
def test_threads_follow_the_affinity():
    code = (
        "import os, tonewright as t; os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]);"
        "print(t.get_threads())"
    )
    assert python(code, TONEWRIGHT_THREADS="").stdout == "1\n"
    with pytest.raises(ValueError, match="thread count"):
        tw.set_threads(0)


def test_import_loads_no_optional_package():
    loaded = python("import sys, tonewright; print(*sys.modules)").stdout.split()
    assert "tonewright" in loaded
    assert not {"highspy", "PIL", "dask", "matplotlib", "cv2", "av", "numpy.ma"} & set(loaded)


@pytest.mark.parametrize("name", [name for name in PUBLIC if ">>>" in (PUBLIC[name].__doc__ or "")])
def test_docstring_examples(name):
    examples = doctest.DocTestParser().get_doctest(
        inspect.getdoc(PUBLIC[name]), {"tw": tw, "np": np}, name, None, 0
    )
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    assert runner.run(examples).failed == 0


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text()], ids=lambda page: page.name
)
def test_documented_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # Otherwise importing it asks the internet for its latest version.
    monkeypatch.setenv("NO_ALBUMENTATIONS_UPDATE", "1")
    for name in re.findall(r"^import (torch|xarray|albumentations)", page.read_text(), re.M):
        pytest.importorskip(name)
    if '"in.mp4"' in page.read_text():
        make(tmp_path / "in.mp4")
    names = {}
    for block in re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL):
        exec(compile(block, str(page), "exec"), names)


def test_a_run_says_in_one_line_what_it_skipped(tmp_path):
    tests = [
        "tests/cpp/test_streams.py",
        "tests/methods/test_auto.py",
        "-k",
        "from_cpp or uses_the",
    ]
    code = f"import os, pytest; os.chdir({str(ROOT)!r}); pytest.main({[*tests, '-q']})"
    lines = python(code, TONEWRIGHT_DATA=str(tmp_path / "absent"), TONEWRIGHT_DRIVER="").stdout
    assert re.findall(r"(?im)^skipped.*", lines) == [
        "Skipped: 2 that need the C++ library (run make test); "
        "1 that need real images (set TONEWRIGHT_DATA)"
    ]
