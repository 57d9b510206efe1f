"""Transform: a call that is prepared once, for pipelines."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any, TypeVar, overload

import numpy as np

from .._core import AUTO, FITTING
from .._interop import kind_of
from .._interop.array_transform import ArrayTransform
from .._interop.samples import is_sample, with_images_mapped
from .._interop.steps import ModuleLike
from .._interop.tensors import is_in_loader_worker
from .._plan.arguments import Arguments, References
from .._plan.arrays import is_lazy
from .._plan.method import Signature
from .._plan.options import SHARED
from .curve import AnyCurve
from .custom import as_given, as_method
from .running import run

_Image = TypeVar("_Image")
_AXES = ("channel_axis", "batch_axis")
_APPLYING = Signature("Transform", without=(*FITTING, "out"))


class Transform(ModuleLike):
    """A method with its options, prepared to be called on many images.

    It returns the kind of image that it is given. That may be a NumPy or Dask
    array, a PyTorch tensor, a Pillow image, an xarray DataArray or a PyAV
    frame. A tensor has its channels first, and any axes before those are a
    batch. A Transform never changes, so threads can share it, and it pickles.

    It can be a step of torchvision's `v2.Compose` or of `nn.Sequential`. Masks,
    boxes and labels pass through, and all frames of a `Video` get one curve.

    Parameters
    ----------
    method
        As for `enhance`, or a fitted curve.
    **options
        The method's parameters, and the shared options except `out`. For a
        DataArray, `channel_axis` and `batch_axis` may be the names of
        dimensions.

    Examples
    --------
    >>> transform = tw.Transform("equalize", amount=0.5)
    >>> transform
    Transform('equalize', amount=0.5)
    >>> transform(np.array([[10, 10, 11, 12]], np.uint8))
    array([[ 69,  69, 101, 134]], dtype=uint8)
    """

    __module__ = "tonewright"

    def __init__(self, method: str | Callable[..., Any] = "auto", **options: Any) -> None:
        # The caller may go on to change an array or a list.
        self._options = {k: _own_copy(v) for k, v in options.items() if v is not AUTO}
        self._method = method
        self._named = {name: axes for name in _AXES if (axes := _names_in(name, options))}
        given = {k: _plain(k, v) for k, v in self._options.items() if k not in self._named}
        if isinstance(method, AnyCurve):
            arguments = Arguments(_APPLYING, given, method._set)
            is_local, self._fits_curves = bool(method._set.grid), False
        else:
            chosen = as_method(method)
            self._method = as_given(chosen)
            arguments = Arguments(chosen.lacking(("out",)), given)
            is_local = chosen.is_spatial or arguments.settings.has_tiles
            self._fits_curves = not (chosen.is_spatial or chosen.is_fixed or given.get("window"))
        self._arguments = arguments.frozen()
        shared = {name: arguments.settings.get(name) for name in given if name in SHARED}
        self._shared = shared | self._named | {"mask": given.get("mask")}
        self._is_local = is_local or any(given.get(n) is not None for n in ("mask", "window"))
        self._references: References = {}

    @overload
    def __call__(self, image: _Image) -> _Image: ...
    @overload
    def __call__(self, image: Any, second: Any, /, *others: Any) -> tuple[Any, ...]: ...
    def __call__(self, image: Any, *others: Any) -> Any:
        """Enhance one image, a batch of them, or the images in a sample.

        A sample is several arguments, or a dict, list or tuple of them. Its
        images are those of Pillow and torchvision's `Image` and `Video`, or
        else its first array or tensor. The rest is passed through.

        Returns
        -------
        array, tensor, Pillow image, DataArray, PyAV frame or sample
            The result, of the same kind as `image`.
        """
        if type(image) is np.ndarray and not others:
            return self._apply_to_array(image)
        has_axes = any(name in self._options for name in _AXES)
        are_planes = "pixel_format" in self._options and isinstance(image, tuple | list)
        if others or (not are_planes and is_sample(image, has_axes)):
            return with_images_mapped((image, *others) if others else image, self._apply_to_image)
        return self._apply_to_image(image)

    def _apply_to_image(self, image: Any) -> Any:
        if (kind := kind_of(image)) is None:
            return self._apply_to_array(image)
        ways = self._apply_to_array, self._apply_to_clips
        return kind(image, ArrayTransform(self._shared, self._is_local, *ways))

    def _apply_to_clips(self, clips: Any, keeps_order: bool) -> Any:
        """Each is taken for a volume, with one layer of tiles."""
        channel_axis = clips.ndim - 3
        batch = tuple(range(channel_axis - self._fits_curves))
        own: dict[str, Any] = {"channel_axis": channel_axis, "batch_axis": batch}
        arguments = self._arguments
        if self._fits_curves:
            method = arguments.signature.method
            grid = arguments.given.get("grid", method and method.grid)
            if grid is not None and np.size(grid) < 3:
                own["grid"] = [1, *np.broadcast_to(grid, 2).tolist()]
            for name in ("mask", arguments.weights_name):
                plane: Any = arguments.given.get(name)
                if np.ndim(plane) == 2:
                    own[name] = np.broadcast_to(plane, (clips.shape[-4], *np.shape(plane)))
        if (key := arguments.signature.reference) and np.ndim(arguments.given[key]) == 3:
            own[key] = np.asarray(arguments.given[key])[None]
        return self._apply_to_array(clips, None, keeps_order, **own)

    def _apply_to_array(
        self, image: Any, out: Any = None, keeps_order: bool = False, **own: Any
    ) -> Any:
        for name, axes in self._named.items():
            if name not in own or own[name] == axes:
                raise TypeError(f"{name} may be a name only for an xarray DataArray, not {axes!r}")
        if is_in_loader_worker():
            own["threads"] = 1  # There is a worker for each core already.
        arguments = self._arguments.replace(**own) if own else self._arguments
        if is_lazy(array := arguments.image(image)):
            return run(arguments, array)
        plan = arguments.plan_for(array, self._references)
        return arguments.run(
            plan, array, np.empty_like(array, plan.out_dtype) if keeps_order else out
        )

    def __getstate__(self) -> dict[str, Any]:
        # The arguments, so that a pickle outlives changes to the private classes.
        return {"method": self._method, "options": self._options}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Transform.__init__(self, state["method"], **state["options"])

    def __repr__(self) -> str:
        listed = [f"{name}={_brief(value)}" for name, value in self._options.items()]
        method = getattr(self._method, "__qualname__", None) or repr(self._method)
        return f"{type(self).__name__}({', '.join([method, *listed])})"


def _names_in(option: str, options: dict[str, Any]) -> Any:
    """The option, if it names a dimension."""
    value = options.get(option)
    if option == "channel_axis":
        return value if isinstance(value, str) else None
    axes = tuple(value) if isinstance(value, tuple | list) else (value,)
    return axes if all(isinstance(axis, str) for axis in axes) else None


def _own_copy(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_own_copy, value))
    can_change = isinstance(value, np.ndarray | list) or kind_of(value) is not None
    return copy.deepcopy(value) if can_change else value


def _plain(name: str, value: Any) -> Any:
    is_of_torch = name == "out_dtype" and type(value).__module__ == "torch"
    return str(value).removeprefix("torch.") if is_of_torch else value


def _brief(value: Any) -> str:
    shape = getattr(value, "shape", ())
    is_array = isinstance(shape, tuple) and len(shape) > 0
    return f"<array of shape {tuple(shape)}>" if is_array else repr(value)
