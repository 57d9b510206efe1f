"""The XML that describes an OME-TIFF: which page is which channel, and what it says of files."""

import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

_OME = re.compile(rb"(?s).*<(?:\w+:)?OME\b")
_PIXEL_TYPE = rb"""(<(?:\w+:)?Pixels\b[^>]*?\s(?:Pixel)?Type=)["']\w+["']"""
_TYPES = {name: name for name in ("int8", "int16", "int32", "uint8", "uint16", "uint32")}
_TYPES |= {"float32": "float", "float64": "double"}


@dataclass(frozen=True)
class Description:
    name: str  # Of the file that it came from.
    # For a file that stands alone. None if it only points to another file's description.
    alone: bytes | None
    # As it was, if it names other files.
    linked: bytes | None
    stains: dict[int, int]  # The channel of each page, where there are several.


def parse(text: bytes, name: str, pages: int) -> Description | None:
    """None unless this is OME's XML."""
    if not _OME.match(text):
        return None
    from xml.dom import minidom
    from xml.parsers.expat import ExpatError

    text = re.sub(rb'\sSignificantBits="\d+"', b"", text)
    try:
        tree = minidom.parseString(text)
    except ExpatError:
        return None
    root: Any = tree.documentElement
    if _all(root, "BinaryOnly"):
        return Description(name, None, text, {})
    links = _all(root, "UUID")
    foreign = _foreign(links, root.getAttribute("UUID"), name)
    for link in links:
        _remove(link.parentNode if link in foreign else link)
    if root.hasAttribute("UUID"):
        root.removeAttribute("UUID")  # It is the old file's identity.
    stains: dict[int, int] = {}
    for pixels in _all(root, "Pixels"):
        if foreign and not _all(pixels, "TiffData"):
            _remove(pixels.parentNode)
        stains.update(_stains(pixels, pages))
    return Description(name, tree.toxml("UTF-8"), text if foreign else None, stains)


def describe(
    old: Description, types: Collection[np.dtype[Any]], name: str
) -> tuple[bytes | None, list[str]]:
    """The XML for a file of this name whose images have these types, and notes on it."""
    # Under its old name it is in a folder of its own, where its companions' results go too.
    text = old.linked if old.linked and name == old.name else old.alone
    notes = []
    if old.linked and name != old.name:
        notes = ["its links to the other files of its OME set are left out, as its name changes"]
    if text and len(types) == 1:
        (dtype,) = types
        if dtype.name not in _TYPES:
            return None, [f"its OME description is left out, as OME has no {dtype}"]
        text = re.sub(_PIXEL_TYPE, rb'\1"%b"' % _TYPES[dtype.name].encode(), text)
    return text, notes


def _all(element: Any, name: str) -> list[Any]:
    return list(element.getElementsByTagNameNS("*", name))


def _remove(element: Any) -> None:
    element.parentNode.removeChild(element)


def _foreign(links: list[Any], identity: str, name: str) -> set[Any]:
    """The links to other files. This one may have been renamed, or have no identity."""
    targets = {link: "".join(part.data for part in link.childNodes).strip() for link in links}
    own = {identity} & {*targets.values()}
    own = own or {targets[link] for link in links if link.getAttribute("FileName") == name}
    return {link for link in links if targets[link] not in own} if own else set()


def _stains(pixels: Any, pages: int) -> Iterator[tuple[int, int]]:
    order = pixels.getAttribute("DimensionOrder")[2:]
    try:
        sizes = [int(pixels.getAttribute(f"Size{axis}")) for axis in order]
        place = order.index("C")
        channels, step = sizes[place], math.prod(sizes[:place])
        for block in _all(pixels, "TiffData") if channels > 1 else ():
            starts = [int(block.getAttribute(f"First{axis}") or 0) for axis in order]
            plane = int(np.ravel_multi_index(starts, sizes, order="F"))
            page = int(block.getAttribute("IFD") or 0)
            count = block.getAttribute("PlaneCount") or block.getAttribute("NumPlanes")
            count = int(count or (1 if block.hasAttribute("IFD") else pages))
            for offset in range(min(count, pages - page, math.prod(sizes) - plane)):
                yield page + offset, (plane + offset) // step % channels
    except ValueError:
        return  # Pages that it fails to describe are an ordinary stack.
