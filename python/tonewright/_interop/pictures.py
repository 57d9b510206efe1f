"""Pillow's images."""

import sys
from typing import Any

import numpy as np

from .._plan.arrays import as_array
from .._plan.types import Array
from .array_transform import ArrayTransform

# The mode for each type and number of channels.
_MODES = {
    ("uint8", 1): "L",
    ("uint8", 2): "LA",
    ("uint8", 3): "RGB",
    ("uint8", 4): "RGBA",
    ("uint16", 1): "I;16",
    ("int32", 1): "I",
    ("float32", 1): "F",
}
_WITHOUT_PREMULTIPLYING = {"La": "LA", "RGBa": "RGBA"}


def transformed(picture: Any, transform: ArrayTransform) -> Any:
    plain = _WITHOUT_PREMULTIPLYING.get(picture.mode)
    pixels = as_array(picture.convert(plain) if plain else picture)
    key = picture.info.get("transparency") if picture.mode not in ("P", "PA") else None
    if key is None or pixels.dtype.kind not in "ui" or np.shape(key) != pixels.shape[2:]:
        result = transform.apply(pixels)
    else:
        result = _keeping_key(pixels, key, transform)
    if result.dtype.name != pixels.dtype.name:
        made = _picture_of(result)
    elif picture.mode in ("P", "PA"):
        made = _with_new_palette(picture, result, transform)
    elif picture.mode.startswith("I;16"):
        made = _from_bytes(picture.mode, result.astype(pixels.dtype))
    elif picture.mode in _MODES.values():
        made = _picture_of(result)
    else:
        made = _converted_back(picture, pixels, result)
    made.info = dict(picture.info)
    return made


def _picture_of(pixels: Array) -> Any:
    channels = pixels.shape[2] if pixels.ndim == 3 else 1
    if (mode := _MODES.get((pixels.dtype.name, channels))) is None:
        raise ValueError(
            f"out_dtype: Pillow has no mode for {channels} channels of {pixels.dtype}; "
            "pass numpy.asarray(image) to get an array"
        )
    return _from_bytes(mode, pixels.astype("<u2", copy=False) if mode == "I;16" else pixels)


def _from_bytes(mode: str, pixels: Array) -> Any:
    size = pixels.shape[1], pixels.shape[0]
    return sys.modules["PIL.Image"].frombytes(mode, size, np.ascontiguousarray(pixels))


def _converted_back(picture: Any, pixels: Array, result: Array) -> Any:
    """Converting there and back rounds, so pixels that have not changed are kept as they were."""
    old = np.frombuffer(picture.tobytes(), np.uint8).reshape(*pixels.shape[:2], -1)
    if picture.mode == "CMYK":
        new = _inks(result, old[..., 3:])
    else:
        converted = _picture_of(result).convert(picture.mode)
        new = np.frombuffer(converted.tobytes(), np.uint8).reshape(old.shape)
    is_same = (result == pixels).all(axis=2, keepdims=True)
    return _from_bytes(picture.mode, np.where(is_same, old, new))


def _keeping_key(pixels: Array, key: Any, transform: ArrayTransform) -> Array:
    """Pixels of the one colour that is transparent stay so, and no others become it."""
    is_clear = np.atleast_3d(pixels == key).all(axis=2)
    hidden = np.broadcast_to(is_clear.T, pixels.shape[::-1]).T
    result: Array = np.ma.getdata(transform.apply(np.ma.MaskedArray(pixels, hidden)))
    if result.dtype.name != pixels.dtype.name:
        raise ValueError(
            f"out_dtype cannot change the type of an image whose value {key} is transparent; "
            "remove info['transparency'] first"
        )
    clashes = np.atleast_3d(result == key).all(axis=2) & ~is_clear
    result[clashes] = np.bitwise_xor(key, 1)
    return result


def _with_new_palette(picture: Any, result: Array, transform: ArrayTransform) -> Any:
    if transform.is_local:
        raise ValueError(
            "a palette cannot hold a result that depends on where pixels are; "
            "pass image.convert('RGB'), or choose one curve for the whole image"
        )
    mode = picture.palette.mode
    given = np.array(picture.getpalette(mode), np.uint8).reshape(-1, len(mode))
    indices = np.atleast_3d(np.asarray(picture))[..., 0]
    # An index beyond the palette is shown as black.
    palette = np.pad(given, [(0, max(int(indices.max(initial=0)) + 1 - len(given), 0)), (0, 0)])
    palette[indices, :3] = result[..., :3]
    made = picture.copy()
    made.putpalette(palette.tobytes(), mode)
    return made


def _inks(rgb: Array, old_black: Array) -> Array:
    """Pillow's own conversion would print every dark tone without black ink."""
    black = np.minimum(old_black, 255 - rgb.max(axis=2, keepdims=True))
    colors = 255 - np.rint(rgb * np.float32(255) / np.maximum(255 - black, 1))
    return np.dstack([colors, black]).astype(np.uint8)
