"""xarray's DataArrays."""

from typing import Any

import numpy as np

from .._pixels.options import SHARED
from .recipe import Recipe

_CHANNEL_NAMES = ("band", "bands", "channel", "channels")
# The attributes that mark missing pixels, in order of authority.
_MARKERS = ("_FillValue", "nodata", "missing_value")
# These say how the old values were stored, and would spoil the new ones when they are written.
_PACKING = ("dtype", "scale_factor", "add_offset", "_Unsigned", "_FillValue", "missing_value")


def transformed(labelled: Any, recipe: Recipe) -> Any:
    given, attributes = recipe.given, labelled.attrs
    options = _axes(labelled.dims, given)
    markers = [name for name in _MARKERS if attributes.get(name) is not None]
    if markers and "nodata" not in given:
        marker = np.squeeze(attributes[markers[0]])
        options["nodata"] = SHARED["nodata"].check(f"the attribute {markers[0]}", marker)
    if hasattr(mask := given.get("mask"), "dims"):
        options["mask"] = _in_order_of(labelled, mask)
    result = labelled.copy(deep=False, data=recipe.apply(labelled.data, **options))
    result.encoding = {k: v for k, v in labelled.encoding.items() if k not in _PACKING}
    if given.get("nodata") is not None:
        result.attrs = attributes | dict.fromkeys(markers, result.dtype.type(given["nodata"]))
    return result


def _axes(dims: tuple[Any, ...], given: Any) -> dict[str, Any]:
    def number_of(option: str, axis: Any) -> Any:
        if isinstance(axis, str) and axis not in dims:
            raise ValueError(f"{option}={axis!r} is not one of the image's dimensions {dims}")
        return dims.index(axis) if isinstance(axis, str) else axis

    batch = tuple(number_of("batch_axis", each) for each in given.get("batch_axis") or ())
    if "channel_axis" in given:
        return {
            "batch_axis": batch,
            "channel_axis": number_of("channel_axis", given["channel_axis"]),
        }
    for axis, name in enumerate(dims):
        if name in _CHANNEL_NAMES and not {axis, axis - len(dims)} & {*batch}:
            return {"batch_axis": batch, "channel_axis": axis}
    return {"batch_axis": batch}


def _in_order_of(labelled: Any, mask: Any) -> Any:
    if not {*mask.dims} <= {*labelled.dims}:
        raise ValueError(f"mask has dimensions {mask.dims}, but the image has {labelled.dims}")
    for name, index in mask.indexes.items():
        if name in labelled.indexes and not index.equals(labelled.indexes[name]):
            raise ValueError(f"mask has other coordinates than the image along {name!r}")
    return mask.variable.set_dims(labelled.dims).data
