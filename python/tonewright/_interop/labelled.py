"""xarray's DataArrays."""

from itertools import chain
from typing import Any

import numpy as np

from .._plan.types import DType, nominal_range
from . import conventions
from .array_transform import ArrayTransform
from .conventions import MARKERS, UNSIGNED, held_by

_CHANNEL_NAMES = ("band", "bands", "channel", "channels")
# These say how the old values were stored, and would spoil the new ones when they are written.
_PACKING = ("dtype", "scale_factor", "add_offset", UNSIGNED, "_FillValue", "missing_value")


def transformed(labelled: Any, transform: ArrayTransform) -> Any:
    given, stored = transform.given, labelled.dtype
    options = _axes(labelled.dims, given)
    if hasattr(mask := given.get("mask"), "dims"):
        options["mask"] = _in_order_of(labelled, mask)
    meant = conventions.meant_type(stored, labelled.attrs)
    data = labelled.data if meant == stored else labelled.data.view(meant)
    declared = {
        name: conventions.markers_in([labelled.attrs[name]], stored, meant)
        for name in MARKERS
        if labelled.attrs.get(name) is not None
    }
    markers = [] if "nodata" in given else [*dict.fromkeys(chain(*declared.values()))]
    if markers:
        options["nodata"] = nodata = _nodata(declared, meant, given.get("out_dtype"))
        values = transform.apply(conventions.merged(data, markers, nodata), **options)
        if len(markers) > 1:
            white = max(given.get("out_range") or nominal_range(values.dtype, given.get("bits")))
            others = [each for each in markers if each != nodata]
            values = conventions.unmerged(values, data, [nodata, *others], white)
    else:
        values = transform.apply(data, **options)
    stays_packed = meant != stored and values.dtype == meant.newbyteorder("=")
    result = labelled.copy(
        deep=False, data=values.view(stored.newbyteorder("=")) if stays_packed else values
    )
    result.encoding = {k: v for k, v in labelled.encoding.items() if k not in _PACKING}
    result.attrs = dict(labelled.attrs)
    if meant != stored and not stays_packed:
        del result.attrs[UNSIGNED]
    if given.get("nodata") is not None and (held := held_by(values.dtype, [given["nodata"]])):
        marker = held[0].view(result.dtype)
        result.attrs |= dict.fromkeys(declared, marker)
        result.encoding |= {} if declared else {"_FillValue": marker}
    elif not stays_packed:
        _fit_markers(result, declared, is_reinterpreted=meant != stored)
    return result


def _nodata(declared: dict[str, list[float]], dtype: DType, out_dtype: DType | None) -> float:
    """The marker that stands for them all. If possible, both the image and the result hold it."""
    named = [(name, marker) for name, markers in declared.items() for marker in markers]
    kept = [each for each in named if out_dtype is None or held_by(out_dtype, each[1:])]
    usable = [each for each in kept if held_by(dtype, each[1:])]
    if usable or (kept and not held_by(dtype, [marker for _, marker in named])):
        return (usable or kept)[0][1]
    name, marker = next(each for each in named if each not in kept)
    raise ValueError(
        f"{name}={marker:g} cannot be kept in {out_dtype}; pass another nodata, and "
        f"image.where(image != {marker:.17g}) as the image"
    )


def _fit_markers(result: Any, declared: dict[str, list[float]], is_reinterpreted: bool) -> None:
    """A file whose type cannot hold one of its markers, such as NaN, could not be written."""
    for name, markers in declared.items():
        held = held_by(result.dtype, markers)
        count = len(markers) if result.dtype.kind == "f" else np.size(result.attrs[name])
        if len(held) == count and not is_reinterpreted:
            continue
        if held:
            result.attrs[name] = held[0] if len(held) == 1 else np.array(held)
        else:
            del result.attrs[name]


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
