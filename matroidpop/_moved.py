"""Modules that a release had under other names stay importable under those."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "core.arrays": "base.arrays",
    "core.errors": "base.errors",
    "core.limits": "base.limits",
    "core.run": "base.run",
    "core.heap": "compiled.heap",
    "core.intrinsics": "compiled.intrinsics",
    "core.kernels": "compiled.kernels",
    "loading.reduction": "plugins.margins.reduction",
    "search.request": "solving.task",
    "search": "solving",
}


def _new_name(name: str) -> str | None:
    for old, new in MOVED.items():
        if f"{name}.".startswith(f"matroidpop.{old}."):
            return f"matroidpop.{new}" + name.removeprefix(f"matroidpop.{old}")
    return None


class Aliases:
    """An import hook that gives the new module itself, so that both names share its classes."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        is_moved = name.startswith("matroidpop.") and _new_name(name)
        return ModuleSpec(name, self) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_new_name(module.__name__) or "")
