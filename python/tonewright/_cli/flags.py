"""The flags of methods and of the shared options, made from their declarations."""

import argparse
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from .._core import Check, Form
from .._io import holds_light
from .._io.errors import ReportableError
from .._plan.checks import AnyCheck
from .._plan.method import METHODS, REQUIRED, Method, Parameter
from .._plan.options import SHARED
from .errors import UsageError
from .parser import WITHOUT_FLAGS, Parser, flag_of, wrapped

DEFAULT_METHOD = "auto"
# Their values may be images, which a command line names by file.
IMAGE_OPTIONS = ("delta", "importance", "mask", "reference")
# Keeps the options of the library apart from the command's own.
_PREFIX = "option:"


def _numbers(text: str) -> list[float]:
    return [float(part) for part in text.split(",")]


def _intervals(text: str) -> list[Any]:
    numbers = _numbers(text)
    is_several = len(numbers) > 2 and len(numbers) % 2 == 0
    return [*zip(numbers[::2], numbers[1::2], strict=True)] if is_several else numbers


def _per_axis(text: str) -> int | list[int]:
    counts = [int(part) for part in text.replace("x", ",").split(",")]
    return counts if len(counts) > 1 else counts[0]


def _integers(text: str) -> int | list[int]:
    return [int(part) for part in text.split(",") if part] if "," in text else int(text)


def _points(text: str) -> list[list[float]]:
    return [[float(number) for number in pair.split(":")] for pair in text.split(",")]


_Spelling: TypeAlias = tuple[Callable[[str], Any], str]
# How to read each form of value, and what to show for it in the help.
_SPELLINGS: dict[Form, _Spelling] = {
    Form.number: (float, "NUMBER"),
    Form.any_number: (float, "NUMBER"),
    Form.integer: (int, "N"),
    Form.interval: (_numbers, "LOW,HIGH"),
    Form.intervals: (_intervals, "LOW,HIGH[,...]"),
    Form.per_axis: (_per_axis, "ROWS,COLUMNS"),
    Form.sides: (_per_axis, "N|ROWS,COLUMNS"),
    Form.integers: (_integers, "N[,N...]"),
    Form.points: (_points, "IN:OUT,IN:OUT,..."),
    Form.array: (Path, "FILE"),
}
_FOR_LIGHT = "tone_map"
_FILE_HELP = {
    "delta": "In an image file, white is 1.",
    "mask": "In the file, all but black is true.",
    "nodata": "By default the file's own.",
    "out_dtype": "Such as uint8, uint16 or float32.",
}


def method_named(text: str) -> Method:
    name = text.replace("-", "_")
    if name not in METHODS:
        raise UsageError(f"the method must be one of {', '.join(sorted(METHODS))}, not {text!r}")
    return METHODS[name]


def add_method(parser: Parser, words: Sequence[str], without: Collection[str] = ()) -> None:
    """Add --method, and the flags of the one that `words` choose, which is `chosen_method`."""
    scout = Parser(parser.prog.split()[-1], "", "")
    for each in (parser, scout):
        each.add_argument(
            "-m",
            "--method",
            metavar="NAME",
            help=f"how to enhance (default: {DEFAULT_METHOD}, or {_FOR_LIGHT} for .exr and .hdr)",
        )
    chosen = scout.parse_known_args([w for w in words if w not in ("-h", "--help")])[0].method
    flags = {word.partition("=")[0] for word in words}
    is_for_light = not flags.isdisjoint(map(flag_of, METHODS[_FOR_LIGHT].parameters))
    default = _FOR_LIGHT if is_for_light else DEFAULT_METHOD
    method = method_named(default if chosen is None else chosen)
    parser.set_defaults(chosen_method=method)
    add_method_flags(parser, method, without)
    if chosen is None:
        listed = [wrapped(f"  {n:21}{_summary(METHODS[n])}", " " * 23) for n in sorted(METHODS)]
        parser.epilog = "\n".join(
            ["methods (see --method NAME --help for their options):", *listed]
        )


def method_for(sources: Collection[Path], arguments: argparse.Namespace) -> Method:
    """Light is tone-mapped, unless the user has named a method or a parameter of the default."""
    chosen: Method = arguments.chosen_method
    if arguments.method is not None or not sources:
        return chosen
    own = chosen.parameters.keys() & options_given(arguments)
    if all(map(holds_light, sources)):
        return chosen if own else METHODS[_FOR_LIGHT]
    if chosen.reads_light:
        raise ReportableError(f"{flag_of(min(own))} is an option of --method {_FOR_LIGHT}")
    return chosen


def add_method_flags(parser: Parser, method: Method, without: Collection[str] = ()) -> None:
    group = parser.add_argument_group(f"options of {method.name}", wrapped(_summary(method)))
    described = _descriptions(method)
    for name, parameter in method.parameters.items():
        if name not in WITHOUT_FLAGS:
            _add_parameter(group, name, parameter, described.get(name, ""))
    names = [name for name in method.signature.options if name not in without]
    add_shared_flags(parser, names, method.grid)


def add_shared_flags(parser: Parser, names: Iterable[str], grid: int | None = None) -> None:
    group = parser.add_argument_group("shared options")
    for name in names:
        if name in WITHOUT_FLAGS:
            continue
        check = SHARED[name].check
        if _is_flag(check):
            _add(group, name, SHARED[name].doc, "", action=argparse.BooleanOptionalAction)
            continue
        parse, form = _spelling(name, check)
        note = f"(default: {grid})" if name == "grid" and grid else ""
        convert = _converter(name, parse, check, form, allows_none=name in ("grid", "nodata"))
        _add(group, name, SHARED[name].doc, note, type=convert, metavar=form)


def options_given(arguments: argparse.Namespace) -> dict[str, Any]:
    """The library's options that were given, by their Python names. Images are still paths."""
    given = vars(arguments).items()
    options = {key.removeprefix(_PREFIX): value for key, value in given if key.startswith(_PREFIX)}
    if vars(arguments).get("dicom_window") and (taken := {"in_range", "bits"} & options.keys()):
        raise UsageError(f"give either {flag_of(min(taken))} or --dicom-window, not both")
    for other in ("grid", "sample"):
        if options.get("window") and options.get(other):
            raise UsageError(f"give either --{other} or --window, not both")
    return options


def _add_parameter(group: Any, name: str, parameter: Parameter, description: str) -> None:
    check, default = parameter.check, parameter.default
    required = default is REQUIRED
    note = "(required)" if required else "" if default is None else f"(default: {_spelt(default)})"
    if _is_flag(check):
        _add(group, name, description, note, action=argparse.BooleanOptionalAction)
        return
    parse, form = _spelling(name, check)
    if name in IMAGE_OPTIONS and form != "FILE":
        form += "|FILE"
    allows_none = default is None or (isinstance(check, Check) and check.allows_none)
    convert = _converter(name, parse, check, form, allows_none)
    _add(group, name, description, note, type=convert, metavar=form, required=required)


def _add(group: Any, name: str, description: str, note: str, **how: Any) -> None:
    text = " ".join(filter(None, [description, _FILE_HELP.get(name), note]))
    text = re.sub(r"(?<!`)`(\w+)`", lambda found: _as_flag(found[1]), text)
    text = re.sub(r"\bNone\b", "'none'", text).replace("`", "").replace("%", "%%")
    group.add_argument(
        flag_of(name), dest=_PREFIX + name, default=argparse.SUPPRESS, help=text, **how
    )


def _as_flag(word: str) -> str:
    is_option = word in SHARED or any(word in method.parameters for method in METHODS.values())
    return flag_of(word) if is_option else word


def _converter(
    name: str,
    parse: Callable[[str], Any],
    check: AnyCheck,
    form: str,
    allows_none: bool,
) -> Callable[[str], Any]:
    """Values are checked here, so that a mistake is reported once and not for every file."""
    flag = flag_of(name)

    def convert(text: str) -> Any:
        if allows_none and text.lower() == "none":
            return None
        if name in IMAGE_OPTIONS and (form == "FILE" or _names_a_file(text)):
            return Path(text)
        try:
            value = parse(text)
        except ValueError:
            raise UsageError(f"{flag} takes {form}, not {text!r}") from None
        try:
            check(flag, value)
        except (TypeError, ValueError) as error:
            raise UsageError(str(error)) from None
        return value

    return convert


def _names_a_file(text: str) -> bool:
    return Path(text).suffix[1:].isalpha()


def _is_flag(check: AnyCheck) -> bool:
    return isinstance(check, Check) and check.form == Form.flag


def _spelling(name: str, check: AnyCheck) -> _Spelling:
    if not isinstance(check, Check):
        return _numbers, "A,B,..."
    if check.form == Form.choice:
        return str, "TYPE" if name == "out_dtype" else "|".join(check.choices)
    return _SPELLINGS[check.form]


def _spelt(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_spelt, value))
    if isinstance(value, bool):
        return "on" if value else "off"
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def _summary(method: Method) -> str:
    paragraph = method.doc.partition("\n\n")[0]
    return " ".join(paragraph.replace("`", "").split())


def _descriptions(method: Method) -> dict[str, str]:
    """The entries of the docstring's Parameters section. Several names may share one."""
    section = method.doc.partition("Parameters\n----------\n")[2]
    entries = re.findall(r"^(\w[\w, ]*)\n((?: {4}.*\n?)+)", section, re.MULTILINE)
    return {name: " ".join(text.split()) for names, text in entries for name in names.split(", ")}
