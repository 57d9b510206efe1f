"""Write python/tonewright/_functions.pyi from the methods' declarations."""

import inspect
import textwrap
from pathlib import Path

from tonewright import _functions

STUB = Path(__file__).resolve().parents[1] / "python" / "tonewright" / "_functions.pyi"
HEADER = """\
# Written by `make stubs` from the declarations in _methods/. Do not edit.
from collections.abc import Sequence
from typing import Any, Literal

from numpy.typing import ArrayLike, DTypeLike, NDArray

import tonewright
"""


def stub_text() -> str:
    parts = [HEADER, f"__all__ = {_functions.__all__!r}\n"]
    for name in _functions.__all__:
        function = getattr(_functions, name)
        signature = str(inspect.signature(function)).replace("<auto>", "...")
        # The summary and the method's own parameters; help() has the rest.
        doc = function.__doc__.partition("\n\nOther Parameters")[0]
        parts.append(f"def {name}{signature}:\n" + textwrap.indent(f'"""{doc}\n"""\n', "    "))
    return "\n".join(parts)


if __name__ == "__main__":
    STUB.write_text(stub_text())
