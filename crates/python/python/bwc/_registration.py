"""Tells fsspec and smart_open of the extension .bwc, at once or when they are imported.

Each has a function for that. Importing them here would cost every user a tenth of a second.
"""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from typing import TYPE_CHECKING, Unpack, cast

from bwc._bwc import BwcFile

if TYPE_CHECKING:
    from collections.abc import Sequence
    from importlib.abc import Loader
    from types import ModuleType

    from bwc._types import Options, PathOrFile


def _wrap(file: PathOrFile, mode: str, **options: Unpack[Options]) -> BwcFile:
    # The protocol bwc:// has done the work already, and `compression="infer"` must not repeat it.
    return file if isinstance(file, BwcFile) else BwcFile(file, mode, **options)


def _register_with_fsspec(registry: ModuleType) -> None:
    registry.register_compression("bwc", _wrap, "bwc", force=True)


def _register_with_smart_open(registry: ModuleType) -> None:
    registry.register_compressor(".bwc", _wrap)


_REGISTRIES = {
    "fsspec.compression": _register_with_fsspec,
    "smart_open.compression": _register_with_smart_open,
}


def register() -> None:
    for name, register_with in _REGISTRIES.items():
        if sys.modules.get(name):
            register_with(import_module(name))
    sys.meta_path.insert(0, _Finder())


class _Finder:
    """Finds a registry's module as Python would, and leaves every other module alone."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target) if name in _REGISTRIES else None
        if spec and spec.loader:
            spec.loader = cast("Loader", _RegisteringLoader(spec.loader))
        return spec


class _RegisteringLoader:
    def __init__(self, loader: Loader) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> object:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        _REGISTRIES[module.__name__](module)
