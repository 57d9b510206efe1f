"""Passing for one of PyTorch's modules, without importing PyTorch or deriving from its class."""

import copyreg
import sys
from functools import cache
from typing import Any


@cache
def _step_class(module: Any) -> type:
    def initialize(self: Any, function: Any) -> None:
        module.__init__(self)
        vars(self)["function"] = function

    def forward(self: Any, *inputs: Any) -> Any:
        return self.function(*inputs)

    return type("Transform", (module,), {"__init__": initialize, "forward": forward})


class ModuleLike:
    """For a callable without parameters.

    Once PyTorch is imported, `isinstance` takes it for a module, as `nn.Sequential` demands. A real
    module that calls it then answers for the rest, such as `to`, `eval` and `state_dict`.
    """

    def _step_class(self) -> type | None:
        module = getattr(sys.modules.get("torch.nn"), "Module", None)
        return None if module is None or issubclass(type(self), module) else _step_class(module)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return self._step_class() or type(self)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or (kind := self._step_class()) is None:
            if later := getattr(super(), "__getattr__", None):
                return later(name)
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        if "_step" not in vars(self):
            self._step = kind(self)
        return getattr(self._step, name)

    def __reduce__(self) -> tuple[Any, ...]:
        # The usual way would go by `__class__`.
        return copyreg._reconstructor, (type(self), object, None), self.__getstate__()  # type: ignore[attr-defined]
