"""Learning when a module has been imported, without importing it."""

import sys
from collections.abc import Callable, Collection, Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


class ImportWatcher:
    """A finder for `sys.meta_path`. It calls `on_import` before anyone else gets the module."""

    def __init__(self, names: Collection[str], on_import: Callable[[ModuleType], None]) -> None:
        self._names, self._on_import = names, on_import
        # Another finder may ask the others too, and OpenCV imports a second cv2 within the first.
        self._busy: set[str] = set()

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in self._names or name in self._busy:
            return None
        self._busy.add(name)
        try:
            finders = (each for each in sys.meta_path if hasattr(each, "find_spec"))
            spec = next(
                filter(None, (each.find_spec(name, path, target) for each in finders)), None
            )
        finally:
            self._busy.discard(name)
        if spec is not None and hasattr(spec.loader, "exec_module"):
            spec.loader = _Loader(spec, self._run)  # type: ignore[assignment]
        return spec

    def _run(self, loader: Any, module: ModuleType) -> None:
        name = module.__name__
        self._busy.add(name)
        try:
            loader.exec_module(module)
        finally:
            self._busy.discard(name)
        self._on_import(sys.modules.get(name, module))


class _Loader:
    """Stands for the real loader until the module runs."""

    def __init__(self, spec: ModuleSpec, run: Callable[[Any, ModuleType], None]) -> None:
        self._spec, self._loader, self._run = spec, spec.loader, run

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._spec.loader = module.__loader__ = self._loader
        self._run(self._loader, module)
