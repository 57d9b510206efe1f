"""Transform: a call that is prepared once, for pipelines."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ._api import run_prepared
from ._curve import AnyCurve
from ._custom import as_method
from ._kinds import kind_of
from ._kinds.recipe import Recipe
from ._kinds.tensors import is_in_loader_worker
from ._methods.registry import METHODS
from ._pixels.image import array_or_lazy
from ._pixels.options import AUTO, FITTING, parse_options, shared_options
from ._scopes.job import Request, parse_request
from ._scopes.memory import Prepared
from ._scopes.recent import MOST_KEPT
from ._scopes.threads import serial

_Image = TypeVar("_Image")
_AXES = ("channel_axis", "batch_axis")


class Transform:
    """A method with its options, prepared to be called on many images.

    It returns the kind of image that it is given. That may be a NumPy or Dask
    array, a PyTorch tensor, a Pillow image or an xarray DataArray. A tensor has
    its channels first, and any axes before those are a batch. A Transform never
    changes, so threads can share it, and it pickles.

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
        self._arguments = {name: _own_copy(value) for name, value in options.items()}
        self._method = method
        self._request: Request | None = None
        self._named = {name: axes for name in _AXES if (axes := _names_in(name, options))}
        given = {k: _plain(k, v) for k, v in self._arguments.items() if k not in self._named}
        if isinstance(method, AnyCurve):
            self._options = parse_options(given, "Transform", shared_options((*FITTING, "out")))
            is_local = bool(method._curves[0].grid)
        else:
            chosen = as_method(method)
            self._method = chosen.name if METHODS.get(chosen.name) is chosen else method
            self._request = parse_request(chosen, given, ("out",))
            self._options = self._request.options
            self._request.check()
            is_local = self._request.is_local
        checked = {k: getattr(self._options, k) for k, value in given.items() if value is not AUTO}
        self._given = checked | self._named
        self._is_local = is_local or self._options.mask is not None
        self._prepared: dict[tuple[Any, ...], Prepared] = {}

    def __call__(self, image: _Image) -> _Image:
        """Enhance one image, or a batch of them.

        Returns
        -------
        array, tensor, Pillow image or DataArray
            The result, of the same kind as `image`.
        """
        kind = kind_of(image)
        with serial(is_in_loader_worker()):
            result: _Image = kind(image, self._recipe) if kind else self._apply(image)
        return result

    @property
    def _recipe(self) -> Recipe:
        return Recipe(self._given, self._is_local, self._apply)

    def _apply(self, image: Any, **own: Any) -> Any:
        for name, axes in self._named.items():
            if name not in own or own[name] == axes:
                raise TypeError(f"{name} may be a name only for an xarray DataArray, not {axes!r}")
        array = array_or_lazy(image)
        if self._request is None:
            assert isinstance(self._method, AnyCurve)
            return self._method._apply(array, self._options._replace(**own))
        # A mask that comes with `own` is the given one in the image's order, which may differ.
        key = None if "mask" in own else (array.shape, array.dtype, *own.items())
        if key is None or (prepared := self._prepared.get(key)) is None:
            request = self._request._replace(options=self._options._replace(**own))
            prepared = Prepared(request.job(array.shape, array.dtype))
            if len(self._prepared) >= MOST_KEPT:
                self._prepared.clear()
            if key is not None:
                self._prepared[key] = prepared
        return run_prepared(prepared, array)

    def __getstate__(self) -> dict[str, Any]:
        # The arguments, so that a pickle outlives changes to the private classes.
        return {"method": self._method, "options": self._arguments}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Transform.__init__(self, state["method"], **state["options"])

    def __repr__(self) -> str:
        listed = [f"{name}={_brief(value)}" for name, value in self._arguments.items()]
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
    can_change = isinstance(value, np.ndarray | list) or kind_of(value) is not None
    return copy.deepcopy(value) if can_change else value


def _plain(name: str, value: Any) -> Any:
    is_of_torch = name == "out_dtype" and type(value).__module__ == "torch"
    return str(value).removeprefix("torch.") if is_of_torch else value


def _brief(value: Any) -> str:
    shape = getattr(value, "shape", ())
    is_array = isinstance(shape, tuple) and len(shape) > 0
    return f"<array of shape {tuple(shape)}>" if is_array else repr(value)
