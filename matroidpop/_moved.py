"""Modules that a release had under other names stay importable under those. `moved.txt` lists them."""

import sys
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType


@cache
def _new_names() -> dict[str, str]:
    lines = Path(__file__).with_name("moved.txt").read_text(encoding="utf-8").splitlines()
    return dict(line.split() for line in lines if not line.startswith("#"))


def _new_name(name: str) -> str | None:
    """The name that a module has now, if it or a package above it has moved."""
    package = name.removeprefix("matroidpop.")
    while package and package not in _new_names():
        package = package.rpartition(".")[0]
    return name.replace(f".{package}", f".{_new_names()[package]}", 1) if package else None


class Aliases:
    """An import hook that gives the new module itself, so that both names share its classes."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        is_moved = name.startswith("matroidpop.") and _new_name(name)
        return ModuleSpec(name, self) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_new_name(module.__name__) or "")
