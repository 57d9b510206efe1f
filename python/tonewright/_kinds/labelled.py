"""xarray's DataArrays."""

from typing import Any

import numpy as np

from .._model.types import DType, as_stored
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
        options["nodata"] = _nodata(markers[0], attributes[markers[0]], given.get("out_dtype"))
    if hasattr(mask := given.get("mask"), "dims"):
        options["mask"] = _in_order_of(labelled, mask)
    result = labelled.copy(deep=False, data=recipe.apply(labelled.data, **options))
    result.encoding = {k: v for k, v in labelled.encoding.items() if k not in _PACKING}
    if given.get("nodata") is not None and as_stored(given["nodata"], result.dtype) is not None:
        marker = result.dtype.type(given["nodata"])
        result.attrs = attributes | dict.fromkeys(markers, marker)
        if not markers:
            result.encoding["_FillValue"] = marker
    elif result.dtype.kind != "f":
        # It cannot hold NaN, so a file with that marker could not be written.
        result.attrs = {k: v for k, v in attributes.items() if k not in markers or not np.isnan(v)}
    return result


def _nodata(name: str, marker: Any, out_dtype: DType | None) -> float | None:
    nodata: float | None = SHARED["nodata"].check(f"the attribute {name}", np.squeeze(marker))
    if nodata is not None and out_dtype is not None and as_stored(nodata, out_dtype) is None:
        raise ValueError(
            f"{name}={nodata:g} cannot be kept in {out_dtype}; pass another nodata, and "
            f"image.where(image != {nodata:.17g}) as the image"
        )
    return nodata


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
    # More than rows and columns besides could be a volume or a batch, which the caller must say.
    for axis, name in enumerate(dims if len(dims) - len(batch) <= 3 else ()):
        if name in _CHANNEL_NAMES and not {axis, axis - len(dims)} & {*batch}:
            return {"batch_axis": batch, "channel_axis": axis}
    return {"batch_axis": batch}


def _in_order_of(labelled: Any, mask: Any) -> Any:
    if not {*mask.dims} <= {*labelled.dims}:
        raise ValueError(f"mask has dimensions {mask.dims}, but the image has {labelled.dims}")
    for name, index in mask.indexes.items():
        if name in labelled.indexes and not index.equals(labelled.indexes[name]):
            raise ValueError(f"mask has other coordinates than the image along {name!r}")
    return mask.variable.set_dims(dict(labelled.sizes)).data
