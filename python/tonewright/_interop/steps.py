"""Passing for one of PyTorch's modules, without importing PyTorch or deriving from its class."""

import copyreg
import sys
from functools import cache
from types import MethodType
from typing import Any


@cache
def _step_class(module: Any) -> type:
    def initialize(self: Any, function: Any) -> None:
        module.__init__(self)
        vars(self)["function"] = function

    def forward(self: Any, *inputs: Any) -> Any:
        return self.function(*inputs)

    return type("Transform", (module,), {"__init__": initialize, "forward": forward})


@cache
def _also_module(kind: type, module: type) -> type:
    """What `__class__` gives. For all other uses it must do as well as `kind`."""
    names = {name: getattr(kind, name) for name in ("__module__", "__qualname__", "__doc__")}
    names["__new__"] = lambda _, *args, **kwargs: kind(*args, **kwargs)
    return type(kind.__name__, (kind, module), names)


class ModuleLike:
    """For a callable without parameters.

    Once PyTorch is imported, `isinstance` takes it for a module, as `nn.Sequential` demands. A real
    module that calls it then answers for the rest, such as `to`, `eval` and `state_dict`.
    """

    def _module_class(self) -> type | None:
        module = getattr(sys.modules.get("torch.nn"), "Module", None)
        return None if module is None or issubclass(type(self), module) else module

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        module = self._module_class()
        kind: type = type(self)
        return kind if module is None else _also_module(kind, module)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or (module := self._module_class()) is None:
            if later := getattr(super(), "__getattr__", None):
                return later(name)
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        if "_step" not in vars(self):
            self._step = _step_class(module)(self)
        found = getattr(self._step, name)
        if not isinstance(found, MethodType):
            return found

        def method(*args: Any, **kwargs: Any) -> Any:
            result = found(*args, **kwargs)
            return self if result is self._step else result

        return method

    def __reduce__(self) -> tuple[Any, ...]:
        # The usual way would go by `__class__`.
        return copyreg._reconstructor, (type(self), object, None), self.__getstate__()  # type: ignore[attr-defined]
