"""Write python/tonewright/_api/functions.pyi from the methods' declarations."""

import inspect
import textwrap
from pathlib import Path

from tonewright._api import functions
from tonewright._plan.method import METHODS

STUB = Path(__file__).resolve().parents[1] / "python" / "tonewright" / "_api" / "functions.pyi"
HEADER = """\
# Written by `make stubs` from the declarations in _methods/. Do not edit.
from collections.abc import Sequence
from typing import Any, Literal

from numpy.typing import ArrayLike, DTypeLike, NDArray

import tonewright
"""


class Hint(str):
    """An annotation that prints without quotes."""

    def __repr__(self) -> str:
        return str(self)


def typed_signature(name: str) -> str:
    types = functions.types_of(METHODS[name])
    bare = inspect.signature(getattr(functions, name)).parameters.values()
    typed = [each.replace(annotation=Hint(types[each.name])) for each in bare]
    signature = inspect.Signature(typed, return_annotation=Hint("NDArray[Any]"))
    return str(signature).replace("<auto>", "...")


def stub_text() -> str:
    parts = [HEADER, f"__all__ = {functions.__all__!r}\n"]
    for name in functions.__all__:
        function, signature = getattr(functions, name), typed_signature(name)
        # The summary and the method's own parameters; help() has the rest.
        doc = function.__doc__.partition("\n\nReturns")[0]
        parts.append(f"def {name}{signature}:\n" + textwrap.indent(f'"""{doc}\n"""\n', "    "))
    return "\n".join(parts)


if __name__ == "__main__":
    STUB.write_text(stub_text())
