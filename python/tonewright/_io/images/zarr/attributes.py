"""What the attributes of a Zarr array and its groups say about its axes and values."""

# mypy: allow-untyped-calls

import base64
import math
import struct
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import zarr

from ...._interop.conventions import MARKERS, UNSIGNED, held_by, markers_in, meant_type
from ...detection import is_zarr
from ...stale import is_stale_attribute

_CHANNEL_NAMES = ("c", "channel", "channels", "band", "bands")
_XARRAY_AXES = "_ARRAY_DIMENSIONS"


class Axis(NamedTuple):
    name: str = ""
    kind: str | None = None  # OME-Zarr's "channel", "space" or "time".

    @property
    def is_channel(self) -> bool:
        return self.kind == "channel" if self.kind else self.name.lower() in _CHANNEL_NAMES


def image_of(path: Path) -> tuple[Mapping[str, Any], Sequence[Any]]:
    """The attributes and axes of the OME-Zarr image that the array is a level of, if it is one."""
    path = path.resolve()
    for folder in takewhile(is_zarr, path.parents):
        attributes: Any = dict(zarr.open(folder, mode="r").attrs)
        level = path.relative_to(folder).as_posix()
        with suppress(AttributeError, LookupError, TypeError):  # These names may mean other things.
            attributes = attributes.get("ome", attributes)  # From version 0.5 they are nested.
            images = attributes["multiscales"]
            owners = [each for each in images if level in _levels_of(each)]
            if owners or folder == path.parent:
                return attributes, [*(owners or images)[0].get("axes", "tczyx")]
    return {}, ()


def _levels_of(image: Mapping[str, Any]) -> list[str]:
    return [each["path"] for each in image.get("datasets", ())]


def axes_of(source: Any, declared: Sequence[Any]) -> list[Axis]:
    """As an OME-Zarr image has `declared` them, or else as Zarr or xarray names them."""
    names = getattr(source.metadata, "dimension_names", None) or source.attrs.get(_XARRAY_AXES)
    has_kinds = all(isinstance(each, dict) for each in declared)
    for found in (declared if has_kinds else None, names, declared):
        if found and len(found) == source.ndim:
            return [
                Axis(str(each.get("name")), each.get("type"))
                if isinstance(each, dict)
                else Axis(str(each))
                for each in found
            ]
    return [Axis()] * source.ndim


def labels_in(source: Any, image: Mapping[str, Any]) -> str | None:
    """What says that its values are labels, if anything does."""
    signs = {"image-label": image, "flag_values": source.attrs, "flag_masks": source.attrs}
    return next((name for name, attributes in signs.items() if name in attributes), None)


def pixel_type_of(source: Any) -> np.dtype[Any]:
    return meant_type(source.dtype, source.attrs).newbyteorder("=")


def markers_of(source: Any) -> tuple[float, ...]:
    """The values of missing pixels. NaN is among them only if there is no other."""
    if source.dtype.kind == "b":
        return ()
    found = [source.attrs.get(name) for name in MARKERS]
    if isinstance(packed := source.attrs.get("_FillValue"), str) and len(packed) == 12:
        with suppress(ValueError, struct.error):
            found += struct.unpack("<d", base64.b64decode(packed))  # xarray's floats in version 3.
    found += [source.metadata.fill_value] * _fills_with_nodata(source)
    dtype = pixel_type_of(source)
    markers = held_by(dtype, markers_in(found, source.dtype.newbyteorder("="), dtype))
    if not markers and dtype.kind == "f" and any(each != each for each in found):
        return (math.nan,)
    return tuple(dict.fromkeys(each.item() for each in markers))


def described(
    source: Any, dtype: np.dtype[Any], markers: tuple[float, ...]
) -> tuple[np.dtype[Any], dict[str, Any], Any]:
    """The type to store, the attributes and the fill value, for new pixels with these markers."""
    old = {} if source is None else dict(source.attrs)
    kept = {name: value for name, value in old.items() if not is_stale_attribute(name)}
    is_same_type = source is not None and dtype == pixel_type_of(source)
    stored = source.dtype.newbyteorder("=") if is_same_type else dtype
    fill = source.metadata.fill_value if is_same_type else 0
    if is_same_type and str(markers) == str(markers_of(source)):
        return stored, kept, fill
    dropped = MARKERS if is_same_type else (*MARKERS, UNSIGNED)
    kept = {name: value for name, value in kept.items() if name not in dropped}
    nodata = np.array(markers[0], dtype).view(stored).item() if markers else None
    if source is not None and _fills_with_nodata(source):
        fill = nodata
    if nodata is None or not math.isfinite(nodata):  # JSON has no NaN, which needs no declaring.
        return stored, kept, fill
    declared: dict[str, Any] = {name: nodata for name in MARKERS if name in old}
    if "_FillValue" in declared and dtype.kind == "f" and source.metadata.zarr_format == 3:
        declared["_FillValue"] = base64.b64encode(struct.pack("<d", nodata)).decode()
    return stored, kept | (declared or {"nodata": nodata}), fill


def _fills_with_nodata(source: Any) -> bool:
    """That is how xarray stores the marker in version 2."""
    return source.metadata.zarr_format == 2 and _XARRAY_AXES in source.attrs
