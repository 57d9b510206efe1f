"""Sphinx's settings for `make docs`.

The pages stay plain Markdown. What only the site needs is added to them as they are read.
"""

import re
import shutil
import sys
from pathlib import Path
from typing import Any
from unittest.mock import MagicMock

import tonewright as tw

# Two modules import PyTorch, which is large. Sphinx's own mocks fail on `Tensor | None`.
sys.modules["torch"] = sys.modules["torch.autograd"] = MagicMock(Tensor=type("Tensor", (), {}))

project = "Tonewright"
release = tw.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_copybutton"]
# The source is the whole checkout, so that relative links lead where they do there.
root_doc = "README"
include_patterns = ["*.md", "docs/*.md", "docs/site/*.rst"]
exclude_patterns = [".*", "build"]
myst_heading_anchors = 3
smartquotes_action = "D"  # Quotes stay straight, since many are Python's.

default_role = "code"
add_module_names = False
toc_object_entries_show_parents = "hide"
autodoc_default_options = {
    "members": True,
    "imported-members": True,
    "inherited-members": True,
    "special-members": "__call__",
}
autodoc_typehints = "none"
napoleon_use_rtype = napoleon_use_param = False

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_copy_source = html_show_copyright = False
copybutton_exclude = ".gp, .go"

REFERENCE = [f"docs/site/{name}" for name in ("functions", "classes", "metrics", "compat")]
NAMES = {
    name: f"{module.__name__}.{name}"
    for module in (tw, tw.metrics)
    for name in module.__all__
    if callable(getattr(module, name))
}


def sidebar(readme: str) -> str:
    """The README's tables of pages. Sphinx complains of a page that they leave out."""
    tables = re.findall(r"^### (.*)\n\n((?:\|.*\n)+)", readme, re.MULTILINE)
    parts = {title: re.findall(r"\]\((\S+\.md)\)", table) for title, table in tables}
    return "".join(
        "\n".join(["\n```{toctree}", ":hidden:", f":caption: {title}", *pages, "```\n"])
        for title, pages in (parts | {"API reference": REFERENCE}).items()
    )


def linked(code: re.Match[str]) -> str:
    return f"[{code[0]}](#{NAMES[code[1]]})" if code[1] in NAMES else code[0]


def add_navigation(app: Any, page: str, source: list[str]) -> None:
    if page == root_doc:
        source[0] += sidebar(source[0])
    elif page == "docs/api":
        source[0] = re.sub(r"(?<!\[)`(\w+)(?:\([^`]*\))?`", linked, source[0])


def link_shared_options(
    app: Any, kind: str, name: str, thing: Any, options: Any, lines: list[str]
) -> None:
    """help() lists them for each method, but one page should not repeat them dozens of times."""
    if "Other Parameters" in lines:
        start = lines.index("Other Parameters")
        link = ":doc:`shared options </docs/options>`"
        lines[start:] = ["Notes", "-----", f"The other parameters are {link}."]


def add_front_page(app: Any, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Any) -> None:
    app.connect("source-read", add_navigation)
    # Before Napoleon rewrites the sections.
    app.connect("autodoc-process-docstring", link_shared_options, priority=100)
    app.connect("build-finished", add_front_page)
